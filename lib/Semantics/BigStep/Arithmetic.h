// The reference interpreter's operators, on GMP's integers.
#pragma once

#include "imp/Semantics/Interpreter.h"

namespace imp {

/// Holds a result to the chosen integers, or says why it cannot be.
std::optional<StopKind> confine(Integer &value, const Meaning &meaning);

/// Sets `left` to `left op right`, or says why that has no value.
std::optional<StopKind> calculate(ArithmeticOp op, Integer &left, const Integer &right,
                                  const Meaning &meaning);

/// The same for a Negate, an Abs or a Factorial.
std::optional<StopKind> calculate(ExprKind op, Integer &value, const Meaning &meaning);

} // namespace imp
