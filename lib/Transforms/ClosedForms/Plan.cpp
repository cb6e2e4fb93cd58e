#include "Plan.h"

#include <algorithm>

namespace imp::transforms {

/// The operations written for one loop, which LLVM then has to compile.
static constexpr size_t maxCodeSize = 3000;

IterationCount countOf(Algebra &algebra, const Limit &limit) {
  const Polynomial &first = limit.differences[0];
  const Polynomial &step = limit.differences[1];
  IterationCount count;
  if (limit.op == Comparison::Geq) {
    count.applies.require(step, Comparison::Less);
    count.iterations = algebra.divide({Division::Kind::Count, first - step, -step});
  } else {
    count.applies.require(step, Comparison::Neq);
    count.applies.require(algebra.divide({Division::Kind::Remainder, first, step}), Comparison::Eq);
    count.iterations = step.isConstant() && step.constantTerm() < 0
                           ? algebra.divide({Division::Kind::Quotient, first, -step})
                           : algebra.divide({Division::Kind::Quotient, -first, step});
    count.applies.require(count.iterations, Comparison::Greater);
  }
  return count;
}

/// Leaves out that a variable fits 64 bits on entry.
static Constraints withoutEntryRanges(const Constraints &conditions) {
  Constraints rest;
  for (const Constraint &condition : conditions.items()) {
    std::optional<Symbol> symbol = condition.form.asSymbol();
    bool isGiven = condition.origin == Origin::Range && symbol &&
                   symbol->kind == Symbol::Kind::Variable &&
                   ((condition.op == Comparison::Geq && condition.bound <= INT64_MIN) ||
                    (condition.op == Comparison::Leq && condition.bound >= INT64_MAX));
    if (!isGiven)
      rest.require(condition);
  }
  return rest;
}

static void takeValues(Algebra &algebra, const Substitution &values, Jump &jump) {
  const Substitution fromZero{{gasSymbol, 0}};
  for (const auto &[symbol, value] : values)
    if (symbol == gasSymbol)
      jump.gas = algebra.substitute(value, fromZero);
    else if (value.asSymbol() != symbol)
      jump.after.emplace(symbol, value);
  if (jump.system)
    for (Polynomial &entry : jump.system->start)
      entry = algebra.substitute(entry, fromZero);
  if (jump.gas.isZero() ||
      algebra.mentions(jump.gas, [](Symbol s) { return s.kind == Symbol::Kind::Result; }))
    return;
  Polynomial spare = Polynomial(gasSymbol) - algebra.at(jump.gas, Polynomial(iterationsSymbol) + 1);
  jump.gasLimit = {spare, Comparison::Geq, Origin::Body, spare.differences(iterationsSymbol)};
  if (!jump.gasLimit->isLinear())
    return;
  IterationCount count = countOf(algebra, *jump.gasLimit);
  count.applies.require(gasSymbol, Comparison::Geq);
  if (!count.iterations.isOversized())
    jump.gasCount = std::move(count);
}

static Jump jumpOf(Algebra &algebra, const Path &step) {
  Jump jump{.iteration = &step, .isStep = true, .start = withoutEntryRanges(step.conditions)};
  takeValues(algebra, step.values, jump);
  return jump;
}

static Jump jumpOf(Algebra &algebra, const Phase &phase) {
  Jump jump{.iteration = &phase.iteration,
            .start = withoutEntryRanges(phase.start),
            .system = phase.system};
  takeValues(algebra, phase.after, jump);
  for (const Limit &limit : phase.limits) {
    if (!limit.isCountable()) {
      jump.searched.push_back(limit);
      continue;
    }
    IterationCount count = countOf(algebra, limit);
    Constraints both = jump.start;
    both.requireAll(count.applies);
    if (count.iterations.isOversized())
      jump.start.refute();
    // If nothing else could end the phase, there is no jump unless this does.
    else if (phase.limits.size() == 1 && !jump.gasLimit)
      jump.start = both;
    if (both == jump.start)
      count.applies = {};
    auto place = both == jump.start ? jump.counts.begin() : jump.counts.end();
    jump.counts.insert(place, std::move(count));
  }
  return jump;
}

/// The size of a jump's code, or more than the bound if it cannot be written.
static size_t sizeOf(const Algebra &algebra, const Jump &jump) {
  size_t size = jump.start.isPossible() ? 0 : maxCodeSize + 1;
  auto add = [&](const Polynomial &p) {
    size += p.isOversized() ? maxCodeSize + 1 : algebra.sizeOf(p);
  };
  for (const Constraint &condition : jump.start.items())
    add(condition.form);
  for (const IterationCount &count : jump.counts)
    add(count.iterations);
  for (const Limit &limit : jump.searched)
    std::ranges::for_each(limit.differences, add);
  if (jump.gasLimit)
    std::ranges::for_each(jump.gasLimit->differences, add);
  for (const auto &[symbol, value] : jump.after)
    add(value);
  if (jump.system) {
    std::ranges::for_each(jump.system->matrices, add);
    add(jump.system->steps - jump.system->lag);
  }
  add(jump.gas);
  return size;
}

Plan makePlan(Summarizer &summarizer, const LoopSummary &summary) {
  Algebra &algebra = summarizer.algebra;
  Plan plan{.obstacle = summary.obstacle};
  size_t room = maxCodeSize;
  auto add = [&](Jump jump) {
    size_t size = sizeOf(algebra, jump);
    if (size > room) {
      plan.obstacle = tooLarge;
      return false;
    }
    room -= size;
    plan.repeats = plan.repeats || jump.isStep || !jump.searched.empty();
    plan.jumps.push_back(std::move(jump));
    return true;
  };

  // The phases in which every inner loop runs are the long ones, so they get room first.
  std::vector<const Phase *> candidates;
  candidates.reserve(summary.phases.size());
  for (bool skipsLoop : {false, true})
    for (const Phase &phase : summary.phases)
      if (phase.iteration.skipsLoop == skipsLoop)
        candidates.push_back(&phase);
  std::vector<const Phase *> phases;
  for (const Phase *phase : candidates) {
    Jump jump = jumpOf(algebra, *phase);
    if (phase->limits.empty() && !jump.gasLimit)
      plan.obstacle = plan.obstacle.empty() ? "nothing that it changes can end it" : plan.obstacle;
    else if (add(std::move(jump)))
      phases.push_back(phase);
  }

  auto leadsTo = [&](const Path &iteration, const Path &next) {
    return next.conditions != iteration.conditions &&
           compose(algebra, iteration, {.conditions = next.conditions}).isPossible();
  };
  unsigned longestCycle = 0;
  for (const Phase *phase : phases) {
    for (const Phase *next : phases)
      plan.repeats = plan.repeats || leadsTo(phase->iteration, next->iteration);
    longestCycle = std::max(longestCycle, phase->cycle);
  }
  plan.patience += 2 * static_cast<int>(longestCycle);
  // A step is of use only on the way to a phase.
  std::vector<bool> isTaken(summary.steps.size());
  for (size_t next = 0; next < plan.jumps.size(); ++next)
    for (size_t i = 0; i < summary.steps.size(); ++i)
      if (!isTaken[i] && leadsTo(summary.steps[i], *plan.jumps[next].iteration)) {
        isTaken[i] = true;
        add(jumpOf(algebra, summary.steps[i]));
      }
  if (!phases.empty())
    addGate(summarizer, phases, plan);
  return plan;
}

} // namespace imp::transforms
