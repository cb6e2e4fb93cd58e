#include "Termination/Ranking.h"

#include "Termination/Proposals.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// The paths grow exponentially with the steps that are taken together.
static constexpr unsigned maxSpan = 4;
// Shares of the budget. The quick search is repeated whenever more invariants are known, and in
// the slow one no attempt may starve those after it.
static constexpr double quickShare = 0.1;
static constexpr double attemptShare = 0.35;

std::optional<Ranking> checkRanking(const Transition &step, ArrayRef<Term> measures,
                                    Solver &solver) {
  // Any other symbol could have a new value in each step.
  for (Term symbol : freeSymbols(measures))
    if (llvm::none_of(step.state, [&](const auto &variable) { return variable.symbol == symbol; }))
      return std::nullopt;
  Term accounted = step.terms().truth(false);
  for (Term measure : llvm::reverse(measures)) {
    Term before = step.before(measure);
    Term after = step.after(measure);
    accounted = falls(before, after) || (after <= before && accounted);
  }
  Term failure = step.happens && negation(accounted);
  // Each of the two ways to ask shows some things that the other does not.
  Budget budget(solver.deadline, solver.deadline.stage());
  if (solver.consequences(step.premise(), accounted, budget.left()).front() ||
      solver.check(step.premise() && negation(accounted), budget.left()).outcome == Outcome::Unsat)
    return Ranking{measures, failure};
  return std::nullopt;
}

static std::optional<Ranking> confirm(const Transition &step, const Proposal &proposal,
                                      Solver &solver) {
  return proposal ? checkRanking(step, *proposal, solver) : std::nullopt;
}

/// An endless run would be an endless run of chains too, each starting where the last one's span
/// ended.
static std::optional<Ranking> rankSpans(const Transition &step, unsigned span, Solver &solver,
                                        double seconds) {
  Chain chain(step, span);
  std::optional<Ranking> ranking =
      confirm(chain.whole, synthesize(chain.whole, Pieces::Many, solver, seconds), solver);
  if (!ranking)
    return std::nullopt;
  // The context speaks of one step only. So the failure carries the facts that it needs for the
  // others, and also has it that one of those facts is false.
  std::vector<Term> facts = step.facts();
  std::vector<Term> copies;
  copies.reserve(facts.size());
  for (Term fact : facts)
    copies.push_back(chain.inEachStep(fact));
  Term needed = step.terms().all(facts);
  if (auto places = solver.support(ranking->failure, copies, seconds)) {
    needed = step.terms().truth(true);
    for (size_t place : *places)
      needed = needed && facts[place];
  }
  ranking->failure =
      (ranking->failure && chain.inEachStep(needed)) || (step.happens && negation(needed));
  ranking->span = span;
  return ranking;
}

std::optional<Ranking> findRanking(const Transition &step, Solver &solver, const Budget &budget) {
  double seconds = budget.left() * quickShare;
  Proposal likely = combineLikely(step, solver, budget);
  if (!likely || likely->size() > 1) {
    Proposal linear = synthesize(step, Pieces::One, solver, seconds);
    if (linear && (!likely || linear->size() < likely->size()))
      if (std::optional<Ranking> ranking = confirm(step, linear, solver))
        return ranking;
  }
  return confirm(step, likely, solver);
}

std::optional<Ranking> solveForRanking(const Transition &step, Solver &solver,
                                       const Budget &budget) {
  auto seconds = [&, share = budget.left() * attemptShare] {
    return std::min(share, budget.left());
  };
  std::optional<Ranking> ranking = confirm(step, fitLinear(step, solver, budget), solver);
  if (!ranking)
    ranking = confirm(step, synthesize(step, Pieces::Many, solver, seconds()), solver);
  for (unsigned span = 1; span <= maxSpan && !ranking && !budget.spent(); ++span)
    ranking = rankSpans(step, span, solver, seconds());
  return ranking;
}

} // namespace imp::verify
