// Finds the phase that repeats one path: the closed forms of its variables, and its limits.
#pragma once

#include "imp/Summary/LoopSummary.h"

namespace imp {

/// The phase, or why there is none.
std::variant<Phase, std::string> solve(Summarizer &summarizer, const Path &iteration);

/// Phases that repeat a cycle of these paths, none of which has a phase of its own.
std::vector<Phase> findCycles(Summarizer &summarizer, ArrayRef<Path> iterations);

/// The variables of one iteration, sorted by how they change.
struct Motion {
  const Path &iteration;
  /// Polynomials in iterationsSymbol: the values before each iteration.
  Substitution solved;
  /// The rest of those that change, and whose value before an iteration matters.
  std::set<Symbol> recurrent;
};

/// A system whose vector begins with the recurrent variables, in their order.
std::optional<LinearSystem> findLinearSystem(Algebra &algebra, const Motion &motion);

/// Whether the rest of an iteration leaves the system of its inner loop as it is, and makes no use
/// of it.
bool isSystemUndisturbed(const Algebra &algebra, const Path &iteration);

/// For a condition on recurrent variables, conditions on the others that make it hold on every
/// iteration if it holds on the first. Those for the first iteration alone are added to `start`.
std::optional<Constraints> proveByInduction(Algebra &algebra, const Motion &motion,
                                            const Constraint &condition, Constraints &start);

/// The paths that run a phase until one of its limits ends it.
std::vector<Path> spansOfPhase(Algebra &algebra, const Phase &phase);

} // namespace imp
