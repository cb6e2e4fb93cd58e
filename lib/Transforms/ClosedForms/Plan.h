// Chooses what to compile of a loop's summary, and the test that keeps short runs away from it.
#pragma once

#include "imp/Summary/LoopSummary.h"

namespace imp::transforms {

/// When `applies` holds, a limit allows `iterations` iterations and no more.
struct IterationCount {
  Constraints applies;
  Polynomial iterations;
};

/// For a linear limit that holds on iteration 0.
IterationCount countOf(Algebra &algebra, const Limit &limit);

/// A phase or a step, ready to be written. The gas symbol now stands for the gas that is left.
struct Jump {
  const Path *iteration = nullptr;
  bool isStep = false;
  Constraints start;
  /// Those that always apply come first.
  std::vector<IterationCount> counts;
  /// Limits that no division solves. The iterations that keep them are found by bisection.
  std::vector<Limit> searched;
  Substitution after;
  std::optional<LinearSystem> system;
  Polynomial gas;
  /// What a bound on gas amounts to. There is none if the gas comes out of the system.
  std::optional<Limit> gasLimit;
  std::optional<IterationCount> gasCount;

  bool isAlwaysCounted() const { return !counts.empty() && counts[0].applies == Constraints(); }
  bool searchesForGas() const { return gasLimit && !gasCount; }
};

struct Plan {
  /// Empty if the loop is left alone.
  std::vector<Jump> jumps;
  /// Whether one jump may lead to another.
  bool repeats = false;
  /// The iterations that pay for one jump.
  int worthwhile = 0;
  /// How many short jumps in a row show that the phases change too often to be worth following.
  int patience = 8;
  /// Jumps are tried if any of these holds. It decides speed alone, never the answer.
  std::vector<Constraints> gate;
  std::string obstacle;
};

Plan makePlan(Summarizer &summarizer, const LoopSummary &summary);

/// Sets `worthwhile` and `gate`, for the phases that the plan's jumps were made from.
void addGate(Summarizer &summarizer, ArrayRef<const Phase *> phases, Plan &plan);

} // namespace imp::transforms
