// The steps of simple statements.
#include "Steps.h"

#include "imp/AST/Walk.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::hoare {

bool arePlain(const Steps &steps) {
  return llvm::all_of(steps, [](const Step &step) {
    const auto *when = std::get_if<When>(&step.node);
    return when ? arePlain(when->steps) : std::holds_alternative<Need>(step.node);
  });
}

ExprId needsOf(Formulas &formulas, const Steps &steps) {
  std::vector<ExprId> needs;
  for (const Step &step : steps) {
    if (const auto *need = std::get_if<Need>(&step.node))
      needs.push_back(need->condition);
    else if (const auto *when = std::get_if<When>(&step.node))
      needs.push_back(formulas.implies(when->guard, needsOf(formulas, when->steps)));
  }
  return formulas.all(needs);
}

ExprId conjoin(Formulas &formulas, ArrayRef<Clause> clauses, Claim claim) {
  std::vector<ExprId> parts;
  for (const Clause &clause : clauses)
    if (clause.claim == claim)
      parts.push_back(clause.expr);
  return formulas.all(parts);
}

const Clause *findClause(ArrayRef<Clause> clauses, Claim claim) {
  const Clause *found = std::ranges::find(clauses, claim, &Clause::claim);
  return found == clauses.end() ? nullptr : found;
}

Steps Translator::translate(const Assign &assign) {
  Steps steps;
  Updates updates;
  for (const Binding &binding : assign.bindings) {
    Update &update = updates.emplace_back(Name{binding.variable});
    if (binding.element)
      update.indices = evaluateAll(f[*binding.element].operands, steps);
  }
  for (auto [binding, update] : llvm::zip_equal(assign.bindings, updates)) {
    ExprKind kind = f[binding.value].kind;
    bool isOwn = !binding.element &&
                 llvm::is_contained({ExprKind::Read, ExprKind::Choice, ExprKind::Call}, kind);
    llvm::SaveAndRestore named(target, isOwn ? program[binding.variable].name : target);
    update.value = updates.size() == 1 && !binding.element ? evaluateAlone(binding.value, steps)
                                                           : evaluate(binding.value, steps);
  }
  for (auto [binding, update] : llvm::zip_equal(assign.bindings, updates))
    if (binding.element)
      needBounds(f[*binding.element], update.indices, steps);
  steps.push_back({Let{std::move(updates)}});
  return steps;
}

Steps Translator::translate(const Invoke &invoke) {
  Steps steps;
  const Expr &expr = f[invoke.call];
  std::vector<ExprId> results = program[expr.callee].isDefinition
                                    ? std::vector{define(invoke.call, steps)}
                                    : call(expr, !invoke.targets.empty(), steps);
  Let let;
  for (auto [binding, result] : llvm::zip(invoke.targets, results))
    let.updates.push_back({{binding.variable}, result});
  steps.push_back({std::move(let)});
  return steps;
}

Steps Translator::translate(const Print &print) {
  Steps steps;
  // No value is used, so an item may change what the one before it has read.
  for (const PrintItem &item : print.items)
    if (item.value)
      evaluateAlone(*item.value, steps);
  return steps;
}

Steps Translator::translate(const Test &test, SourceRange range) {
  Steps steps;
  ExprId value = evaluateAlone(test.condition, steps);
  if (test.claim == Claim::Assume)
    steps.push_back({Suppose{value}});
  else
    steps.push_back({Need{value, Purpose::Assert, range}});
  return steps;
}

Steps Translator::translate(const Return &exit, const Procedure &procedure) {
  Steps steps;
  Let let;
  for (auto [result, value] : llvm::zip(procedure.results, exit.values))
    let.updates.push_back(
        {{result}, exit.values.size() == 1 ? evaluateAlone(value, steps) : evaluate(value, steps)});
  steps.push_back({std::move(let)});
  return steps;
}

Updates Translator::zeroed(ArrayRef<VarId> variables) {
  Updates updates;
  for (VarId variable : variables)
    if (program[variable].role != Role::Bound)
      updates.push_back({{variable}, f.zero(program[variable].shape)});
  return updates;
}

Steps Translator::forget(const Footprint &footprint) {
  Steps steps;
  Let let;
  for (VarId variable : footprint.assigned)
    let.updates.push_back(
        {{variable}, anyLike(variable, {variable}, footprint.replaced.contains(variable), steps)});
  steps.push_back({std::move(let)});
  return steps;
}

void Translator::revealBound(const For &loop) {
  ArrayRef<Binding> start = bindingsOf(program[loop.start]);
  if (loop.form == For::Form::General || start.size() != 2)
    return;
  Steps steps;
  ExprId bound = evaluate(start.back().value, steps);
  Footprint turns = f.effects.of(loop.loop);
  bool changes = !arePlain(steps);
  f.forEachNode(bound, [&](const Expr &expr) {
    if (expr.hasVariable())
      changes |=
          (expr.kind == ExprKind::Length ? turns.replaced : turns.assigned).contains(expr.variable);
    else if (expr.kind == ExprKind::Call)
      changes |= llvm::any_of(f.effects.of(expr.callee).read,
                              [&](VarId read) { return turns.assigned.contains(read); });
  });
  if (!changes)
    bounds[start.back().variable] = bound;
}

std::vector<VarId> findOlds(Formulas &formulas, const Procedure &procedure) {
  llvm::SetVector<VarId, std::vector<VarId>> found;
  auto search = [&](const Clause &clause) {
    for (Name name : formulas.namesIn(clause.expr))
      if (name.isOld)
        found.insert(name.variable);
  };
  llvm::for_each(procedure.contract, search);
  walk(formulas.program, procedure.body,
       [&](StmtId id) { forEachOwnClause(formulas.program[id], search); });
  return found.takeVector();
}

} // namespace imp::hoare
