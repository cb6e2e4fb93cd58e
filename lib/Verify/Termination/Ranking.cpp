#include "Termination/Ranking.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

// Each likely measure costs three goals in each round, and sums grow with the square of the
// variables.
static constexpr size_t maxMeasures = 60;
static constexpr size_t maxChanging = 6;
static constexpr size_t maxLimits = 3;
static constexpr size_t maxRounds = 6;
// Each guess at the coefficients costs two questions, so their space must be small.
static constexpr size_t maxCoefficients = 8;
static constexpr int maxCoefficient = 12;
static constexpr int maxGuesses = 16;

std::vector<Term> measuresOf(ArrayRef<Term> literals) {
  std::vector<Term> measures;
  for (Term literal : literals) {
    Term comparison = literal.is(Op::Not) ? literal[0] : literal;
    if (comparison.is(Op::Eq) || literal.is(Op::Not))
      measures.push_back(comparison[0] - comparison[1]);
    if (comparison.is(Op::Eq) || !literal.is(Op::Not))
      measures.push_back(comparison[1] - comparison[0]);
  }
  return measures;
}

/// The simplest first.
static std::vector<Term> likelyMeasures(const Transition &step) {
  std::vector<Term> ofGuard = measuresOf(step.guards);
  std::vector<Term> all = ofGuard;
  std::vector<Term> changing = step.changing();
  changing.resize(std::min(changing.size(), maxChanging));
  std::vector<Term> steady = step.steady();
  llvm::append_range(all, changing);
  for (ArrayRef<Term> list : {ArrayRef(ofGuard), ArrayRef(changing)})
    for (auto [i, b] : llvm::enumerate(list))
      for (Term a : list.take_front(i))
        all.push_back(a + b);
  for (Term measure : measuresOf(step.branches))
    all.insert(all.end(), {measure, -measure});
  for (Term x : changing) {
    all.push_back(-x);
    for (Term limit : ArrayRef(steady).take_front(maxLimits))
      all.push_back(limit - x);
  }
  auto isLinear = [](Term measure) { return measure->degree <= 1; };
  std::vector<Term> others = all;
  llvm::erase_if(others, isLinear);
  llvm::erase_if(all, std::not_fn(isLinear));
  llvm::append_range(all, others);
  // The distance from zero, for guards such as `b != 0`.
  for (Term literal : step.guards)
    if (literal.is(Op::Not) && literal[0].is(Op::Eq)) {
      Term distance = literal[0][0] - literal[0][1];
      all.push_back(distance * distance);
    }
  std::vector<Term> distinct;
  for (Term measure : all)
    if (measure->degree > 0 && distinct.size() < maxMeasures &&
        !llvm::is_contained(distinct, measure))
      distinct.push_back(measure);
  return distinct;
}

namespace {

class Ranker {
public:
  Ranker(const Transition &step, Solver &solver, const Budget &budget)
      : solver(solver), terms(step.terms()), step(step), iteration(step.happens),
        context(step.context), budget(budget) {}

  /// Takes one measure after another, each for the iterations that the earlier ones leave.
  std::optional<Ranking> combineLikely() {
    std::vector<Term> measures = likelyMeasures(step);
    std::vector<Term> before = atStart(measures);
    std::vector<Term> after = atEnd(measures);
    Ranking ranking{{}, terms.truth(false)};
    Term left = iteration;
    while (ranking.measures.size() < maxRounds && !budget.spent()) {
      std::vector<Term> goals;
      for (auto [a, b] : llvm::zip(before, after))
        goals.insert(goals.end(), {falls(a, b), b <= a, negation(falls(a, b))});
      goals.push_back(terms.truth(false));
      std::vector<bool> holds = solver.consequences(left && context, goals, budget.left());
      if (holds.back())
        return Ranking{ranking.measures, ranking.failure || left};
      std::optional<size_t> helpful;
      for (size_t i = 0; i < measures.size(); ++i) {
        if (holds[3 * i]) {
          ranking.measures.push_back(measures[i]);
          return Ranking{ranking.measures, ranking.failure || (left && negation(goals[3 * i]))};
        }
        if (!helpful && holds[3 * i + 1] && !holds[3 * i + 2])
          helpful = i;
      }
      if (!helpful)
        break;
      ranking.measures.push_back(measures[*helpful]);
      ranking.failure = ranking.failure || (left && negation(goals[3 * *helpful + 1]));
      left = left && goals[3 * *helpful + 2];
    }
    return std::nullopt;
  }

  /// Solves for the coefficients of one linear measure, from the iterations that refute each
  /// try.
  std::optional<Ranking> solveLinear() {
    std::vector<Term> basis = step.changing();
    llvm::append_range(basis, step.steady());
    basis.resize(std::min<size_t>(basis.size(), maxCoefficients));
    std::vector<Term> unknowns;
    Term constraints = terms.truth(true);
    for (size_t i = 0; i < basis.size(); ++i) {
      Term unknown = unknowns.emplace_back(terms.symbol("coefficient"));
      constraints = constraints && terms.numeral(-maxCoefficient) <= unknown &&
                    unknown <= terms.numeral(maxCoefficient);
    }
    // With a constant this large, an iteration that defeats a try says something of the
    // coefficients.
    const Integer slack = 1000000;
    auto combine = [&](ArrayRef<Term> coefficients, const Model &model, ArrayRef<Term> values) {
      Term sum = terms.numeral(0);
      for (auto [known, other] : llvm::zip(coefficients, values))
        sum = sum + Evaluator(known).valueIn(model).value_or(0) * other;
      return sum;
    };
    Reply guess{Outcome::Sat};
    for (int round = 0; round < maxGuesses && guess.outcome == Outcome::Sat; ++round) {
      Term measure = combine(unknowns, guess.model, basis);
      Reply countermodel = solver.check(failureOf(measure + slack) && context, budget.left() / 2);
      if (countermodel.outcome != Outcome::Sat)
        return countermodel.outcome == Outcome::Unsat
                   ? std::optional(withSmallOffset(measure, slack))
                   : std::nullopt;
      constraints =
          constraints && falls(combine(atStart(basis), countermodel.model, unknowns) + slack,
                               combine(atEnd(basis), countermodel.model, unknowns) + slack);
      guess = solver.check(constraints, budget.left());
    }
    return std::nullopt;
  }

private:
  std::vector<Term> atStart(std::vector<Term> measures) const {
    for (Term &measure : measures)
      measure = step.before(measure);
    return measures;
  }
  std::vector<Term> atEnd(std::vector<Term> measures) const {
    for (Term &measure : measures)
      measure = step.after(measure);
    return measures;
  }
  static Term falls(Term before, Term after) { return isNatural(before) && after < before; }

  Term failureOf(Term measure) const {
    return iteration && negation(falls(step.before(measure), step.after(measure)));
  }

  Ranking withSmallOffset(Term measure, const Integer &enough) {
    Integer offset = 0;
    while (offset < enough &&
           solver.check(failureOf(measure + offset) && context, budget.left()).outcome !=
               Outcome::Unsat)
      offset = offset == 0 ? Integer(10) : Integer(offset * 10);
    return {{measure + offset}, failureOf(measure + offset)};
  }

  Solver &solver;
  Terms &terms;
  const Transition &step;
  Term iteration;
  Term context;
  const Budget &budget;
};

} // namespace

std::optional<Ranking> findRanking(const Transition &step, Solver &solver, const Budget &budget) {
  return Ranker(step, solver, budget).combineLikely();
}

std::optional<Ranking> solveForRanking(const Transition &step, Solver &solver,
                                       const Budget &budget) {
  return Ranker(step, solver, budget).solveLinear();
}

} // namespace imp::verify
