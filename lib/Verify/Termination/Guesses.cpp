// Measures that the solver itself picks out, among likely terms or small coefficients.
#include "Termination/Proposals.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

// Each likely measure costs three goals in each round, and sums grow with the square of the
// variables.
static constexpr size_t maxMeasures = 60;
static constexpr size_t maxChanging = 6;
static constexpr size_t maxLimits = 3;
static constexpr size_t maxRounds = 6;
/// A maximum is as large as 2^n when its branches are spelled out.
static constexpr size_t maxExtremes = 4;
// Each guess at the coefficients costs two questions, so their space must be small.
static constexpr size_t maxCoefficients = 8;
static constexpr int maxCoefficient = 12;
static constexpr int maxGuesses = 16;

static std::vector<Term> valuesOf(const Transition &step, Term (Transition::*moment)(Term) const,
                                  std::vector<Term> measures) {
  for (Term &measure : measures)
    measure = (step.*moment)(measure);
  return measures;
}

/// The greatest and the least of the guard's distances, for a loop that goes on while any is left,
/// or that trades one for another.
static std::vector<Term> extremesOf(ArrayRef<Term> distances) {
  if (distances.size() < 2 || distances.size() > maxExtremes)
    return {};
  Term most = distances.front();
  Term least = most;
  for (Term distance : distances.drop_front()) {
    most = maximum(most, distance);
    least = minimum(least, distance);
  }
  return {most, least};
}

std::vector<Term> likelyMeasures(const Transition &step) {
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
  std::vector<Term> distinct;
  for (Term measure : all)
    if (measure->degree > 0 && distinct.size() < maxMeasures &&
        !llvm::is_contained(distinct, measure))
      distinct.push_back(measure);
  // The distance from zero, for guards such as `b != 0`.
  for (Term literal : step.guards)
    if (literal.is(Op::Not) && literal[0].is(Op::Eq)) {
      Term gap = literal[0][0] - literal[0][1];
      distinct.push_back(absolute(gap));
    }
  llvm::append_range(distinct, extremesOf(ofGuard));
  return distinct;
}

Proposal combine(const Transition &step, ArrayRef<Term> measures, Solver &solver,
                 const Budget &budget) {
  std::vector<Term> goals;
  for (auto [a, b] : llvm::zip(valuesOf(step, &Transition::before, measures),
                               valuesOf(step, &Transition::after, measures)))
    goals.insert(goals.end(), {falls(a, b), b <= a, negation(falls(a, b))});
  goals.push_back(step.terms().truth(false));
  std::vector<Term> taken;
  for (Term left = step.premise(); taken.size() < maxRounds && !budget.spent();) {
    std::vector<bool> holds = solver.consequences(left, goals, budget.left());
    if (holds.back())
      return taken;
    std::optional<size_t> helpful;
    for (size_t i = 0; i < measures.size(); ++i) {
      if (holds[3 * i]) {
        taken.push_back(measures[i]);
        return taken;
      }
      if (!helpful && holds[3 * i + 1] && !holds[3 * i + 2])
        helpful = i;
    }
    if (!helpful)
      break;
    taken.push_back(measures[*helpful]);
    left = left && goals[3 * *helpful + 2];
  }
  return std::nullopt;
}

Proposal fitLinear(const Transition &step, Solver &solver, const Budget &budget) {
  Terms &terms = step.terms();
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
  // With a constant this large, a step that defeats a try says something of the coefficients.
  const Integer slack = 1000000;
  auto weigh = [&](ArrayRef<Term> coefficients, const Model &model, ArrayRef<Term> values) {
    Term sum = terms.numeral(0);
    for (auto [known, other] : llvm::zip(coefficients, values))
      sum = sum + Evaluator(known).valueIn(model).value_or(0) * other;
    return sum;
  };
  Term premise = step.premise();
  auto defeat = [&](Term measure) {
    return solver.check(premise && negation(falls(step.before(measure), step.after(measure))),
                        budget.left() / 2);
  };
  Reply guess{Outcome::Sat};
  for (int round = 0; round < maxGuesses && guess.outcome == Outcome::Sat; ++round) {
    Term measure = weigh(unknowns, guess.model, basis);
    Reply countermodel = defeat(measure + slack);
    if (countermodel.outcome == Outcome::Unknown)
      break;
    if (countermodel.outcome == Outcome::Unsat) {
      Integer offset = 0;
      while (offset < slack && defeat(measure + offset).outcome != Outcome::Unsat)
        offset = offset == 0 ? Integer(10) : Integer(offset * 10);
      return std::vector{measure + offset};
    }
    auto valueAt = [&](auto moment) {
      return weigh(valuesOf(step, moment, basis), countermodel.model, unknowns) + slack;
    };
    constraints = constraints && falls(valueAt(&Transition::before), valueAt(&Transition::after));
    guess = solver.check(constraints, budget.left());
  }
  return std::nullopt;
}

} // namespace imp::verify
