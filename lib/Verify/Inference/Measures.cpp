#include "Inference/Measures.h"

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

static std::vector<Term> measuresOf(ArrayRef<Term> literals) {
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

std::vector<Term> guardMeasures(const Vocabulary &vocabulary) {
  return measuresOf(vocabulary.guardLiterals());
}

/// The simplest first.
static std::vector<Term> likelyMeasures(const Vocabulary &vocabulary) {
  std::vector<Term> ofGuard = guardMeasures(vocabulary);
  std::vector<Term> all = ofGuard;
  ArrayRef<Term> changing = ArrayRef(vocabulary.changing).take_front(maxChanging);
  llvm::append_range(all, changing);
  for (ArrayRef<Term> list : {ArrayRef(ofGuard), changing})
    for (auto [i, b] : llvm::enumerate(list))
      for (Term a : list.take_front(i))
        all.push_back(a + b);
  for (Term measure : measuresOf(vocabulary.branchLiterals()))
    all.insert(all.end(), {measure, -measure});
  for (Term x : changing) {
    all.push_back(-x);
    for (Term limit : ArrayRef(vocabulary.steady).take_front(maxLimits))
      all.push_back(limit - x);
  }
  auto isLinear = [](Term measure) { return measure->degree <= 1; };
  std::vector<Term> others = all;
  llvm::erase_if(others, isLinear);
  llvm::erase_if(all, std::not_fn(isLinear));
  llvm::append_range(all, others);
  // The distance from zero, for guards such as `b != 0`.
  for (Term literal : vocabulary.guardLiterals())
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
  Ranker(const Invariants &known, const Cut &cut, const Vocabulary &vocabulary, Term condition)
      : solver(known.solver), terms(vocabulary.terms), cut(cut), vocabulary(vocabulary),
        iteration(cut.reach(Back) && condition), context(known.contextOf(iteration)),
        budget(solver.deadline, solver.deadline.stage()) {
    // Quantified invariants are slow to use and seldom bear on a measure.
    context = rewrite(context, [&](Term original, Term term) {
                return original.is(Op::Forall) && original->isClosed()
                           ? terms.symbol("all", Sort::Bool)
                           : term;
              }).front();
  }

  /// Takes one measure after another, each for the iterations that the earlier ones leave.
  std::optional<Ranking> combineLikely() {
    std::vector<Term> measures = likelyMeasures(vocabulary);
    std::vector<Term> before = cut.at(Head, measures);
    std::vector<Term> after = cut.at(Back, measures);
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
    std::vector<Term> basis = vocabulary.changing;
    llvm::append_range(basis, vocabulary.steady);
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
          constraints && falls(combine(cut.at(Head, basis), countermodel.model, unknowns) + slack,
                               combine(cut.at(Back, basis), countermodel.model, unknowns) + slack);
      guess = solver.check(constraints, budget.left());
    }
    return std::nullopt;
  }

private:
  static Term falls(Term before, Term after) { return isNatural(before) && after < before; }

  Term failureOf(Term measure) const {
    return iteration && negation(falls(cut.at(Head, measure)[0], cut.at(Back, measure)[0]));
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
  const Cut &cut;
  const Vocabulary &vocabulary;
  Term iteration;
  Term context;
  Budget budget;
};

} // namespace

std::optional<Ranking> findRanking(const Invariants &known, const Cut &cut,
                                   const Vocabulary &vocabulary, Term condition) {
  return Ranker(known, cut, vocabulary, condition).combineLikely();
}

std::optional<Ranking> solveForMeasure(const Invariants &known, const Cut &cut,
                                       const Vocabulary &vocabulary) {
  return Ranker(known, cut, vocabulary, vocabulary.terms.truth(true)).solveLinear();
}

} // namespace imp::verify
