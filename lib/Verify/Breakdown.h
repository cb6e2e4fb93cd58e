// Showing why a claim fails in a state: the values of its parts, by the reference interpreter.
#pragma once

#include "Runs/Runner.h"

#include "imp/Verify/Verify.h"

namespace imp::verify {

/// Where a claim is looked at.
struct ClaimState {
  State now;
  State old;
  /// For a measure: the state in which the iteration started.
  State iterationStart;
};

/// Of what a run has shown to fail.
Breakdown breakDown(const Program &program, const Violation &violation, const ClaimState &states,
                    const Meaning &meaning, Terms &terms, Solver &solver);

/// Nothing unless the premise of the clause at `range` is true there, and the clause is false or
/// has no value.
std::optional<Breakdown> breakDownEntailment(const Program &program, SourceRange range,
                                             const ClaimState &states, const Meaning &meaning,
                                             Terms &terms, Solver &solver);

} // namespace imp::verify
