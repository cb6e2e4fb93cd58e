// The test before a loop. A short loop inside a hot one pays for it on every run, so it looks
// ahead a fixed number of iterations, which for `i < n` is one addition and one comparison.

#include "Plan.h"

#include <algorithm>

namespace imp::transforms {

// The iterations of a simple loop that take as long as each kind of jump.
static constexpr int iterationsPerFormula = 64;
/// Calls and repeated jumps leave the machine-word code of a hot loop.
static constexpr int iterationsPerCall = 1024;
static constexpr int iterationsPerPower = 512;
static constexpr int iterationsPerSearch = 8192;
// The same for each entry of a system's matrix.
static constexpr int iterationsPerGrowingEntry = 128;
static constexpr int iterationsPerVaryingEntry = 1024;
static constexpr int iterationsPerWordEntry = 2048;

/// Each `!=` multiplies the cases. Limits that would make more are not looked at.
static constexpr size_t maxCases = 6;

/// A disjunction.
using Cases = std::vector<Constraints>;

static Cases both(const Cases &left, const Cases &right) {
  Cases cases;
  for (const Constraints &first : left)
    for (const Constraints &second : right) {
      cases.emplace_back(first).requireAll(second);
      if (!cases.back().isPossible())
        cases.pop_back();
    }
  return cases;
}

static Constraints comparing(std::initializer_list<std::pair<Polynomial, Comparison>> comparisons) {
  Constraints conditions;
  for (const auto &[value, op] : comparisons)
    conditions.require(value, op);
  return conditions;
}

/// The limit still holds after `iterations` iterations.
static Cases outlasts(Algebra &algebra, const Limit &limit, int iterations) {
  Polynomial later = algebra.at(limit.value, iterations);
  if (limit.op == Comparison::Geq)
    return {comparing({{later, Comparison::Geq}})};
  const Polynomial &now = limit.differences[0];
  Polynomial miss = algebra.divide({Division::Kind::Remainder, now, limit.differences[1]});
  return {comparing({{later, Comparison::Greater}, {now, Comparison::Greater}}),
          comparing({{later, Comparison::Less}, {now, Comparison::Less}}),
          comparing({{miss, Comparison::Neq}})};
}

/// A linear limit draws nearer, and is more than `iterations` iterations away.
static Cases approaches(Algebra &algebra, const Limit &limit, int iterations) {
  Polynomial later = algebra.at(limit.value, iterations);
  const Polynomial &step = limit.differences[1];
  if (limit.op == Comparison::Geq)
    return {comparing({{later, Comparison::Geq}, {step, Comparison::Less}})};
  return {comparing({{later, Comparison::Greater}, {step, Comparison::Less}}),
          comparing({{later, Comparison::Less}, {step, Comparison::Greater}})};
}

static Cases outlastAll(Algebra &algebra, ArrayRef<const Limit *> limits, int iterations) {
  Cases cases(1);
  for (const Limit *limit : limits)
    if (Cases more = both(cases, outlasts(algebra, *limit, iterations)); more.size() <= maxCases)
      cases = std::move(more);
  return cases;
}

// Where it can, it looks at the guard alone, as a short phase may come before a long one.
static Cases looksLong(Summarizer &summarizer, const Phase &phase, const Jump &jump,
                       int iterations) {
  Algebra &algebra = summarizer.algebra;
  std::vector<const Limit *> ofGuard;
  std::vector<const Limit *> all;
  bool guardEnds = false;
  for (const Limit &limit : phase.limits) {
    if (limit.origin != Origin::Range)
      all.push_back(&limit);
    if (limit.origin != Origin::Guard)
      continue;
    ofGuard.push_back(&limit);
    guardEnds = guardEnds || (limit.op == Comparison::Geq && limit.isLinear() &&
                              limit.differences[1].isConstant());
  }
  if (guardEnds)
    return outlastAll(algebra, ofGuard, iterations);

  Cases cases;
  if (ofGuard.size() == 1 && ofGuard[0]->isLinear()) {
    cases = both(Cases(1), approaches(algebra, *ofGuard[0], iterations));
    if (phase.limits.size() == 1 && !summarizer.options.countsGas)
      return cases;
  }
  Constraints start = jump.start;
  start.drop(Origin::Range);
  if (all.size() == ofGuard.size())
    start.drop(Origin::Body);
  std::ranges::move(both(outlastAll(algebra, all, iterations), {start}), std::back_inserter(cases));
  return cases;
}

/// Whether the matrix is known, and takes some vector past a word within 256 iterations.
static bool outgrowsWord(const LinearSystem &system) {
  if (!std::ranges::all_of(system.matrices, &Polynomial::isConstant))
    return false;
  size_t dimension = system.start.size();
  std::vector<Integer> power;
  power.reserve(system.matrices.size());
  for (const Polynomial &entry : system.matrices)
    power.push_back(entry.constantTerm().get_num());
  for (int iterations = 1; iterations <= 256; iterations *= 2) {
    if (!std::ranges::all_of(power, [](const Integer &entry) { return entry.fits_slong_p(); }))
      return true;
    std::vector<Integer> square(power.size());
    for (size_t entry = 0; entry < power.size(); ++entry)
      for (size_t i = 0; i < dimension; ++i)
        square[entry] +=
            power[entry / dimension * dimension + i] * power[i * dimension + entry % dimension];
    power = std::move(square);
  }
  return false;
}

static int iterationsFor(const LinearSystem &system) {
  int entries = static_cast<int>(system.start.size() * system.start.size());
  if (system.varies())
    return entries * iterationsPerVaryingEntry;
  if (outgrowsWord(system))
    return entries * iterationsPerGrowingEntry;
  return entries == 1 ? iterationsPerPower : entries * iterationsPerWordEntry;
}

/// Each iteration of a nest is itself a loop, and a deep nest of short loops is long.
static int discount(int iterations, unsigned depth) {
  return std::max(2, iterations >> std::min(2 * depth, 30U));
}

void addGate(Summarizer &summarizer, ArrayRef<const Phase *> phases, Plan &plan) {
  const SummaryOptions &options = summarizer.options;
  int iterations = options.countsGas || options.meaning.strict || plan.repeats
                       ? iterationsPerCall
                       : iterationsPerFormula;
  unsigned depth = 0;
  for (const Jump &jump : plan.jumps) {
    depth = std::max(depth, jump.iteration->depth);
    if (!jump.searched.empty() || options.meaning.intMode != IntMode::Exact)
      iterations = std::max(iterations, iterationsPerSearch);
    if (jump.system)
      iterations = std::max(iterations, iterationsFor(*jump.system));
  }
  plan.worthwhile = discount(iterations, depth);

  for (size_t i = 0; i < phases.size(); ++i)
    for (Constraints &conditions :
         looksLong(summarizer, *phases[i], plan.jumps[i], plan.worthwhile))
      if (std::ranges::find(plan.gate, conditions) == plan.gate.end())
        plan.gate.push_back(std::move(conditions));
}

} // namespace imp::transforms
