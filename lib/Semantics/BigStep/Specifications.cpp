// --check-specs: testing each specification where the run reaches it.
#include "Evaluator.h"

#include "imp/AST/Walk.h"
#include "imp/Sema/Specifications.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp {

/// Specifications are evaluated over Z, and read an unset variable as 0.
template <class Result>
bool Evaluator::specify(ExprId id, Result &result) {
  llvm::SaveAndRestore overZ(meaning, {.divMode = meaning.divMode, .maxBits = meaning.maxBits});
  llvm::SaveAndRestore specifying(isSpecifying, true);
  return evaluate(id, result);
}

bool Evaluator::hasQuantifier(ExprId id) {
  auto [entry, isNew] = quantified.try_emplace(id);
  if (isNew)
    entry->second = isQuantified(program, id);
  return entry->second;
}

bool Evaluator::fail(const Clause &clause, bool endsIteration) {
  return stuck({.kind = StopKind::FailedTest,
                .range = clause.range,
                .claim = clause.claim,
                .endsIteration = endsIteration});
}

bool Evaluator::checkEach(ArrayRef<Clause> clauses, Claim claim, bool endsIteration) {
  return llvm::all_of(clauses, [&](const Clause &clause) {
    if (clause.claim != claim)
      return true;
    bool holds = true;
    bool hasValue = hasQuantifier(clause.expr)
                        ? !options.prover || take(options.prover->passes(clause, store), holds)
                        : specify(clause.expr, holds);
    return hasValue && (holds || fail(clause, endsIteration));
  });
}

/// A measure is not negative when an iteration starts, and is smaller when it ends.
bool Evaluator::checkMeasures(const While &loop, std::vector<Integer> &earlier, bool atStart) {
  earlier.resize(loop.clauses.size());
  for (auto [clause, before] : llvm::zip(loop.clauses, earlier)) {
    if (clause.claim != Claim::Decreases || !options.checksMeasures || hasQuantifier(clause.expr))
      continue;
    Integer now;
    if (!specify(clause.expr, now))
      return false;
    if (atStart ? now < 0 : now >= before)
      return fail(clause, !atStart);
    before = std::move(now);
  }
  return true;
}

Value Evaluator::exchangeInitial(VarId variable, Value value) {
  if (auto *array = std::get_if<Array>(&value))
    return std::exchange(configuration.initialArrays[variable], std::move(*array));
  return std::exchange(configuration.initial[indexOf(variable)],
                       std::get<Integer>(std::move(value)))
      .value_or(0);
}

bool Evaluator::executeWithContract() {
  configuration.initial = configuration.state;
  configuration.initialArrays = configuration.arrays;
  for (const Binding &binding : findGhostDefaults(program)) {
    Value ghost = store.valueOf(binding.variable);
    const auto *array = std::get_if<Array>(&ghost);
    bool isGiven = array ? !areEqual(*array, {}) : std::get<Integer>(ghost) != 0;
    if (options.defaultsGhosts && !isGiven && !specify(binding.value, ghost))
      return false;
    exchangeInitial(binding.variable, std::move(ghost));
  }
  return check(program.contract, Claim::Requires) &&
         (execute(program.body) || absorb(Outcome::Halt)) &&
         check(program.contract, Claim::Ensures);
}

/// Those that the procedure's specifications read under `old`.
[[gnu::noinline]] static std::vector<VarId> findOldVariables(const Program &program,
                                                             const Procedure &procedure) {
  llvm::SetVector<VarId> found;
  auto search = [&](ArrayRef<Clause> clauses) {
    for (const Clause &clause : clauses)
      walk(program, clause.expr, [&](const Expr &expr) {
        if ((expr.kind == ExprKind::Old || expr.isOld) &&
            program[expr.variable].role != Role::Ghost)
          found.insert(expr.variable);
      });
  };
  search(procedure.contract);
  walk(program, procedure.body, [&](StmtId id) {
    search(program[id].before);
    search(program[id].after);
    if (const auto *loop = program[id].as<While>())
      search(loop->clauses);
  });
  return {found.begin(), found.end()};
}

bool Evaluator::executeBodyWithContract(const Procedure &callee) {
  auto [entry, isNew] = oldVariables.try_emplace(&callee);
  if (isNew)
    entry->second = findOldVariables(program, callee);
  const std::vector<VarId> &variables = entry->second;
  Values covered;
  for (VarId variable : variables)
    covered.push_back(exchangeInitial(variable, store.valueOf(variable)));

  bool isNormal = check(callee.contract, Claim::Requires) && executeBody(callee);
  // The postcondition may call a definition, which returns too.
  llvm::SaveAndRestore returned(hasReturnedValues);
  isNormal = isNormal && check(callee.contract, Claim::Ensures);

  for (auto [variable, value] : llvm::zip_equal(variables, covered))
    exchangeInitial(variable, std::move(value));
  return isNormal;
}

} // namespace imp
