// Rewriting a program's outermost loops, so that they may run in step with another program's.
#pragma once

#include "imp/Core/Program.h"

namespace imp::verify {

enum class Reshaping : uint8_t {
  None,
  Peel,   ///< if b then (S; while b do S)
  Double, ///< while b do (S; if b then S)
};

/// It keeps the program's meaning. Each loop that it rewrites is synthetic, and keeps its origin.
core::Program reshape(core::Program program, Reshaping reshaping);

} // namespace imp::verify
