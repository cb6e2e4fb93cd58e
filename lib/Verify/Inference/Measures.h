// Finding why a loop ends.
#pragma once

#include "Inference/Invariants.h"
#include "Inference/Vocabulary.h"

namespace imp::verify {

/// Measures in lexicographic order. In every iteration one of them is not negative and falls, and
/// none before it rises.
struct Ranking {
  std::vector<Term> measures;
  /// An iteration that they fail to account for, which has been shown impossible.
  Term failure;
};

/// The terms that the loop's guard suggests, each not negative while its comparison holds.
std::vector<Term> guardMeasures(const Vocabulary &vocabulary);

/// A ranking, made of likely measures, for the iterations of `cut` in which `condition` holds.
std::optional<Ranking> findRanking(const Invariants &known, const Cut &cut,
                                   const Vocabulary &vocabulary, Term condition);

/// A slower search for one linear measure with any small coefficients.
std::optional<Ranking> solveForMeasure(const Invariants &known, const Cut &cut,
                                       const Vocabulary &vocabulary);

} // namespace imp::verify
