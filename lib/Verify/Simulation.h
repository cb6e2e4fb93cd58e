// Loops that do the work of another program's loop at their own pace.
//
// Take a loop of one program as the leader. From any values of the variables that it changes, it
// has an outcome (its final values, or none) and, if it ends, a number of iterations left. A loop
// of the other program follows it if each of its iterations keeps that outcome and leaves fewer
// iterations, or no more in a last iteration. A follower then ends whenever the leader would, and
// leaves the outcome as it was.
#pragma once

#include "LoopPairs.h"

namespace imp::verify {

/// What holds because loops of `followers` follow those of `leaders`, where an iteration stands for
/// at most `pace` of the leader's. Nothing if none does, or if a loop reads. States must not be
/// partial.
Term simulationOf(const Execution &leaders, const Execution &followers, unsigned pace,
                  LoopReasoner &reasoner, const Budget &budget);

} // namespace imp::verify
