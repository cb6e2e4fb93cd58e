// The part of a proof that finds measures for its loops and its recursion.
#include "Proof.h"

#include "Termination/Support.h"

#include "llvm/ADT/STLExtras.h"

#include <set>

namespace imp::verify {

void Proof::rankLoops(llvm::function_ref<std::optional<Ranking>(Task &, const Transition &)> rank) {
  for (Task &task : tasks) {
    if (task.failure || !task.site || solver.deadline.passed())
      continue;
    const Cut &cut = invariants.cuts[*task.site];
    Vocabulary vocabulary(execution, *cut.sites[0], meaning, Wording::Writable);
    if (auto ranking =
            rank(task, iterationsOf(invariants, cut, vocabulary, vocabulary.terms.truth(true)))) {
      task.failure = ranking->failure;
      task.measures = ranking->measures;
      task.span = ranking->span;
      const Site &site = *cut.sites[0];
      // A clause must also be bounded in a turn that jumps out or blocks.
      if (task.measures.size() == 1)
        task.isMeasureAClause = rulesOut(site.reach[Head] && site.guard &&
                                         negation(isNatural(cut.at(Head, task.measures).front())));
      task.obligation.verdict = Verdict::Proved;
    }
  }
}

/// Nothing if the way back to the entry passes through another contract.
std::optional<Transition> Proof::recursion() const {
  const Lowered &program = subject.lowered;
  Terms &terms = subject.terms;
  Transition step{terms.truth(false)};
  std::vector<VarId> variables;
  llvm::DenseSet<const Node *> symbols;
  for (auto [index, value] : llvm::enumerate(execution.entryValues))
    if (value.is(Op::Symbol) && value.isInteger() &&
        program.variables[index].role != core::Role::Old &&
        program.footprintOf(*program.entry).mentioned.contains(VarId(index)) &&
        symbols.insert(value.key()).second) {
      step.state.push_back({value, value});
      variables.push_back(VarId(index));
    }
  for (const RecursiveCall &call : execution.recursions) {
    if (call.callee != program.entry)
      return std::nullopt;
    Term isThis = &call == &execution.recursions.front() ? terms.truth(true)
                                                         : terms.symbol("call", Sort::Bool);
    step.happens = ite(isThis, call.reach, step.happens);
    for (auto [variable, id] : llvm::zip(step.state, variables))
      variable.after = variable.after ? ite(isThis, call.values[indexOf(id)], variable.after)
                                      : call.values[indexOf(id)];
  }
  for (Term literal : literalsOf(step.happens))
    if (llvm::all_of(freeSymbols(literal),
                     [&](Term symbol) { return symbols.contains(symbol.key()); }))
      step.guards.push_back(literal);
  step.context = invariants.contextOf(step.happens);
  return step;
}

void Proof::rankRecursion(decltype(findRanking) search) {
  auto task = llvm::find_if(tasks, [](const Task &it) { return !it.failure && !it.site; });
  std::optional<Transition> step = task == tasks.end() ? std::nullopt : recursion();
  if (auto ranking = step ? search(*step, solver, Budget(solver.deadline, solver.deadline.stage()))
                          : std::nullopt) {
    task->failure = ranking->failure;
    task->measures = ranking->measures;
    task->span = ranking->span;
    task->obligation.verdict = Verdict::Proved;
  }
}

void Proof::proveTermination() {
  rankRecursion(findRanking);
  rankLoops([&](Task &task, const Transition &step) -> std::optional<Ranking> {
    if (std::exchange(task.lastSatisfiable, step.context) == step.context)
      return std::nullopt;
    // A search that ran out of time is likely to do so again with more invariants.
    Budget budget(solver.deadline, solver.deadline.stage() / (task.wasSlow ? 4 : 1));
    std::optional<Ranking> ranking = findRanking(step, solver, budget);
    task.wasSlow |= budget.spent();
    return ranking;
  });
}

void Proof::solveForMeasures() {
  rankRecursion(solveForRanking);
  // Once a loop has failed, the others can no longer complete the proof.
  bool failed = false;
  rankLoops([&](Task &, const Transition &step) {
    Budget budget(solver.deadline, solver.deadline.stage() / (failed ? 4 : 1));
    std::optional<Ranking> ranking = solveForRanking(step, solver, budget);
    failed |= !ranking;
    return ranking;
  });
}

bool Proof::inferForMeasures(const std::vector<bool> &chosen) {
  // The loops that lack a measure, and those inside them.
  std::set<size_t> places;
  for (const Task &task : tasks)
    for (size_t place = task.site.value_or(0); !task.failure && place < execution.sites.size();
         ++place) {
      if (place > *task.site && execution.sites[place].depth <= execution.sites[*task.site].depth)
        break;
      places.insert(place);
    }
  Budget budget(solver.deadline, solver.deadline.stage() / 4);
  bool found = false;
  // What is found of an inner loop tells what an iteration of the outer one does.
  for (size_t place : llvm::reverse(places)) {
    if (!chosen[place] || budget.spent())
      continue;
    std::vector<std::vector<Term>> candidates(place + 1);
    candidates[place] = guessSupport(
        invariants, invariants.cuts[place],
        Vocabulary(execution, execution.sites[place], meaning, Wording::Any), budget.left());
    found |= establish(std::move(candidates), chosen);
  }
  return found;
}

} // namespace imp::verify
