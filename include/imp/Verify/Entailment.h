// Deciding whether one assertion entails another. That is a claim about all states, so no run
// bears on it.
#pragma once

#include "imp/Verify/Verify.h"

namespace imp {

/// In every state where `premise` has a value and is true, so is `conclusion`. Both are read as
/// specifications. Each free variable, and each `old(x)`, has any value that --int allows; one that
/// only specifications have is any integer under 64-bit modes too.
struct Entailment {
  ExprId premise;
  ExprId conclusion;
};

struct EntailmentReport {
  Verdict verdict = Verdict::Unknown;
  /// If refuted: a state that breaks it, which has been evaluated.
  NamedState state;
  Breakdown breakdown;
};

/// A report for each.
std::vector<EntailmentReport> decideEntailments(const Program &program,
                                                ArrayRef<Entailment> entailments,
                                                const Meaning &meaning, const Deadline &deadline);

} // namespace imp
