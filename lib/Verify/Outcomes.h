// How two executions from one initial state end, as formulas.
#pragma once

#include "LoopPairs.h"

namespace imp::verify {

/// That both end with the same values of the observed variables, if they end.
Term sameState(const ExecutionPair &pair, ArrayRef<std::string> observed, InitialState &initial);

/// That one ends and the other does not, or that they end differently. Where streams are followed,
/// that takes in what they print and read.
Term differenceOf(const ExecutionPair &pair, Term sameState, bool hasStreams);

/// That one side ends in a state that no choices lead the other to. Streams must not be followed,
/// and no run of the other may be unfinished.
Term unmatchedEnding(const ExecutionPair &pair, size_t side, Term sameState);

} // namespace imp::verify
