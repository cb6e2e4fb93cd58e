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

static Term accountedFor(const Transition &step, ArrayRef<Term> measures) {
  Term accounted = step.terms().truth(false);
  for (Term measure : llvm::reverse(measures)) {
    Term before = step.before(measure);
    Term after = step.after(measure);
    accounted = falls(before, after) || (after <= before && accounted);
  }
  return accounted;
}

std::optional<Ranking> checkRanking(const Transition &step, ArrayRef<Term> measures,
                                    Solver &solver) {
  // Any other symbol could have a new value in each step.
  for (Term symbol : freeSymbols(measures))
    if (llvm::none_of(step.state, [&](const auto &variable) { return variable.symbol == symbol; }))
      return std::nullopt;
  Term accounted = accountedFor(step, measures);
  Term failure = step.happens && negation(accounted);
  // Each of the two ways to ask shows some things that the other does not.
  Budget budget(solver.deadline, solver.deadline.stage());
  if (solver.consequences(step.premise(), accounted, budget.left()).front() ||
      solver.check(step.premise() && negation(accounted), budget.left()).outcome == Outcome::Unsat)
    return Ranking{measures, failure};
  return std::nullopt;
}

/// The searches take each measure that helps, also one that later ones make needless.
static std::vector<Term> pruned(const Transition &step, std::vector<Term> measures,
                                Solver &solver) {
  Budget budget(solver.deadline, solver.deadline.stage() * quickShare);
  for (size_t i = measures.size(); i-- > 0 && measures.size() > 1;) {
    std::vector<Term> fewer = measures;
    fewer.erase(fewer.begin() + i);
    if (solver.consequences(step.premise(), accountedFor(step, fewer), budget.left()).front())
      measures = std::move(fewer);
  }
  return measures;
}

static std::optional<Ranking> confirm(const Transition &step, const Proposal &proposal,
                                      Solver &solver) {
  return proposal ? checkRanking(step, pruned(step, *proposal, solver), solver) : std::nullopt;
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

/// Whether no product bears on what a step does, be it in an inner loop's invariant.
static bool isLinear(const Transition &step) {
  std::vector<Term> before;
  std::vector<Term> after;
  for (const Transition::Variable &variable : step.state) {
    before.push_back(variable.before);
    after.push_back(variable.after);
  }
  auto hasProduct = [](Term term) { return term->degree > 1; };
  if (hasProduct(step.happens) || llvm::any_of(after, hasProduct))
    return false;
  std::vector<Term> facts = step.facts();
  llvm::erase_if(facts, std::not_fn(hasProduct));
  std::vector<Term> inProducts = freeSymbols(facts);
  before = freeSymbols(before);
  return llvm::none_of(freeSymbols(after), [&](Term symbol) {
    return llvm::is_contained(inProducts, symbol) && !llvm::is_contained(before, symbol);
  });
}

std::optional<Ranking> findRanking(const Transition &step, Solver &solver, const Budget &budget) {
  double seconds = budget.left() * quickShare;
  Transition lean = step.withLinearContext();
  std::vector<Term> candidates = likelyMeasures(step);
  Proposal likely = combine(lean, candidates, solver, budget);
  std::optional<Ranking> ranking;
  if (!likely || likely->size() > 1)
    if (Proposal linear = synthesize(lean, Pieces::One, solver, seconds);
        linear && (!likely || linear->size() < likely->size()))
      ranking = confirm(lean, linear, solver);
  if (!ranking)
    ranking = confirm(lean, likely, solver);
  if (ranking || step.context->degree <= 1)
    return ranking;
  // Where the code has no product, such an invariant may still show which way the guard moves.
  return confirm(step,
                 isLinear(step) ? combine(step, measuresOf(step.guards), solver,
                                          Budget(solver.deadline, seconds))
                                : combine(step, candidates, solver, budget),
                 solver);
}

std::optional<Ranking> solveForRanking(const Transition &step, Solver &solver,
                                       const Budget &budget) {
  auto seconds = [&, share = budget.left() * attemptShare] {
    return std::min(share, budget.left());
  };
  Transition lean = step.withLinearContext();
  std::optional<Ranking> ranking =
      confirm(lean, synthesize(lean, Pieces::Many, solver, seconds()), solver);
  // On linear code fitting seldom finds what solving has not, so it leaves time for the spans.
  if (!ranking)
    ranking = confirm(
        step, fitLinear(step, solver, isLinear(step) ? Budget(solver.deadline, seconds()) : budget),
        solver);
  for (unsigned span = 1; span <= maxSpan && !ranking && !budget.spent(); ++span)
    ranking = rankSpans(lean, span, solver, seconds());
  return ranking;
}

} // namespace imp::verify
