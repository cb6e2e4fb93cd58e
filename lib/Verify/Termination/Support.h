// Guessing the invariants that measures tend to need. They come from the code and not from runs,
// of which a loop with a narrow precondition or a deep nest shows too few.
#pragma once

#include "Inference/Invariants.h"
#include "Inference/Vocabulary.h"

namespace imp::verify {

/// Candidates for `cut`: the linear bounds that hold on entry, the sums that no iteration raises,
/// and that a loop which is skipped changes nothing. The vocabulary has `Wording::Any`.
std::vector<Term> guessSupport(const Invariants &known, const Cut &cut,
                               const Vocabulary &vocabulary, double seconds);

} // namespace imp::verify
