// Iteration counts as polynomials, which make an inner loop part of its outer loop's body.

#include "Solver.h"

#include <algorithm>

namespace imp {

/// Each `!=` doubles the number of spans.
static constexpr size_t maxSignChoices = 8;

// The value on iteration k is the sum of d[j] binomial(k, j). The ratio of binomial(k, j) to
// binomial(last, j) lies in [0, 1] and falls with j, so by Abel's summation the value is a
// weighted mean of the partial sums of d[j] binomial(last, j).
void requireThrough(Constraints &conditions, const Limit &limit, const Polynomial &last) {
  ArrayRef<Polynomial> differences = limit.differences;
  auto signOf = [&](size_t j) -> std::optional<int> {
    if (j < differences.size() && differences[j].isConstant())
      return sgn(differences[j].constantTerm());
    return std::nullopt;
  };
  Polynomial sum = differences[0];
  for (size_t j = 1; j < differences.size(); ++j) {
    sum = sum + differences[j] * binomial(last, j);
    bool followsFromNeighbour = signOf(j).value_or(-1) >= 0 || signOf(j + 1) == -1;
    if (!followsFromNeighbour)
      conditions.require(sum, Comparison::Geq, limit.origin);
  }
}

/// The limits with each `!=` turned into `>` or `<`, in every way.
static std::vector<std::vector<Limit>> chooseSigns(const std::vector<Limit> &limits) {
  std::vector<std::vector<Limit>> choices(1);
  for (const Limit &limit : limits) {
    if (limit.op == Comparison::Geq) {
      for (std::vector<Limit> &choice : choices)
        choice.push_back(limit);
      continue;
    }
    std::vector<std::vector<Limit>> longer;
    for (const std::vector<Limit> &choice : choices)
      for (int sign : {1, -1}) {
        if (longer.size() == maxSignChoices)
          break;
        Polynomial value = limit.value.scaled(sign) - 1;
        longer.emplace_back(choice).push_back(
            {value, Comparison::Geq, limit.origin, value.differences(iterationsSymbol)});
      }
    choices = std::move(longer);
  }
  return choices;
}

static Path spanUntil(Algebra &algebra, const Phase &phase, ArrayRef<Limit> limits,
                      const Limit &ending) {
  Path span{.conditions = phase.start,
            .reads = phase.iteration.reads,
            .depth = phase.iteration.depth + 1};
  for (const Limit &limit : limits)
    span.conditions.require(limit.differences[0], Comparison::Geq, limit.origin);
  span.conditions.require(ending.differences[1], Comparison::Less);
  if (!span.isPossible())
    return span;
  Polynomial last =
      algebra.divide({Division::Kind::Count, ending.differences[0], -ending.differences[1]});
  // Of limits that end the phase together the first is taken, so that spans do not overlap.
  for (const Limit &limit : limits)
    if (&limit != &ending)
      requireThrough(span.conditions, limit,
                     &limit < &ending && limit.isCountable() ? last + 1 : last);
  span.conditions.require(algebra.at(ending.value, last + 1), Comparison::Less, Origin::Fact);
  for (const auto &[symbol, value] : phase.after)
    span.assign(symbol, algebra.at(value, last + 1));
  span.system = phase.system;
  if (span.system)
    span.system->forEachParameter([&](Polynomial &p) { p = algebra.at(p, last + 1); });
  span.skipsLoop = phase.iteration.skipsLoop && ending.origin == Origin::Guard;
  return span;
}

/// Whether one run of its system can go on where another stopped.
static bool canResume(const Algebra &algebra, const Phase &phase) {
  auto isOutside = [&](Symbol symbol) { return !phase.system->outcome.contains(symbol); };
  return !phase.system->varies() && phase.delay == 0 &&
         !phase.system->outcome.contains(gasSymbol) &&
         std::ranges::none_of(phase.system->start, [&](const Polynomial &entry) {
           return algebra.mentions(entry, isOutside);
         });
}

std::vector<Path> spansOfPhase(Algebra &algebra, const Phase &phase) {
  std::vector<Path> spans;
  if (phase.cycle > 0 || (phase.system && !canResume(algebra, phase)))
    return spans;
  for (const std::vector<Limit> &limits : chooseSigns(phase.limits))
    for (const Limit &ending : limits)
      if (ending.isCountable())
        if (Path span = spanUntil(algebra, phase, limits, ending); span.isPossible())
          spans.push_back(std::move(span));
  return spans;
}

} // namespace imp
