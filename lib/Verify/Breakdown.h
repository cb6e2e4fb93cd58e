// Showing why a claim fails in a state: the values of its parts, by the reference interpreter.
#pragma once

#include "Runs/Runner.h"

#include "imp/Verify/Entailment.h"

namespace imp::verify {

/// Of what a run has shown to fail.
Breakdown breakDown(const Subject &subject, const RunResult &failure);

/// Nothing unless the premise is true in the state, and the conclusion is false or has no value.
std::optional<Breakdown> breakDown(const Subject &subject, const Entailment &entailment,
                                   const Configuration &state);

} // namespace imp::verify
