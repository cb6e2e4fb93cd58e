// The facts of the tail are weakened until a turn keeps them (Houdini), and then cut down to those
// that are needed. A run that swings has several phases, each with facts of its own.
#include "Termination/RecurrentSets.h"

#include "Termination/Trends.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

namespace {

/// A rotation of the integer plane has no other period beyond 2.
constexpr std::array<size_t, 3> longPeriods = {3, 4, 6};
/// Each test that splits the facts triples their number.
constexpr size_t maxSplits = 3;

/// The facts of each phase. A turn leads from each to the next, and from the last to the first.
using Phases = std::vector<std::vector<Term>>;

std::vector<Term> allOf(const Trends::Facts &facts) {
  std::vector<Term> all;
  llvm::DenseSet<const Node *> seen;
  for (Term fact : llvm::concat<const Term>(facts.coarse, facts.fine))
    if (seen.insert(fact.key()).second)
      all.push_back(fact);
  return all;
}

class Attempt {
public:
  Attempt(Turn &turn, const Supply &supply, const Budget &budget)
      : turn(turn), supply(supply), budget(budget), move(turn.with(supply)), trends(turn, move) {}

  Trends::Facts factsOf(ArrayRef<Model> tail, llvm::function_ref<bool(size_t)> isChosen) {
    std::vector<const Model *> states;
    for (auto [place, state] : llvm::enumerate(tail))
      if (isChosen(place))
        states.push_back(&state);
    return trends.factsOf(states);
  }

  /// Whether the two sides of a comparison that must go on holding draw steadily together.
  bool nearsExit(ArrayRef<Model> tail) const {
    return llvm::any_of(conjuncts(move.goesOn), [&](Term literal) {
      Term test = literal.is(Op::Not) ? literal[0] : literal;
      if (!test.comparesIntegers() || !turn.isOverState(test))
        return false;
      Evaluator gap(absolute(test[0] - test[1]));
      std::vector<Integer> gaps;
      gaps.reserve(tail.size());
      for (const Model &state : tail)
        gaps.push_back(gap.valueIn(state).value_or(0));
      return gaps.front() > gaps.back() && llvm::is_sorted(gaps, std::greater());
    });
  }

  Term withPeriod(ArrayRef<Model> tail, size_t period) {
    if (tail.size() < 2 * period || budget.spent())
      return {};
    Phases phases;
    Phases kinds;
    for (size_t phase = 0; phase < period; ++phase) {
      Trends::Facts facts = factsOf(tail, [&](size_t i) { return i % period == phase; });
      phases.push_back(allOf(facts));
      kinds.push_back(std::move(facts.coarse));
    }
    for (size_t shorter = 1; shorter < period; ++shorter)
      if (period % shorter == 0 &&
          ArrayRef(kinds).drop_front(shorter) == ArrayRef(kinds).drop_back(shorter))
        return {};
    return close(std::move(phases));
  }

  /// For branches that are taken in no fixed order.
  Term withCases(ArrayRef<Model> tail, const Trends::Facts &common) {
    std::vector<Term> facts = allOf(common);
    size_t splits = 0;
    for (Term test : trends.tests) {
      if (splits == maxSplits || budget.spent() || test.is(Op::And) || test.is(Op::Or) ||
          test->degree > 1 || llvm::is_contained(facts, test) ||
          llvm::is_contained(facts, negation(test)))
        continue;
      ++splits;
      for (Term side : {test, negation(test)}) {
        Evaluator evaluator(side);
        for (Term fact : factsOf(tail, [&](size_t i) { return evaluator.holdsIn(tail[i]); }).coarse)
          if (fact != side && !llvm::is_contained(facts, fact))
            facts.push_back(implies(side, fact));
      }
    }
    return splits == 0 ? Term() : close({std::move(facts)});
  }

  Term close(Phases phases) {
    if (!weaken(phases))
      return {};
    // What is left to do is worth more time than the search had.
    Budget polish(turn.solver.deadline, turn.solver.deadline.stage() / 2);
    keepNeeded(phases, polish);
    if (!turn.isRecurrent(setOf(phases), supply, turn.solver.deadline.stage() / 2))
      return {};
    for (std::vector<Term> &facts : phases)
      for (size_t i = facts.size(); i-- > 0 && facts.size() > 1 && !polish.spent();) {
        std::vector<Term> all = facts;
        facts.erase(facts.begin() + static_cast<ptrdiff_t>(i));
        if (!isClosed(phases, polish))
          facts = std::move(all);
      }
    for (std::vector<Term> &facts : phases)
      trends.joinBounds(facts);
    Term set = setOf(phases);
    return turn.isRecurrent(set, supply, turn.solver.deadline.stage() / 2) ? set : Term();
  }

private:
  bool isClosed(const Phases &phases, const Budget &time) const {
    Term set = setOf(phases);
    return turn.solver.consequences(move.isState && set, negation(move.misses(set)), time.left())
        .front();
  }

  /// Says whether what remains still keeps the run from escaping.
  bool weaken(Phases &phases) const {
    for (size_t phase = 0, settled = 0; settled < phases.size();
         phase = (phase + 1) % phases.size()) {
      std::vector<Term> &next = phases[(phase + 1) % phases.size()];
      Term here = move.isState && turn.terms.all(phases[phase]);
      if (!turn.solver.consequences(here, negation(move.escapes), budget.left()).front())
        return false;
      std::vector<bool> kept = turn.solver.consequences(
          here && move.returns, substituteAll(next, move.next), budget.left());
      settled = llvm::is_contained(kept, false) ? 0 : settled + 1;
      for (auto [fact, isKept] : llvm::zip(std::exchange(next, {}), kept))
        if (isKept)
          next.push_back(fact);
    }
    return true;
  }

  void keepNeeded(Phases &phases, const Budget &time) const {
    Phases needed(phases.size());
    for (size_t phase = 0, settled = 0; settled < phases.size();
         phase = (phase + phases.size() - 1) % phases.size()) {
      Term failure = move.isState && turn.terms.all(needed[phase]) &&
                     move.misses(turn.terms.all(needed[(phase + 1) % phases.size()]));
      std::optional<std::vector<size_t>> places =
          turn.solver.support(failure, phases[phase], time.left());
      if (!places)
        return;
      ++settled;
      for (size_t place : *places)
        if (!llvm::is_contained(needed[phase], phases[phase][place])) {
          needed[phase].push_back(phases[phase][place]);
          settled = 0;
        }
    }
    phases = std::move(needed);
  }

  /// What all phases share is said once.
  Term setOf(const Phases &phases) const {
    auto isShared = [&](Term fact) {
      return llvm::all_of(phases,
                          [&](ArrayRef<Term> facts) { return llvm::is_contained(facts, fact); });
    };
    std::vector<Term> shared = phases.front();
    llvm::erase_if(shared, std::not_fn(isShared));
    std::vector<Term> cases;
    for (std::vector<Term> facts : phases) {
      llvm::erase_if(facts, isShared);
      if (Term own = turn.terms.all(facts); !llvm::is_contained(cases, own))
        cases.push_back(own);
    }
    return turn.terms.all(shared) && turn.terms.any(cases);
  }

  Turn &turn;
  const Supply &supply;
  const Budget &budget;
  const Move move;
  Trends trends;
};

} // namespace

Term RecurrentSets::around(ArrayRef<Model> tail, const Supply &supply, const Budget &budget) {
  Attempt attempt(turn, supply, budget);
  Trends::Facts facts = attempt.factsOf(tail, [](size_t) { return true; });
  std::vector<uint32_t> kind;
  kind.reserve(turn.execution.readings.size() + facts.coarse.size());
  for (const Reading &reading : turn.execution.readings)
    if (Term value = supply.lookup(reading.symbol.key()))
      kind.push_back(value->id);
  for (Term fact : facts.coarse)
    kind.push_back(fact->id);
  if (!tried.insert(std::move(kind)).second)
    return {};
  if (Term set = attempt.close({allOf(facts)}))
    return set;
  if (attempt.nearsExit(tail))
    return {};
  if (Term set = attempt.withPeriod(tail, 2))
    return set;
  std::vector<Term> all = allOf(facts);
  llvm::append_range(all, facts.involved);
  if (Term set = facts.involved.empty() ? Term() : attempt.close({all}))
    return set;
  for (size_t period : longPeriods)
    if (Term set = attempt.withPeriod(tail, period))
      return set;
  return attempt.withCases(tail, facts);
}

} // namespace imp::verify
