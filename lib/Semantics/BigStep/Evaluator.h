// The big-step rules, each above the code that applies it. Lists are walked by loops, and the
// observer is told of the binary rule instances that they stand for.
//
// A rule that a recursive program passes through has a small function of its own, since its frame
// may be on the stack a million times.
#pragma once

#include "GrowingStack.h"

#include "imp/Semantics/Observer.h"
#include "imp/Semantics/Values.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallVector.h"

namespace imp {

/// Each function that gives a bool says whether its part ended normally. If not, `outcome` says
/// how.
class Evaluator {
public:
  Evaluator(Store &store, Console &console, const InterpreterOptions &options,
            RuleObserver *observer)
      : program(store.program), configuration(store.configuration), store(store), console(console),
        options(options), observer(observer), meaning(options.meaning) {}

  std::optional<Stop> run(StmtId stmt);
  std::variant<Value, Stop> run(ExprId expr);

private:
  /// A variable, or an element whose indices have been evaluated.
  struct Place {
    VarId variable{};
    const Expr *element = nullptr;
    std::vector<Integer> indices;
  };

  // Expressions.cpp
  bool evaluate(ExprId id, Value &result);
  /// A truth value is 0 or 1.
  bool evaluate(ExprId id, Integer &result);
  bool evaluate(ArrayRef<ExprId> ids, std::vector<Integer> &results);
  bool lookUp(const Expr &expr, Integer &result);
  [[gnu::noinline]] bool read(const Expr &expr, Integer &result);
  bool evaluateUnary(const Expr &expr, Integer &result);
  bool evaluateChain(const Expr &expr, Integer &result);
  [[gnu::noinline]] bool evaluateChoice(const Expr &expr, Integer &result);

  // Formulas.cpp
  bool evaluate(ExprId id, bool &result);
  bool compare(const Expr &expr, bool &result);
  bool connect(const Expr &chain, bool &result);
  [[gnu::noinline]] bool imply(const Expr &chain, bool &result);
  [[gnu::noinline]] bool askProver(ExprId id, bool &result);
  bool take(const std::variant<bool, Stop> &answer, bool &result);
  bool speculate(ExprId skipped, bool &result);

  // Arrays.cpp
  bool evaluate(ExprId id, Array &result);
  bool create(const Expr &expr, Array &result);
  bool access(const Expr &expr, Integer &result);
  bool compareArrays(const Expr &expr, bool &result);
  const Array &arrayIn(const Expr &expr);
  bool evaluatePlace(const Expr &target, Place &place);
  bool checkBounds(const Place &place);
  bool locate(const Expr &access, ArrayRef<Integer> indices, Integer &position);
  Value load(const Place &place);
  bool storeAt(const Place &place, Value value);

  // Statements.cpp
  bool execute(StmtId id);
  bool execute(const Stmt &stmt, const Skip &skip);
  bool execute(const Stmt &stmt, const Abort &abort);
  bool execute(const Stmt &stmt, const Assign &assign);
  [[gnu::noinline]] bool assignAll(ArrayRef<Binding> bindings);
  bool execute(const Stmt &stmt, const Test &test);
  [[gnu::noinline]] bool execute(const Stmt &stmt, const Print &print);
  bool execute(const Stmt &stmt, const Sequence &sequence);
  bool execute(const Stmt &stmt, const If &choice);
  [[gnu::noinline]] bool executeLoop(StmtId id, const While &loop);
  bool execute(const Stmt &stmt, const Repeat &repeat);
  bool execute(const Stmt &stmt, const For &loop);
  bool execute(const Stmt &stmt, const Block &block);
  bool execute(const Stmt &stmt, const Jump &jump);
  [[gnu::noinline]] bool execute(const Stmt &stmt, const Throw &raise);
  [[gnu::noinline]] bool execute(const Stmt &stmt, const Try &attempt);

  // Calls.cpp
  struct Argument;
  using Arguments = std::vector<Argument>;
  using Values = std::vector<Value>;
  bool execute(const Stmt &stmt, const Invoke &invoke);
  bool execute(const Stmt &stmt, const Return &exit);
  [[gnu::noinline]] bool assignResults(ArrayRef<ExprId> ids);
  bool evaluateCall(const Expr &expr, Integer &result);
  /// `results` is null where they are not used.
  bool call(const Expr &expr, Values *results);
  bool evaluateArguments(const Expr &expr, Arguments &arguments);
  [[gnu::noinline]] bool enter(const Expr &expr, Arguments &arguments);
  [[gnu::noinline]] bool tellProver(const Expr &expr);
  void runBody(const Expr &expr);
  [[gnu::noinline]] void runBodyOnNextSegment(const Expr &expr);
  bool executeBody(const Procedure &callee);
  [[gnu::noinline]] bool leave(const Expr &expr, Arguments &arguments, Values *results);

  // Specifications.cpp
  bool executeWithContract();
  bool executeBodyWithContract(const Procedure &callee);
  template <class Result>
  bool specify(ExprId id, Result &result);
  bool check(ArrayRef<Clause> clauses, Claim claim, bool endsIteration = false) {
    return !options.checksSpecs || checkEach(clauses, claim, endsIteration);
  }
  bool hasQuantifier(ExprId id);
  bool fail(const Clause &clause, bool endsIteration);
  bool checkEach(ArrayRef<Clause> clauses, Claim claim, bool endsIteration);
  bool checkMeasures(const While &loop, std::vector<Integer> &earlier, bool atStart);
  /// Whether `expr` reads its variable as it was at first.
  bool readsInitial(const Expr &expr) const {
    return options.checksSpecs &&
           (expr.kind == ExprKind::Old || expr.isOld || program[expr.variable].role == Role::Ghost);
  }
  Value exchangeInitial(VarId variable, Value value);

  // Interpreter.cpp
  bool stuck(Stop why);
  [[gnu::noinline]] bool stuck(StopKind kind, SourceRange where, Claim claim = Claim::Assume);
  bool require(std::optional<StopKind> problem, SourceRange where) {
    return !problem || stuck(*problem, where);
  }
  bool charge(SourceRange where);
  bool spend(uint64_t amount, SourceRange where) {
    work += amount;
    return !options.workLimit || work <= *options.workLimit || stuck(StopKind::OutOfWork, where);
  }
  bool endAbruptly(Outcome how) {
    outcome = how;
    return false;
  }
  /// Goes on normally if this is the present outcome.
  bool absorb(Outcome expected) {
    if (outcome != expected)
      return false;
    outcome = Outcome::Normal;
    return true;
  }

  template <class Id>
  void begin(Id id) {
    if (observer)
      observer->begin(id);
  }
  void beginRest() {
    if (observer)
      observer->beginRest();
  }
  bool conclude(const Integer &value) {
    if (observer)
      observer->concludeScalar(value);
    return true;
  }
  bool conclude(bool truth) { return !observer || conclude(Integer(truth)); }

  const Program &program;
  Configuration &configuration;
  Store &store;
  Console &console;
  const InterpreterOptions &options;
  RuleObserver *observer;
  /// That of code, or of specifications.
  Meaning meaning;

  Outcome outcome = Outcome::Normal;
  /// Why the run has stopped, or would if nothing caught the exception that is under way.
  Stop stop{};
  /// Whether the `return` that is under way had values.
  bool hasReturnedValues = false;

  const Procedure *procedure = nullptr;
  uint64_t depth = 0;
  GrowingStack stack;
  uint64_t work = 0;
  bool isSpeculating = false;

  bool isSpecifying = false;
  llvm::DenseMap<ExprId, bool> quantified;
  std::map<const Procedure *, std::vector<VarId>> oldVariables;
};

} // namespace imp
