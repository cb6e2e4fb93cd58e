// The state of one lowering.
//
// Core's expressions have no effects but errors and input. So a call, a choice, a conditional
// value or a whole array becomes statements, and the operands before it are first put in
// temporaries. A jump is an Exit. A `throw` or a `halt` also sets `signal`, which callers test.
#pragma once

#include "CallGraph.h"

#include "imp/Lower/Lower.h"

#include "llvm/ADT/DenseMap.h"

namespace imp::lowering {

using core::Condition;
using core::Node;

class Lowerer {
public:
  Lowerer(const Program &program, const LowerOptions &options);

  core::Program lowerProgram() &&;
  LoweredFormula lowerFormula(ExprId formula, FormulaPlace place) &&;

private:
  /// Where a jump goes. It gets a label when it is first used.
  struct Target {
    core::Label label{};
    unsigned uses = 0;
  };

  /// A procedure of Core. A definition has a second one if specifications mean another thing by it.
  struct Instance {
    ProcedureId source;
    bool isLogic = false;
    /// What stands there for a variable of the source, where that is another.
    llvm::DenseMap<VarId, VarId> renamed;
    /// The calls in progress, and whether it has given a value; where it needs them.
    std::optional<VarId> depth, hasResult;
  };

  // Lower.cpp: routines and their variables.
  void lowerRoutine(core::Routine next, llvm::function_ref<void()> lowerBody);
  void lowerTopLevel();
  void lowerProcedure(ProcedureId id);
  ProcedureId addInstance(ProcedureId source, bool isLogic);
  ProcedureId instanceOf(ProcedureId source);
  VarId variableOf(VarId variable) const;
  VarId oldValueOf(VarId variable);
  /// Of the present meaning's type. An array is made where its routine starts.
  VarId addTemporary(Shape shape = {}, core::Role role = core::Role::Scratch);
  VarId global(std::optional<VarId> &variable, StringRef name);
  /// Gives what `fill` emits under the meaning of specifications.
  core::Block inLogic(llvm::function_ref<void()> fill);
  core::Specification specification(const Clause &clause);
  core::Measure measure(const Clause &clause);
  bool needsLogicInstances() const;
  void specify(ArrayRef<Clause> clauses, Claim claim);

  // Statements.cpp
  /// One that no statement of the source stands for is synthetic.
  void emit(decltype(core::Stmt::node) node, SourceRange range, bool isSynthetic = true);
  core::Block collect(llvm::function_ref<void()> fill);
  void assign(VarId variable, core::Expr value, SourceRange range);
  void when(Condition guard, SourceRange range, llvm::function_ref<void()> fill);
  void scope(SourceRange range, llvm::function_ref<void(Target &)> fill);
  void exitTo(Target &target, SourceRange range, bool isSynthetic = true);
  void charge(SourceRange range);
  void clear(ArrayRef<VarId> variables, SourceRange range);
  void lower(StmtId id);
  void lower(StmtId id, const Skip &);
  void lower(StmtId id, const Abort &);
  void lower(StmtId id, const Test &test);
  void lower(StmtId id, const Sequence &sequence);
  void lower(StmtId id, const If &choice);
  void lower(StmtId id, const While &loop, bool startsInBody = false);
  void lower(StmtId id, const Repeat &repeat);
  void lower(StmtId id, const For &loop);
  void lower(StmtId id, const Block &block);
  void lower(StmtId id, const Jump &jump);
  void lower(StmtId id, const Throw &raise);
  void lower(StmtId id, const Try &attempt);
  void lower(StmtId, const Invalid &) { llvm_unreachable("the program has errors"); }

  // Assignments.cpp
  void lower(StmtId id, const Assign &assign);
  void lower(StmtId id, const Print &print);
  void assignAll(ArrayRef<Binding> bindings, SourceRange range);
  void assignArray(VarId array, ExprId value, SourceRange range);
  void createArray(VarId array, std::vector<core::Expr> lengths, SourceRange range);
  void storeItems(VarId array, const Expr &list, std::vector<core::Expr> &indices);
  /// A variable that holds the array. With `isOwn` it is one that nothing else changes.
  VarId arrayOf(ExprId id, bool isOwn = false);
  core::Expr elementOf(VarId array, ArrayRef<core::Expr> indices, SourceRange place) const;

  // Calls.cpp
  void lower(StmtId id, const Invoke &invoke);
  void lower(StmtId id, const Return &exit);
  /// Gives the variables that hold its results. It may choose those of `into`.
  std::vector<VarId> call(const Expr &expr, bool needsValue, ArrayRef<VarId> into = {});
  void passSignal(const Behaviour &callee, SourceRange range);
  void testDepth(SourceRange range);

  // Expressions.cpp
  bool needsStatements(ExprId id);
  /// Pushes its value, which for a truth value is 0 or 1, on `pending`.
  void push(ExprId id);
  void push(const Expr &expr, Node node);
  void apply(Node node);
  core::Expr pop();
  std::vector<core::Expr> pop(size_t count);
  /// Evaluates what is pending, into temporaries. A variable that no call changes stays as it is,
  /// unless `beforeAssigning`.
  void settle(bool beforeAssigning = false);
  core::Expr value(ExprId id);
  core::Expr number(const Integer &value, SourceRange place) const;
  core::Expr read(VarId variable, SourceRange place) const;
  Condition isNotZero(core::Expr value) const;
  Condition condition(ExprId id);
  Condition comparison(const Expr &expr);
  Condition connect(const Expr &chain);

  // Compounds.cpp
  bool isCompound(ExprId id) { return options.isForProof && !needsStatements(id); }
  bool needsStatementsItself(ExprId id);
  VarId addCompound(core::Compound compound, Shape shape);
  VarId applicationOf(ExprId id);
  VarId compoundArrayOf(ExprId id);
  std::vector<core::Expr> lengthsOf(const Expr &list) const;

  const Program &program;
  const LowerOptions options;
  const std::vector<Behaviour> behaviours;
  const std::vector<bool> isChangedByCalls;
  /// Otherwise no call can be too deep.
  const bool countsDepth;
  core::Program result;
  /// By procedure of Core.
  std::deque<Instance> instances;
  llvm::DenseMap<ProcedureId, ProcedureId> logicInstances;
  /// By expression, once it is known.
  std::vector<std::optional<bool>> statementNeeds;

  /// The signal is 0, or `halting`, or that and the number of a `throw`, from 1.
  std::optional<VarId> thrown;
  static constexpr int halting = 1;
  std::vector<SourceRange> throwPlaces;

  // Of the code that is being lowered.
  core::Routine routine;
  Meaning meaning;
  bool isLogic = false;
  bool definitionsHaveContracts = llvm::any_of(program.procedures, [](const Procedure &procedure) {
    return procedure.isDefinition && !procedure.contract.empty();
  });
  bool countsGas = false;
  core::Block *out = nullptr;
  std::vector<VarId> arraysToMake;
  llvm::DenseMap<VarId, VarId> oldValues;
  struct Targets {
    Target *breaking, *continuing, *returning, *throwing, *halting;
  } targets{};
  /// Operands that come before what is being lowered. The first `settledCount` cannot change.
  std::vector<core::Expr> pending;
  size_t settledCount = 0;
};

} // namespace imp::lowering
