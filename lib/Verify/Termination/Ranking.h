// Finding why steps come to an end.
#pragma once

#include "Solver/Solver.h"
#include "Termination/Transition.h"

namespace imp::verify {

/// Measures in lexicographic order. In every step one of them is not negative and falls, and
/// none before it rises.
struct Ranking {
  std::vector<Term> measures;
  /// A step that they fail to account for, which has been shown impossible in its context.
  Term failure;
};

/// The terms that comparisons suggest, each not negative while its comparison holds.
std::vector<Term> measuresOf(ArrayRef<Term> literals);

/// A quick search among likely measures.
std::optional<Ranking> findRanking(const Transition &step, Solver &solver, const Budget &budget);

/// A slower search that solves for measures, for steps on which `findRanking` fails.
std::optional<Ranking> solveForRanking(const Transition &step, Solver &solver,
                                       const Budget &budget);

} // namespace imp::verify
