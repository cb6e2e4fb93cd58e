// A plan as a user reads it: each phase as a conditional, without gas, ranges or the gate.

#include "StmtBuilder.h"

#include "imp/Core/Printer.h"

#include "llvm/ADT/StringExtras.h"

#include <algorithm>

namespace imp::transforms {

static std::string describeJump(Algebra &algebra, const StmtBuilder &b, const Jump &jump) {
  const core::Program &program = b.scratch.program;
  bool searches = std::ranges::any_of(
      jump.searched, [](const Limit &limit) { return limit.origin != Origin::Range; });

  // A simple count is written in place of k, unless that makes the formulas longer.
  Substitution values = jump.after;
  bool showsCount = !jump.isStep;
  if (jump.counts.size() == 1 && jump.isAlwaysCounted() && !searches && !jump.system) {
    size_t sizeWithCount = algebra.sizeOf(jump.counts[0].iterations) + 1;
    size_t size = 0;
    for (auto &[symbol, value] : values) {
      sizeWithCount += algebra.sizeOf(value);
      value = algebra.at(value, jump.counts[0].iterations);
      size +=
          value.isOversized() ? Polynomial::maxTerms * Polynomial::maxTerms : algebra.sizeOf(value);
    }
    showsCount = size > sizeWithCount;
    if (showsCount)
      values = jump.after;
  }

  std::vector<Binding> closed;
  std::vector<Binding> repeated;
  for (const auto &[symbol, value] : values)
    if (jump.system && jump.system->update.contains(symbol))
      repeated.push_back({symbol.variable(), b.value(jump.system->update.at(symbol))});
    else if (!algebra.mentions(value, [](Symbol s) { return s.kind == Symbol::Kind::Result; }))
      closed.push_back({symbol.variable(), b.value(value)});

  const std::string iterations = program[b.iterations].name;
  std::vector<std::string> parts;
  if (showsCount && !jump.counts.empty())
    parts.push_back(toString(program, b.countIterations(jump.counts)));
  if (!closed.empty() || parts.empty())
    parts.push_back(closed.empty() ? "skip" : toString(program, b.assign(closed)));
  std::string text = llvm::join(parts, "; ");
  if (!repeated.empty())
    text += " /* and " + toString(program, b.assign(repeated)) + ", " +
            toString(program, b.value(jump.system->steps)) + " times, by " +
            (jump.system->varies() ? "balanced splitting */" : "repeated squaring */");
  if (searches)
    text += " /* " + iterations + " is found by bisection */";
  else if (showsCount && jump.counts.empty())
    text += " /* for as many turns " + iterations + " as gas and range allow */";

  Constraints start = jump.start;
  start.drop(Origin::Range);
  return "if " + toString(program, b.formula(start)) + " then " + text + " fi";
}

std::string describe(Summarizer &summarizer, const StmtBuilder &builder, const Plan &plan) {
  std::vector<std::string> phases;
  phases.reserve(plan.jumps.size());
  for (const Jump &jump : plan.jumps)
    phases.push_back(describeJump(summarizer.algebra, builder, jump));
  std::string text = llvm::join(phases, "; ");
  return plan.obstacle.empty() ? text : text + " /* other turns are run: " + plan.obstacle + " */";
}

} // namespace imp::transforms
