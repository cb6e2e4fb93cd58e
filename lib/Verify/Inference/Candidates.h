// Guessing invariants. A guess that some sample contradicts is dropped here, at little cost.
#pragma once

#include "Inference/Equations.h"
#include "Inference/Invariants.h"

namespace imp::verify {

/// Every candidate slows the checking of all others, so they are tried in growing sets.
using Tiers = std::array<std::vector<Term>, 3>;

/// For one loop, the best to show first: from nearby specifications, from its summary, fitted to
/// the samples, and from templates for bounds and residues. Each tier includes those before it.
Tiers guessInvariants(const Vocabulary &vocabulary, ArrayRef<Sample> samples);

/// One tier of each loop's guesses.
std::vector<std::vector<Term>> tierOf(ArrayRef<Tiers> guesses, size_t tier);

/// By site, for loops with phases: equations, bounds and residues, each under the conditions of the
/// phases where it holds. The first tier has as few conditions as the samples allow, the second has
/// them all, and the third adds the `usual` guesses. Nothing if no loop has phases.
std::vector<Tiers> guessPhases(ArrayRef<Vocabulary> vocabularies, ArrayRef<Tiers> usual,
                               Runner &runner, const InputGenerator &generator,
                               const Deadline &deadline);

/// For two loops that run in step, from their joined samples.
std::vector<Term> guessRelations(const Vocabulary &first, const Vocabulary &second,
                                 ArrayRef<Sample> samples);

/// The claims of the program that bear on the loop, and variations of them.
struct Hints {
  std::vector<Term> stated;
  std::vector<Term> varied;
  /// Invariants of well-known algorithms that the claims call to mind.
  std::vector<Term> classic;
};
Hints findHints(const Vocabulary &vocabulary);

/// Claims about ranges of an array that all samples bear out, the widest of each kind.
std::vector<Term> guessSweeps(const Vocabulary &vocabulary, const Hints &hints,
                              ArrayRef<Sample> samples);

/// Equations that all samples bear out, between the variables and the functions that claims apply.
std::vector<Term> guessApplications(const Vocabulary &vocabulary, const Hints &hints,
                                    ArrayRef<Sample> samples);

/// Facts from before the loop that are likely to hold all through it.
std::vector<Term> guessFrame(const Invariants &known, const Vocabulary &vocabulary);

/// By cut, from Z3's Horn engine: linear formulas that rule out all the `failures`.
std::vector<std::vector<Term>> guessByHornClauses(const Invariants &known,
                                                  ArrayRef<Vocabulary> vocabularies,
                                                  ArrayRef<Term> failures, double seconds);

} // namespace imp::verify
