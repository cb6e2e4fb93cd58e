// The small-step machine's arithmetic. It shares none with the interpreter's.
#pragma once

#include "imp/Semantics/Interpreter.h"

namespace imp::small_step {

using Number = std::variant<Integer, StopKind>;

/// Brings an exact result into the range that --int allows.
Number confine(Integer value, const Meaning &meaning);
/// Truth values are 0 and 1.
Number apply(BinaryOp op, const Integer &a, const Integer &b, const Meaning &meaning);
Number factorial(const Integer &n, const Meaning &meaning);

} // namespace imp::small_step
