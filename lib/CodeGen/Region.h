// General code: one function that runs a piece of the program in every case.
//
// LLVM's time is super-linear in the size of a function, so a long program is cut into regions.
// A region that is small enough is a leaf, and keeps its variables in allocas between its entry
// and its exit. A larger statement becomes a skeleton, which only steers between regions and
// uses the frame directly, so nothing needs saving around its calls.
#pragma once

#include "Batches.h"
#include "Data.h"
#include "DebugInfo.h"

#include "llvm/ADT/MapVector.h"

namespace imp::native {

/// What the regions of one module share.
struct Unit {
  Unit(CodeGenerator &generator, llvm::Module &module) : generator(generator), module(module) {
    if (generator.options.debugPath)
      debug.emplace(generator, module);
  }

  CodeGenerator &generator;
  llvm::Module &module;
  std::optional<DebugInfo> debug;
};

/// Consecutive statements, or consecutive arms of an `if`.
struct Piece {
  ArrayRef<Stmt> statements;
  ArrayRef<core::Arm> arms;
  core::Routine routine;
  bool isWholeProcedure = false;
  uint32_t loopSite = IMP_NO_SITE; ///< Of the loop around it.
  /// A loop whose first run of the body, if it starts there, is over.
  const Stmt *enteredAtGuard = nullptr;
};

class Region {
public:
  /// Gives a function of the type ImpCode its body.
  static void fill(Unit &unit, Piece piece, llvm::Function *function);

private:
  /// What a region gives. `exited` and those after it stand for the labels.
  enum : uint32_t { done, stopped, noArmTaken, exited };

  Region(Unit &unit, Piece piece, llvm::Function *function, Tier tier);

  // Region.cpp: the function's frame, and cutting.
  void emitPiece();
  void leave(uint32_t code);
  bool isCached(VarId variable) const;
  Value *address(VarId variable);
  Value *load(VarId variable) { return emit.loadWord(address(variable)); }
  Value *arrayOf(VarId variable) { return emit.asArray(load(variable)); }
  void store(VarId variable, Value *value);
  /// Stores a value that lies in another slot, and notes that the variable is set.
  void storeCopy(VarId variable, Value *value);
  void markSet(VarId variable);
  bool isExact(VarId variable) const {
    return program[variable].type == core::Type::Integer && !program[variable].shape.isArray();
  }
  Value *site(SourceRange range) { return emit.getInt32(generator.image.site(range)); }
  /// Where an Exit goes.
  BasicBlock *targetOf(core::Label label);
  BasicBlock *stopBlock(ImpStopKind kind, SourceRange range, uint32_t detail = 0);
  void leaveIfStopped();
  Value *callRegion(Piece part);
  void emitStatements(ArrayRef<Stmt> statements);
  void emitArms(ArrayRef<core::Arm> arms, BasicBlock *end);

  // Statements.cpp
  void emitStatement(const Stmt &stmt);
  void emitArm(const core::Arm &arm, BasicBlock *end);
  void emitNode(const Stmt &stmt, const core::Charge &);
  void emitNode(const Stmt &stmt, const core::Abort &);
  void emitNode(const Stmt &stmt, const core::Assign &assign);
  void emitNode(const Stmt &stmt, const core::Test &test);
  void emitNode(const Stmt &stmt, const core::Print &print);
  void emitNode(const Stmt &stmt, const core::If &choice);
  void emitNode(const Stmt &, const core::Specification &) {}
  void emitNode(const Stmt &stmt, const core::Fail &fail);
  void emitNode(const Stmt &stmt, const core::Store &store);
  void emitNode(const Stmt &stmt, const core::Scope &scope);
  void emitNode(const Stmt &stmt, const core::Exit &exit);

  // Builtins.cpp
  void emitNode(const Stmt &stmt, const core::BuiltinCall &call);
  void callByNumber(const Stmt &stmt, const core::BuiltinCall &call, ImpBuiltin builtin);

  // Procedures.cpp
  void emitNode(const Stmt &stmt, const core::Call &call);
  void beginProcedure();
  void tryWordProcedure(const WordCode &words);
  void endProcedure();

  // Loops.cpp: loops, and the way to word versions and back.
  void emitNode(const Stmt &stmt, const core::Loop &loop);
  void expectResumption(ArrayRef<Stmt> statements);
  void leaveUnlessWords(const WordCode &loop, BasicBlock *general);
  void tryBatches(const WordCode &loop, BasicBlock *general);
  void tryDoubleWords(const WordCode &loop, BasicBlock *head, BasicBlock *general, BasicBlock *end);
  void storeCached(const WordCode &loop);
  void resume(Value *code, BasicBlock *end);
  /// Goes to `large` if some value is no word.
  void tryWordVersions(const WordCode &loop, BasicBlock *large, BasicBlock *general,
                       BasicBlock *end);
  /// Under the JIT. Goes to `general` if there is no code yet.
  Value *findCode(const WordCode &words, BasicBlock *general);
  void countWordEntry();
  void takeWord(VarId variable, Value *value);
  void reloadFromWords(VarId variable) { takeWord(variable, emit.loadWord(emit.home(variable))); }
  void markResumePoint(uint32_t point);

  // Expressions.cpp
  struct Destination {
    uint32_t depth = 0;            ///< Temporaries below this one are in use.
    std::optional<VarId> variable; ///< Whose slot takes a large result.
    bool holdsCopy = false;        ///< The result must outlast changes to the variables.
  };
  /// An ImpValue where the expression is exact, and else a word.
  Value *evaluate(const core::Expr &expr, Destination destination);
  Value *evaluateFixed(const core::Expr &expr, uint32_t depth);
  Value *evaluateExact(const core::Expr &expr, Destination destination);
  /// The value as an ImpValue, whatever its mode. It takes the temporary at this depth.
  Value *evaluateBoxed(const core::Expr &expr, uint32_t depth);
  /// The address of a copy of these.
  Value *listOf(ArrayRef<Value *> values);
  /// An Element, as an ImpValue in `slot`, or a Length. The indices are ImpValues.
  Value *readArray(const Node &node, ArrayRef<Value *> indices, Value *slot);
  void refuseNegative(Value *value, ImpStopKind kind, const Node &node);
  Value *readVariable(const Node &node);
  Value *readInput(const Node &node, Value *slot);
  bool triesWords(const core::Expr &expr) const;
  Value *tryWords(const ExprFacts &expr, BasicBlock *slow);
  Value *fastOrSlow(llvm::function_ref<Value *(BasicBlock *)> fast,
                    llvm::function_ref<Value *()> slow);
  Value *compare(const Condition &comparison);
  void branchOn(const Condition &condition, BasicBlock *ifTrue, BasicBlock *ifFalse);

  /// Values that wait while later ones are computed, the nth at depth n.
  void hold(std::vector<Value *> &held, Value *value);
  Value *heldValue(ArrayRef<Value *> held, size_t index);

  // Table.cpp
  bool needsTable(const core::Expr &expr) const;
  Value *evaluateByTable(const core::Expr &expr, uint32_t depth);

  Unit &unit;
  CodeGenerator &generator;
  const core::Program &program;
  const Piece piece;
  Emitter emit;
  bool isLeaf = false;
  uint32_t loopSite;

  struct Local {
    llvm::AllocaInst *address;
    bool isAssigned = false;
  };
  llvm::MapVector<VarId, Local> locals;
  std::map<core::Label, BasicBlock *> scopeEnds;
  llvm::AllocaInst *list = nullptr;
  BasicBlock *exit = nullptr;
  BasicBlock *stuck = nullptr;
  llvm::PHINode *outcome = nullptr;

  /// While inside a loop or a procedure with word versions: where they hand a statement over.
  struct Resumption {
    llvm::PHINode *code;
    llvm::SwitchInst *dispatch;
    llvm::DenseSet<uint32_t> wanted;
  };
  std::optional<Resumption> resumption;
};

} // namespace imp::native
