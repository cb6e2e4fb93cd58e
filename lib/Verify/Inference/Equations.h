// Polynomial equations that may be invariants: fitted to runs, or read off a loop's summary.
#pragma once

#include "Inference/Vocabulary.h"
#include "Runs/Samples.h"

namespace imp::verify {

struct Summand {
  Integer coefficient;
  std::vector<Term> factors;
};

/// That the summands add up to zero, arranged for reading: solved for the last of `subjects`
/// that occurs in one linear summand only, and without minus signs where that can be.
Term equationOf(Terms &terms, ArrayRef<Summand> summands, ArrayRef<Term> subjects);

struct FitLimits {
  unsigned degree;
  size_t monomials;
  /// Those above 2^40, which a large threshold brings into the equations of a phase.
  bool allowsLargeCoefficients = false;
};

/// Equations of low degree that hold in all samples, none a multiple of another. Later symbols
/// are expressed by earlier ones.
std::vector<Term> fitEquations(ArrayRef<Term> symbols, ArrayRef<const Sample *> samples,
                               const FitLimits &limits);

/// That each quantity which the loop's summary conserves is as it was before the loop.
std::vector<Term> summaryEquations(const Vocabulary &vocabulary);

} // namespace imp::verify
