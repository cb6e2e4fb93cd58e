// Finding why steps come to an end.
#pragma once

#include "Solver/Solver.h"
#include "Termination/Transition.h"

namespace imp::verify {

/// Measures in lexicographic order. In every step one of them is not negative and falls, and
/// none before it rises.
struct Ranking {
  std::vector<Term> measures;
  /// What would break the argument, and has been shown impossible in the transition's context.
  Term failure;
  /// If given, a step of the argument is any run of this many steps that another follows.
  std::optional<unsigned> span;
};

/// The one check that proofs of termination rest on. The measures may be any terms.
std::optional<Ranking> checkRanking(const Transition &step, ArrayRef<Term> measures,
                                    Solver &solver);

/// A quick search, for measures that are likely or linear.
std::optional<Ranking> findRanking(const Transition &step, Solver &solver, const Budget &budget);

/// A slower search, for steps on which `findRanking` fails: piecewise, and over several steps.
std::optional<Ranking> solveForRanking(const Transition &step, Solver &solver,
                                       const Budget &budget);

} // namespace imp::verify
