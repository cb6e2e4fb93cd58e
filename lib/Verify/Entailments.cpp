#include "Entailments.h"

#include "Proof.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Visits each `x` and `old(x)` of both sides.
static void forEachFreeVariable(const Program &program, const Clause &clause,
                                llvm::function_ref<void(const Expr &)> visit) {
  for (ExprId side : {*clause.premise, clause.expr})
    walk(program, side, [&](const Expr &expr) {
      if ((expr.kind == ExprKind::Variable || expr.kind == ExprKind::Old) &&
          program[expr.variable].role != Role::Bound)
        visit(expr);
    });
}

Entailments::Entailments(const Program &program, const Meaning &meaning, Terms &terms,
                         Solver &solver)
    : program(program), meaning(meaning), terms(terms), solver(solver),
      now(program.variableCount()), old(now) {
  forEachClause(program, [&](const Clause &clause) {
    if (!clause.premise)
      return;
    forEachFreeVariable(program, clause, [&](const Expr &expr) {
      const Variable &variable = program[expr.variable];
      uint32_t i = indexOf(expr.variable);
      if (now[i])
        return;
      now[i] = terms.symbol(variable.name);
      old[i] = variable.role == Role::Ghost ? now[i] : terms.symbol(variable.name);
    });
    tasks.push_back({clause, failureOf(clause)});
  });
  std::ranges::sort(tasks, {}, [](const Task &task) { return task.clause.range.begin; });
}

Term Entailments::failureOf(const Clause &clause) const {
  auto holds = [&](ExprId side) {
    Translator translator(terms, program, specificationMeaning(meaning), {now, old});
    Term formula = translator.translate(side);
    return translator.allSafe() && formula;
  };
  Term failure = holds(*clause.premise);
  failure = failure && negation(holds(clause.expr));
  forEachFreeVariable(program, clause, [&](const Expr &expr) {
    if (meaning.intMode != IntMode::Exact && program[expr.variable].role == Role::Code)
      failure =
          failure && fitsWord((expr.kind == ExprKind::Old ? old : now)[indexOf(expr.variable)]);
  });
  return failure;
}

std::optional<Entailments::Refutation> Entailments::confirm(const Clause &clause,
                                                            const Model &model) const {
  Scene scene{State(now.size()), State(now.size())};
  std::map<std::string, Integer> state;
  bool isState = true;
  forEachFreeVariable(program, clause, [&](const Expr &expr) {
    const Variable &variable = program[expr.variable];
    uint32_t i = indexOf(expr.variable);
    bool isOld = expr.kind == ExprKind::Old;
    Integer value = model.lookup((isOld ? old : now)[i].key());
    (isOld ? scene.old : scene.now)[i] = value;
    state[isOld ? "old(" + variable.name + ")" : variable.name] = value;
    isState &=
        meaning.intMode == IntMode::Exact || variable.role != Role::Code || value == wrapped(value);
  });
  std::optional<Breakdown> breakdown =
      isState ? breakDownEntailment(program, clause, scene, meaning, terms, solver) : std::nullopt;
  if (!breakdown)
    return std::nullopt;
  return Refutation{clause.range, {state.begin(), state.end()}, std::move(*breakdown)};
}

std::optional<Entailments::Refutation> Entailments::decide(double seconds) {
  for (Task &task : tasks) {
    if (task.proved)
      continue;
    Answer answer = solver.check(task.failure, seconds);
    task.proved = answer.outcome == Outcome::Unsat;
    if (!task.proved)
      if (std::optional<Refutation> refutation = confirm(task.clause, answer.model))
        return refutation;
  }
  return std::nullopt;
}

bool Entailments::areProved() const {
  return llvm::all_of(tasks, [](const Task &task) { return task.proved; });
}

std::vector<Obligation> Entailments::obligations() const {
  std::vector<Obligation> all;
  all.reserve(tasks.size());
  for (const Task &task : tasks)
    all.push_back({ObligationKind::Entailment, task.clause.range,
                   task.proved ? Verdict::Proved : Verdict::Unknown});
  return all;
}

std::vector<LabelledFormula> Entailments::conditions(const SourceFile &source) const {
  std::vector<LabelledFormula> all;
  all.reserve(tasks.size());
  for (const Task &task : tasks)
    all.push_back({labelAt(source, task.clause.range, describe(ObligationKind::Entailment)),
                   negation(task.failure)});
  return all;
}

} // namespace imp::verify
