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
  CodeGenerator &generator;
  llvm::Module &module;
  std::optional<DebugInfo> debug;
};

/// Consecutive statements, or consecutive arms of an `if`.
struct Piece {
  ArrayRef<Stmt> statements;
  ArrayRef<core::Arm> arms;
  uint32_t loopSite = IMP_NO_SITE; ///< Of the loop around it.
  /// A loop whose first run of the body, if it starts there, is over.
  const Stmt *enteredAtGuard = nullptr;
};

class Region {
public:
  static llvm::Function *create(Unit &unit, Piece piece, const llvm::Twine &name);

private:
  enum : uint32_t { done, stopped, noArmTaken };

  Region(Unit &unit, Piece piece, const llvm::Twine &name, Tier tier);

  // Region.cpp: the function's frame, and cutting.
  void emitPiece();
  void leave(uint32_t code);
  Value *address(VarId variable);
  void store(VarId variable, Value *value);
  bool isExact(VarId variable) const { return program[variable].type == core::Type::Integer; }
  Value *setFlag(VarId variable);
  Value *isUnset(VarId variable);
  Value *site(SourceRange range) { return emit.getInt32(generator.image.site(range)); }
  Value *slot(VarId variable) { return emit.getInt32(indexOf(variable)); }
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
  void emitNode(const Stmt &stmt, const core::BuiltinCall &call);

  // Loops.cpp: loops, and the way to their word versions and back.
  void emitNode(const Stmt &stmt, const core::Loop &loop);
  void expectResumption(const WordLoop &loop);
  void tryWordVersions(const WordLoop &loop, BasicBlock *general, BasicBlock *end);
  Value *callWordVersion(const WordLoop &loop, const WordVersion &version);
  void reloadFromWords(VarId variable);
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
  Value *readVariable(const Node &node);
  Value *readInput(const Node &node, uint32_t slot);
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
  bool needsTable(const core::Expr &expr) const { return !isLeaf && expr.nodes.size() > 256; }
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
