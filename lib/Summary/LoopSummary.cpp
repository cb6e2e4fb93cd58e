#include "imp/Summary/LoopSummary.h"

#include "PathFinder.h"
#include "Solver.h"

#include "imp/Core/Walk.h"

#include <algorithm>

namespace imp {

/// The terms that one loop may handle, which keeps the pass linear in the program.
static constexpr int64_t workPerLoop = 300'000;

void Summarizer::analyseLoopsIn(ArrayRef<core::Stmt> statements) {
  for (const core::Stmt &stmt : statements)
    if (const auto *loop = stmt.as<core::Loop>())
      analyse(*loop);
    else
      forEachBlock(stmt, [&](const core::Block &block) { analyseLoopsIn(block); });
}

static LoopSummary summarizeIterations(Summarizer &summarizer, const core::Loop &loop) {
  PathFinder finder(summarizer);
  Paths iterations = finder.iterationsOf(loop);
  LoopSummary summary{.obstacle = finder.obstacle};
  Paths loose;
  std::string obstacle;
  for (Path &iteration : iterations) {
    if (!compose(summarizer.algebra, iteration, {.conditions = iteration.conditions})
             .isPossible()) {
      summary.steps.push_back(iteration);
      loose.push_back(std::move(iteration));
      continue;
    }
    std::variant<Phase, std::string> solution = solve(summarizer, iteration);
    if (auto *phase = std::get_if<Phase>(&solution)) {
      if (phase->delay > 0)
        summary.steps.push_back(std::move(iteration));
      summary.phases.push_back(std::move(*phase));
    } else {
      obstacle = obstacle.empty() ? std::get<std::string>(solution) : obstacle;
      loose.push_back(std::move(iteration));
    }
  }
  for (Paths *paths : {&loose, &summary.steps})
    std::erase_if(*paths, [](const Path &path) { return path.system.has_value(); });
  if (std::vector<Phase> cycles = findCycles(summarizer, loose); !cycles.empty()) {
    std::ranges::move(cycles, std::back_inserter(summary.phases));
    summary.steps = std::move(loose);
  } else if (summary.obstacle.empty()) {
    summary.obstacle = obstacle;
  }
  if (summary.obstacle.empty() && finder.metSystem &&
      std::ranges::none_of(summary.phases,
                           [](const Phase &phase) { return phase.system.has_value(); }))
    summary.obstacle = innerNotPolynomial;
  // Phases in which an inner loop does nothing are not worth their code alone.
  if (!summary.obstacle.empty() && std::ranges::all_of(summary.phases, [](const Phase &phase) {
        return phase.iteration.skipsLoop;
      }))
    summary.phases.clear();
  if (summary.phases.empty())
    summary.steps.clear();
  if (summary.phases.empty() && summary.obstacle.empty())
    summary.obstacle = summarizer.algebra.spend(0)
                           ? "no path through it can be taken many times running"
                           : tooLarge;
  return summary;
}

Summarizer::Analysis &Summarizer::analyse(const core::Loop &loop) {
  if (auto found = analyses.find(&loop); found != analyses.end())
    return found->second;
  analyseLoopsIn(loop.body);
  algebra.allow(workPerLoop);
  Analysis &analysis = analyses[&loop] = {summarizeIterations(*this, loop), std::nullopt};
  algebra.allow(INT64_MAX);
  return analysis;
}

const std::vector<Path> &Summarizer::spansOf(const core::Loop &loop) {
  auto &[summary, spans] = analyse(loop);
  if (spans)
    return *spans;
  spans.emplace();
  for (const Phase &phase : summary.phases)
    std::ranges::move(spansOfPhase(algebra, phase), std::back_inserter(*spans));
  if (!spans->empty())
    std::ranges::copy(summary.steps, std::back_inserter(*spans));
  for (Path &span : *spans)
    span.conditions.relabel(Origin::Guard, Origin::Body);
  return *spans;
}

std::vector<Path> Summarizer::pathsOf(ArrayRef<core::Stmt> statements) {
  analyseLoopsIn(statements);
  algebra.allow(workPerLoop);
  Paths paths = PathFinder(*this).run(statements, Paths(1));
  algebra.allow(INT64_MAX);
  std::erase_if(paths, [](const Path &path) { return path.system.has_value(); });
  for (Path &path : paths)
    path.conditions.drop(Origin::Fact);
  return paths;
}

// A variable's value at the iteration when some counter is zero is the same from every iteration.
std::vector<Polynomial> conservedQuantities(Algebra &algebra, const Phase &phase) {
  auto isResult = [](Symbol symbol) { return symbol.kind == Symbol::Kind::Result; };
  std::vector<Polynomial> quantities;
  for (const auto &[counter, course] : phase.after) {
    Polynomial step = phase.iteration.valueOf(counter) - counter;
    if (counter == gasSymbol || step.isZero() ||
        algebra.substitute(step, phase.iteration.values) != step)
      continue;
    for (const auto &[symbol, value] : phase.after) {
      if (symbol == counter || symbol == gasSymbol || algebra.dividesIterations(value) ||
          algebra.mentions(value, isResult))
        continue;
      // That iteration is -counter / step, so a power of the step clears the fractions.
      Polynomial quantity;
      for (auto [power, term] : value.collect([](Symbol s) { return s == iterationsSymbol; })) {
        for (size_t i = 0; i < value.degreeIn(iterationsSymbol); ++i)
          term = term * (i < power.size() ? -Polynomial(counter) : step);
        quantity = quantity + term;
      }
      quantity = quantity.scaled(quantity.denominator());
      bool isNew = std::ranges::none_of(
          quantities, [&](const Polynomial &old) { return old == quantity || old == -quantity; });
      if (isNew &&
          algebra.mentions(quantity, [symbol = symbol](Symbol s) { return s == symbol; }) &&
          algebra.substitute(quantity, phase.iteration.values) == quantity)
        quantities.push_back(std::move(quantity));
    }
  }
  return quantities;
}

} // namespace imp
