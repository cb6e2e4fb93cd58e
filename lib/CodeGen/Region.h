// General code: one function that runs a piece of the program in every case.
//
// LLVM's time is super-linear in the size of a function, so a long program is cut into regions.
// A region that is small enough is a leaf, and keeps its variables in allocas between its entry
// and its exit. A larger statement becomes a skeleton, which only steers between regions and
// uses the shared array directly, so nothing needs saving around its calls.
#pragma once

#include "Data.h"
#include "DebugInfo.h"
#include "Emitter.h"

#include "llvm/ADT/MapVector.h"

namespace imp::native {

/// What the regions of one module share.
struct Unit {
  Lowering &lowering;
  llvm::Module &module;
  std::optional<DebugInfo> debug;
  std::map<uint32_t, llvm::Function *> wordVersions;
};

/// Consecutive statements, or consecutive arms of the `if` that is the one statement.
struct Piece {
  ArrayRef<StmtId> statements;
  ArrayRef<Arm> arms;
  uint32_t loopSite = IMP_NO_SITE; ///< Of the loop around it.
};

class Region {
public:
  static llvm::Function *create(Unit &unit, Piece piece, const llvm::Twine &name);

private:
  enum : uint32_t { done, stopped, noArmTaken };

  Region(Unit &unit, const llvm::Twine &name, Tier tier);

  // Region.cpp: the function's frame, and cutting.
  void emitPiece(Piece piece);
  void leave(uint32_t code);
  Value *address(VarId variable);
  void store(VarId variable, Value *value);
  bool isExact(VarId variable) const;
  Value *setFlag(VarId variable);
  Value *site(SourceRange range) { return emit.getInt32(lowering.image.site(range)); }
  BasicBlock *stopBlock(ImpStopKind kind, SourceRange range, uint32_t detail = 0);
  void leaveIfStopped();
  Value *callRegion(Piece piece);
  void emitStatements(ArrayRef<StmtId> statements);
  void emitArms(ArrayRef<Arm> arms, StmtId choice, BasicBlock *end);

  // Statements.cpp
  void emitStatement(StmtId id);
  void emitArm(const Arm &arm, const Stmt &choice, BasicBlock *end);
  void charge(const Stmt &stmt);
  void emitNode(StmtId id, const Skip &);
  void emitNode(StmtId id, const Abort &);
  void emitNode(StmtId id, const Assign &assign);
  void emitNode(StmtId id, const Test &test);
  void emitNode(StmtId id, const Sequence &sequence);
  void emitNode(StmtId id, const If &choice);
  void emitNode(StmtId id, const While &loop);
  void emitNode(StmtId id, const Repeat &repeat);
  void emitNode(StmtId id, const Print &print);
  void emitNode(StmtId id, const Call &call);

  // Loops.cpp: loops, and the way to their word versions and back.
  void emitLoop(StmtId id, bool startsInBody);
  void tryWordVersions(StmtId loop, BasicBlock *general, BasicBlock *end);
  Value *callWordVersion(uint32_t index);
  void markResumePoint(StmtId id);

  // Expressions.cpp
  struct Destination {
    uint32_t depth = 0;            ///< Temporaries below this one are in use.
    std::optional<VarId> variable; ///< Whose slot takes a large result.
    bool holdsCopy = false;        ///< The result must outlast changes to the variables.
  };
  /// An ImpValue where the meaning is exact, and else a word.
  Value *evaluate(Terms terms, const Meaning &meaning, Destination destination);
  Value *evaluateFixed(Terms &terms, const Meaning &meaning, uint32_t depth);
  Value *evaluateExact(const Terms &terms, const Meaning &meaning, Destination destination);
  Value *readLeaf(const Term &term, const Meaning &meaning, uint32_t slot);
  bool triesWords(const Terms &terms, const Meaning &meaning) const;
  Value *tryWords(Terms &terms, const Meaning &meaning, BasicBlock *slow);
  Value *fastOrSlow(llvm::function_ref<Value *(BasicBlock *)> fast,
                    llvm::function_ref<Value *()> slow);
  void branchOn(ExprId formula, const Stmt &stmt, BasicBlock *ifTrue, BasicBlock *ifFalse);

  /// Values that wait while later ones are worked out, the nth at depth n.
  void hold(std::vector<Value *> &held, Value *value);
  Value *heldValue(ArrayRef<Value *> held, size_t index);

  // Table.cpp
  bool needsTable(const Terms &terms) const { return !isLeaf && terms.size() > 256; }
  Value *evaluateByTable(const Terms &terms, const Meaning &meaning, uint32_t depth);

  Unit &unit;
  Lowering &lowering;
  const Program &program;
  const Meaning programMeaning;
  Emitter emit;
  bool isLeaf = false;
  uint32_t loopSite = IMP_NO_SITE;

  struct Local {
    llvm::AllocaInst *address;
    bool isAssigned = false;
  };
  llvm::MapVector<uint32_t, Local> locals;
  BasicBlock *exit = nullptr;
  BasicBlock *stuck = nullptr;
  llvm::PHINode *outcome = nullptr;

  /// While inside a loop with word versions: where they hand a statement over.
  struct Resumption {
    llvm::PHINode *code;
    llvm::SwitchInst *dispatch;
    llvm::DenseSet<uint32_t> wanted;
  };
  std::optional<Resumption> resumption;
};

} // namespace imp::native
