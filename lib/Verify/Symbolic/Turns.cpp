// Executing one turn of a loop or of a recursion, with every way in which it may be the last.
#include "Symbolic/Executor.h"

namespace imp::verify {

Execution Executor::runTurn(const Site &site, std::vector<Term> start) && {
  initial = values = std::move(start);
  result.escapes = terms.truth(false);
  if (site.routine)
    frames.push_back({*site.routine, values, {}, reach(), 0});
  execute(site.loop.prelude);
  require(evaluate(site.loop.guard));
  std::vector<Term> measures = startIteration(site.loop);
  execute(site.loop.body);
  endIteration(site.loop, measures);
  result.escapes = fuel < 0 ? terms.truth(true) : result.escapes;
  return finish();
}

Execution Executor::runTurn(ProcedureId procedure, std::vector<Term> start) && {
  initial = values = std::move(start);
  result.escapes = terms.truth(false);
  recurring = procedure;
  for (VarId variable : program.variablesOf(procedure))
    if (program[variable].role == core::Role::Old)
      values[indexOf(variable)] = values[indexOf(*program[variable].original)];
  frames.push_back({procedure, values, {}, reach(), 0});
  for (const core::Specification &claim : program[procedure].preconditions)
    require(evaluate(claim.condition));
  execute(program[procedure].body);
  require(terms.truth(false));
  result.escapes = fuel < 0 ? terms.truth(true) : result.escapes;

  for (const RecursiveCall &call : llvm::reverse(result.recursions)) {
    // A call in some iteration of a loop does not exclude one after it.
    Term taken = &call == &result.recursions.back() ? terms.truth(true)
                 : result.sites.empty()             ? call.reach
                                                    : terms.symbol("calls", Sort::Bool);
    local = ite(taken, call.reach, local);
    for (auto [value, there] : llvm::zip(values, call.values))
      value = ite(taken, there, value);
  }
  return finish();
}

Execution executeTurn(const Site &site, std::vector<Term> values, const Meaning &meaning) {
  ExecutionOptions options{.meaning = meaning, .total = true};
  return Executor(site.program, *site.guard->store, options).runTurn(site, std::move(values));
}

Execution executeTurn(const Lowered &program, ProcedureId procedure, std::vector<Term> values,
                      const Meaning &meaning) {
  ExecutionOptions options{.meaning = meaning, .total = true};
  Terms &terms = *values.front()->store;
  return Executor(program, terms, options).runTurn(procedure, std::move(values));
}

} // namespace imp::verify
