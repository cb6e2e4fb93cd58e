// Decides which assumptions about a loop's variables earn a version of their own.
#include "Planning.h"

namespace imp::native {
namespace {

Interval allValues(const WordVariable &variable) {
  return variable.isExact ? Interval::plainWords() : Interval::words();
}

/// A guess at a variable's value before the first turn.
Interval guess(const WordVariable &variable, std::optional<InitialValue> initial, unsigned bits) {
  if (initial && initial->isFixed)
    return Interval::only(initial->value);
  if (bits == 64 || !variable.isLive)
    return allValues(variable);
  if (!initial)
    return Interval::unsignedBits(bits);
  return hull(Interval::only(initial->value), {1, Interval::unsignedBits(bits).high});
}

std::optional<WordPlan> makeVersion(WordPlan plan, unsigned bits, const Shapes &shapes,
                                    const PlanOptions &options) {
  plan.bits = bits;
  Facts entry;
  for (const WordVariable &variable : plan.variables)
    entry.ranges.push_back(
        guess(variable, shapes.initialValue(plan.loop.origin, variable.id), bits));
  // A run may come in on any turn, so the tests allow whatever the guesses lead to.
  if (bits < 64)
    entry = findInvariant(plan.loop, entry);
  for (size_t i = 0; i < plan.variables.size(); ++i) {
    WordVariable &variable = plan.variables[i];
    variable.entry =
        variable.isLive ? meet(entry.ranges[i], allValues(variable)) : allValues(variable);
    if (variable.entry.isEmpty() || (variable.isScratch && variable.isLive))
      return std::nullopt;
    entry.ranges[i] = variable.entry;
  }
  if (!analyseLoop(plan.loop, entry))
    return std::nullopt;
  // The caller makes the outermost loop's tests, so that it can try the next version.
  for (const RangeTest &test : std::exchange(plan.loop.tests, {}))
    plan.variables[test.local].entry = test.range;
  chooseStrategies(plan, options);
  return plan;
}

/// What a version spends beyond plain arithmetic, with inner loops counting for more.
struct Cost {
  double overhead = 0;
  unsigned checkedInnerLoops = 0;
  unsigned halfWordLoops = 0;
};

/// Gives the number of checks outside inner loops.
unsigned addCost(const Step &step, double weight, Cost &cost) {
  constexpr double turns = 16;
  if (!step.isReached)
    return 0;
  weight *= step.kind == Step::Kind::Loop ? turns : 1;
  unsigned checks = 0;
  forEachOwnTerms(step, [&](const Terms &terms) {
    for (const Term &term : terms) {
      checks += hasCheck(terms, term, step.meaning);
      cost.overhead += weight * hasCheck(terms, term, step.meaning);
      if (!term.divides())
        continue;
      Interval operands = hull(terms[term.left].range, terms[term.right].range);
      cost.overhead += weight * ((operands.low < 0) + (operands.high > UINT32_MAX));
    }
  });
  for (const Step &inner : step.steps)
    checks += addCost(inner, weight, cost);
  if (step.kind != Step::Kind::Loop)
    return checks;
  cost.halfWordLoops += !step.halfWordSums.empty();
  cost.checkedInnerLoops += isInnermost(step) && checks > 0;
  return 0;
}

Cost costOf(const WordPlan &plan) {
  Cost cost;
  addCost(plan.loop, 1, cost);
  return cost;
}

/// Whether some inner loop would compute on 32 bits if its values were smaller.
bool wantsHalfWords(const WordPlan &plan) {
  bool found = false;
  forEachStep(plan.loop.steps[0], [&](const Step &step) {
    found |= step.halfWordSums.empty() && mayUseHalfWords(step);
  });
  return found;
}

} // namespace

std::vector<WordPlan> planWordVersions(const Program &program, StmtId loop, const Shapes &shapes,
                                       const PlanOptions &options) {
  std::vector<WordPlan> versions;
  WordPlan outline = outlinePlan(program, loop, options);
  if (outline.loop.kind != Step::Kind::Loop)
    return versions;
  std::optional<WordPlan> full = makeVersion(outline, 64, shapes, options);
  if (!full)
    return versions;
  Cost best = costOf(*full);
  versions.push_back(std::move(*full));

  // Squares of 31 bits and cubes of 20 fit a word, with room for a sum. Far fewer runs suit the
  // second, so it must do more to earn its place: clear an inner loop of checks.
  for (unsigned bits : {31, 20}) {
    if (!options.narrows || (bits == 31 ? best.overhead : best.checkedInnerLoops) == 0)
      continue;
    std::optional<WordPlan> narrow = makeVersion(outline, bits, shapes, options);
    Cost cost = narrow ? costOf(*narrow) : best;
    if (cost.checkedInnerLoops < best.checkedInnerLoops ||
        (bits == 31 && cost.overhead < 0.85 * best.overhead)) {
      best = cost;
      versions.insert(versions.begin(), std::move(*narrow));
    }
  }
  if (!options.narrows || !wantsHalfWords(versions.front()))
    return versions;
  // Likewise for a half word. Such inputs make a long run only in a nest.
  for (unsigned bits : {15, 14, 12, 9}) {
    std::optional<WordPlan> narrow = makeVersion(outline, bits, shapes, options);
    if (narrow && !wantsHalfWords(*narrow)) {
      if (costOf(*narrow).halfWordLoops > best.halfWordLoops)
        versions.insert(versions.begin(), std::move(*narrow));
      break;
    }
  }
  return versions;
}

} // namespace imp::native
