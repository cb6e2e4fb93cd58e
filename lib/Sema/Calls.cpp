// Built-in functions, the numbers of arguments and results, and purity.
#include "Analysis.h"

#include "imp/Support/Plural.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringSwitch.h"

namespace imp::sema {

static void reportArguments(const Analysis &analysis, const Expr &call, const llvm::Twine &wanted,
                            const llvm::Twine &form) {
  analysis.diagnostics.error("argument-count", call.range,
                             analysis.quoted(call.nameRange) + " takes " + wanted +
                                 ", but is given " + llvm::Twine(call.operands.size()),
                             "call it as in '" + form + "'");
}

static void makeLength(const Analysis &analysis, Expr &call) {
  const Expr &array = analysis.program[call.operands.front()];
  if (array.kind != ExprKind::Variable && array.kind != ExprKind::Old &&
      array.kind != ExprKind::Element) {
    if (array.kind != ExprKind::Invalid)
      analysis.diagnostics.error("expected-variable", array.range,
                                 analysis.quoted(call.nameRange) +
                                     " takes an array variable, or one of its rows",
                                 "assign the array to a variable first");
    call.kind = ExprKind::Invalid;
    return;
  }
  call = {.kind = ExprKind::Length,
          .range = call.range,
          .nameRange = array.nameRange,
          .operands = array.operands,
          .isOld = array.isOld || array.kind == ExprKind::Old};
}

bool makeBuiltIn(const Analysis &analysis, Expr &call) {
  // Like keywords, these names match in any case.
  std::string name = analysis.spelling(call.nameRange).lower();
  ArrayRef<ExprId> arguments = call.operands;
  auto fits = [&](bool isRight, StringRef wanted, StringRef form) {
    if (!isRight) {
      reportArguments(analysis, call, wanted, name + form);
      call.kind = ExprKind::Invalid;
    }
    return isRight;
  };
  if (auto op = llvm::StringSwitch<std::optional<ArithmeticOp>>(name)
                    .Case("min", ArithmeticOp::Min)
                    .Case("max", ArithmeticOp::Max)
                    .Case("gcd", ArithmeticOp::Gcd)
                    .Default(std::nullopt)) {
    if (!fits(arguments.size() >= 2, "2 or more arguments", "(x, y)"))
      return true;
    llvm::SmallVector<Link, 2> links;
    for (ExprId argument : arguments.drop_front())
      links.push_back({*op, argument, call.nameRange});
    call = {.kind = ExprKind::Arithmetic,
            .range = call.range,
            .first = arguments.front(),
            .links = analysis.program.keep<Link>(links)};
  } else if (name == "abs") {
    if (fits(arguments.size() == 1, "1 argument", "(x)"))
      call = {.kind = ExprKind::Abs, .range = call.range, .first = arguments.front()};
  } else if (name == "len" || name == "length") {
    if (fits(arguments.size() == 1, "1 argument", "(a)"))
      makeLength(analysis, call);
  } else if (name == "nondet") {
    if (fits(arguments.empty(), "no arguments", "()"))
      call = {.kind = ExprKind::Choice, .range = call.range};
  } else {
    return false;
  }
  return true;
}

namespace {

class CallChecker : Analysis {
public:
  explicit CallChecker(const Analysis &analysis) : Analysis(analysis) {}

  void run() {
    findReadersOfState();
    checkBody(program.body, nullptr);
    for (const Procedure &procedure : program.procedures)
      checkBody(procedure.body, &procedure);
    forEachClause(program, [&](const Clause &clause) { check(clause.expr, "a specification"); });
    if (root)
      check(*root, "");
  }

private:
  /// The definitions whose value depends on more than their arguments.
  void findReadersOfState() {
    llvm::DenseMap<ProcedureId, llvm::SmallVector<ProcedureId, 1>> callers;
    std::vector<ProcedureId> pending;
    for (auto [index, procedure] : llvm::enumerate(program.procedures)) {
      auto id = ProcedureId(index);
      if (procedure.isDefinition)
        walkProcedure(program, procedure, [&](const Expr &expr) {
          if (expr.kind == ExprKind::Call)
            callers[expr.callee].push_back(id);
          else if (expr.hasVariable() && program[expr.variable].owner != id &&
                   program[expr.variable].role != Role::Ghost)
            pending.push_back(id);
        });
    }
    while (!pending.empty()) {
      ProcedureId next = pending.back();
      pending.pop_back();
      if (readersOfState.insert(next).second)
        llvm::append_range(pending, callers[next]);
    }
  }

  void noteDefinition(const Procedure &procedure) {
    diagnostics.note(procedure.nameRange, quoteForMessage(procedure.name) + " is defined here");
  }

  void checkArguments(const Expr &call) {
    const Procedure &callee = program[call.callee];
    if (call.operands.size() == callee.parameters.size())
      return;
    std::string form;
    for (const Parameter &parameter : ArrayRef(callee.parameters).take_front(8))
      form += (form.empty() ? "" : ", ") + program[parameter.variable].name;
    reportArguments(*this, call, counted(callee.parameters.size(), "argument"),
                    callee.name + "(" + form + (callee.parameters.size() > 8 ? ", ...)" : ")"));
    noteDefinition(callee);
  }

  void checkResults(const Expr &call, size_t wanted) {
    const Procedure &callee = program[call.callee];
    size_t given = callee.results.size();
    if (given == wanted)
      return;
    diagnostics.error("result-count", call.range,
                      quoteForMessage(callee.name) + " gives " +
                          (given == 0 ? "no value" : counted(given, "value")) + ", but " +
                          std::to_string(wanted) + (wanted == 1 ? " is" : " are") + " needed here",
                      given == 0 ? "call it as a statement, or end it with 'return' and a value"
                                 : "assign the call to one variable for each result");
    noteDefinition(callee);
  }

  void checkIsPure(const Expr &expr, StringRef place) {
    if (expr.kind == ExprKind::Read) {
      diagnostics.error("misplaced-read", expr.range, place + " cannot read input",
                        "read into a variable first");
    } else if (expr.kind == ExprKind::Choice) {
      diagnostics.error("impure-specification", expr.range, place + " cannot make a choice",
                        "choose into a variable first");
    } else if (expr.kind == ExprKind::Call && !program[expr.callee].isDefinition) {
      diagnostics.error("impure-specification", expr.range,
                        place + " cannot call " + quoted(expr.nameRange) +
                            ", whose body is made of statements",
                        "define it by one expression, as in 'function f(n) = n + 1'");
      noteDefinition(program[expr.callee]);
    } else if (expr.kind == ExprKind::Call && expr.isOld && readersOfState.contains(expr.callee)) {
      diagnostics.error("misplaced-old", expr.range,
                        "'old' does not reach the variables that " + quoted(expr.nameRange) +
                            " reads by itself",
                        "give it those variables as parameters");
    }
  }

  /// `purePlace` names what the expression is part of, unless that is code.
  void check(ExprId id, StringRef purePlace) {
    walk(program, id, [&](const Expr &expr) {
      if ((expr.kind != ExprKind::Call && expr.kind != ExprKind::Read &&
           expr.kind != ExprKind::Choice) ||
          !seen.insert(&expr).second)
        return;
      if (expr.kind == ExprKind::Call) {
        checkArguments(expr);
        checkResults(expr, 1);
      }
      if (!purePlace.empty())
        checkIsPure(expr, purePlace);
    });
  }

  void checkInvoke(const Invoke &invoke) {
    const Expr &call = program[invoke.call];
    if (call.kind != ExprKind::Call)
      return diagnostics.error("result-count", call.range,
                               quoted(call.range) + " gives one value, and does nothing else",
                               "assign it to one variable");
    seen.insert(&call);
    checkArguments(call);
    if (!invoke.targets.empty())
      checkResults(call, invoke.targets.size());
  }

  void checkReturn(const Stmt &stmt, size_t given, const Procedure &procedure) {
    size_t wanted = procedure.results.size();
    if (given == 0 || given == wanted)
      return;
    diagnostics.error("result-count", stmt.range,
                      "this returns " + counted(given, "value") + ", but " +
                          quoteForMessage(procedure.name) + " has " +
                          (wanted == 0 ? "no result" : counted(wanted, "result")),
                      wanted == 0 ? "write 'return' alone, or give the procedure a result"
                                  : "return one value for each result");
    noteDefinition(procedure);
  }

  void checkBody(StmtId body, const Procedure *procedure) {
    StringRef purePlace = procedure && procedure->isDefinition ? "a definition" : "";
    walk(program, body, [&](StmtId id) {
      const Stmt &stmt = program[id];
      if (const auto *invoke = stmt.as<Invoke>())
        checkInvoke(*invoke);
      if (const auto *exit = stmt.as<Return>(); exit && procedure)
        checkReturn(stmt, exit->values.size(), *procedure);
      forEachOwnExpr(stmt, [&](ExprId expr) { check(expr, purePlace); });
    });
  }

  llvm::DenseSet<const Expr *> seen;
  llvm::DenseSet<ProcedureId> readersOfState;
};

} // namespace

void checkCalls(const Analysis &analysis) { CallChecker(analysis).run(); }

} // namespace imp::sema
