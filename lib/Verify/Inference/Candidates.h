// Guessing invariants. A guess that some sample contradicts is dropped here, at little cost.
#pragma once

#include "Inference/Equations.h"
#include "Inference/Invariants.h"

namespace imp::verify {

/// For one loop, the best to show first: from nearby specifications, from its summary, fitted to
/// the samples, and from templates for bounds and residues.
std::vector<Term> guessInvariants(const Vocabulary &vocabulary, ArrayRef<Sample> samples,
                                  Summarizer &summarizer);

/// For two loops that run in step, from their joined samples.
std::vector<Term> guessRelations(const Vocabulary &first, const Vocabulary &second,
                                 ArrayRef<Sample> samples);

/// The claims of the program that bear on the loop, and variations of them.
struct Hints {
  std::vector<Term> stated;
  std::vector<Term> varied;
};
Hints findHints(const Vocabulary &vocabulary);

/// By cut, from Z3's Horn engine: linear formulas that rule out all the `failures`.
std::vector<std::vector<Term>> guessByHornClauses(const Invariants &known,
                                                  ArrayRef<Vocabulary> vocabularies,
                                                  ArrayRef<Term> failures, double seconds);

} // namespace imp::verify
