// Emits a word version as a function, which keeps its variables in registers and runs on plain
// words.
//
// A variable that procedures share is in the top level's frame whenever a call begins or ends, as
// a valid ImpValue. So word code hands over where it would have to put a value there that names a
// cell.
//
// The code of a batch, and of the procedures that it calls, is speculative: in place of handing
// over it fails, and it changes nothing but its own slots and windows.
#pragma once

#include "Batches.h"

#include "imp/Core/Effects.h"

namespace imp::native {

class VersionEmitter {
public:
  VersionEmitter(CodeGenerator &generator, const WordCode &words, const WordVersion &version,
                 llvm::Function *function, bool isSpeculative, const BatchLoop *batch = nullptr);

  void emitFunction();

private:
  // WordVersion.cpp: the ways in and out.
  void enterLoop();
  void enterOnDoubleWords();
  void enterProcedure();
  Value *toValue(VarId variable);
  void emitExits();
  void finishInGeneralCode(Value *point);
  void returnFromProcedure();
  /// Where general code takes over, at `resumePoint`.
  BasicBlock *handOver();
  /// Likewise, where the shared variables are up to date in memory.
  BasicBlock *handOverAsStored(uint32_t point);
  void handOverNow();
  void storeShared();

  llvm::AllocaInst *&address(VarId variable) { return addresses[indexOf(variable)]; }
  Value *load(VarId variable) {
    return emit.CreateLoad(address(variable)->getAllocatedType(), address(variable));
  }
  void clear(VarId variable) {
    store(variable, llvm::Constant::getNullValue(address(variable)->getAllocatedType()));
  }
  void store(VarId variable, Value *value) { emit.CreateStore(value, address(variable)); }
  Value *home(VarId variable) {
    return batch ? emit.wordAddress(emit.frame, indexOf(variable))
                 : emit.home(words.outerOf(variable));
  }
  bool isShared(VarId variable) const {
    return !isSpeculative && !words.isOnDoubleWords &&
           generator.sharing.isShared(words.outerOf(variable));
  }
  bool isExact(VarId variable) const { return code[variable].type == core::Type::Integer; }
  /// Tells LLVM what is known of the value.
  Value *loadInRange(llvm::Type *type, Value *from, Interval range);

  // WordStatements.cpp
  Value *read(const NodeFacts &node, ArrayRef<Value *> indices);
  Value *evaluate(const core::Expr &expr, decltype(WordContext::read) read,
                  llvm::function_ref<void(Value *)> check);
  Value *evaluate(const core::Expr &expr);
  Value *evaluateOnHalfWords(const core::Expr &expr);
  Value *compare(const Condition &comparison);
  Value *valueOf(const core::Binding &binding);
  void branchOn(const Condition &condition, BasicBlock *ifTrue, BasicBlock *ifFalse);
  /// `isLast` says that the procedure ends with the block.
  void emitBlock(const core::Block &block, bool isLast = false);
  void
  emitNode(const Stmt &,
           const OneOf<core::Abort, core::Fail, core::Specification, core::BuiltinCall> auto &) {
    handOverNow();
  }
  void emitNode(const Stmt &, const core::Charge &);
  void emitNode(const Stmt &, const core::Assign &assign);
  void emitNode(const Stmt &, const core::Test &test);
  void emitNode(const Stmt &, const core::Print &print);
  void emitNode(const Stmt &stmt, const core::If &choice);
  void emitNode(const Stmt &, const core::Scope &scope);
  void emitNode(const Stmt &, const core::Exit &exit);
  void emitNode(const Stmt &stmt, const core::Call &call);

  // WordSelects.cpp
  struct Side;
  Value *valueOn(const Side &side, VarId variable);
  Value *evaluateOn(Side &side, const core::Expr &expr);
  std::map<VarId, Value *> join(Value *truth, const Side &first, const Side &second);
  Side speculate(const core::Block &block, std::map<VarId, Value *> before);
  void emitSelect(const core::If &choice);

  // WordLoops.cpp
  void emitNode(const Stmt &stmt, const core::Loop &loop);
  void emitIterations(const Stmt &stmt, const core::Loop &loop);
  void nameLoop(const Stmt *loop);
  llvm::MDNode *loopMetadata(const Stmt &loop);

  // WordBatches.cpp
  void enterBatch();
  void finishBatch();
  void leaveIfCancelled();
  void takeResults(const BatchLoop &inner, BatchCall &call);
  void tryBatches(const Stmt &stmt);

  // WordArrays.cpp
  struct Array {
    llvm::AllocaInst *data;
    llvm::SmallVector<llvm::AllocaInst *, 2> lengths;
    /// No other array of the function has the same elements, unless neither is written.
    llvm::MDNode *aliasTag;
    /// Some store may give it an element beyond 32 bits.
    bool mayWiden = false;
    /// Goes beyond 32 bits once a final store has done so, though the version assumes otherwise.
    llvm::AllocaInst *excess = nullptr;
  };
  void declareArrays();
  /// To follow the entry and each call.
  void loadArrays();
  Value *arrayField(VarId array, size_t offset);
  /// Checks the indices. It gives the position of the row or the element that they pick.
  Value *locate(const NodeFacts &node, ArrayRef<Value *> indices);
  Value *elementAddress(VarId array, Value *position);
  Value *readArray(const NodeFacts &node, ArrayRef<Value *> indices);
  Value *loadElement(VarId array, Value *position);
  Value *locateStore(const core::Store &store);
  void storeElement(const core::Store &store, Value *position, Value *value, Interval range);
  void emitNode(const Stmt &, const core::Store &store);
  void checkFinalStores(const core::Loop &loop);
  void recordExcess();

  CodeGenerator &generator;
  const WordCode &words;
  const core::Program &code;
  const WordVersion &version;
  const analysis::LoopFacts &facts;
  const core::Effects effects;
  const bool isSpeculative;
  const BatchLoop *const batch;
  Emitter emit;
  /// Where general code takes over if the code being emitted cannot go on.
  uint32_t resumePoint = wordsFinished;
  /// The procedure ends with the statement being emitted.
  bool isAtEnd = false;
  bool onHalfWords = false;
  const Stmt *namedLoop = nullptr;
  std::vector<llvm::AllocaInst *> addresses;
  std::map<VarId, Array> arrays;
  llvm::DenseMap<VarId, Value *> reciprocals;
  struct OpenScope {
    BasicBlock *end;
    bool isLast;
  };
  std::map<core::Label, OpenScope> scopes;
  Value *fuel = nullptr;
  /// The iterations that are left to a loop on double words.
  Value *stint = nullptr;
  /// In a procedure: a call needs another segment, which general code gives it.
  Value *isStackLow = nullptr;
  /// The resume point, in the block that stores the shared variables, and in the one after that.
  llvm::PHINode *leaving = nullptr, *left = nullptr;
  std::map<uint32_t, BasicBlock *> handOvers;
  BasicBlock *failure = nullptr; ///< Of speculative code.
};

} // namespace imp::native
