// Rewriting a program's loops, so that they can be compared with another program's.
#pragma once

#include "Symbolic/Lowered.h"

namespace imp::verify {

enum class Reshaping : uint8_t {
  None,
  Peel,   ///< if b then (S; while b do S)
  Double, ///< while b do (S; if b then S)
};

/// Makes each loop a function of its variables that is left through its guard alone: the prelude
/// goes into the body, and a jump out of the loop sets a flag. The clauses of loops no longer fit
/// then.
void closeLoops(core::Program &program);

/// Of the outermost loops. It keeps the program's meaning. Each loop that it rewrites is synthetic,
/// and keeps its origin.
Lowered reshape(Lowered program, Reshaping reshaping);

} // namespace imp::verify
