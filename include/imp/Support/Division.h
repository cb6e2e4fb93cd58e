// Rounded division, for all who compute with constants. The reference interpreter has its own.
#pragma once

#include "imp/Support/Meaning.h"

namespace imp {

/// For any integer type whose `/` and `%` truncate. The divisor must not be 0.
template <class Number>
Number quotient(const Number &a, const Number &b, DivMode mode) {
  Number truncated = a / b;
  Number remainder = a % b;
  if (mode == DivMode::Floor && remainder != 0 && (remainder < 0) != (b < 0))
    return truncated - 1;
  if (mode == DivMode::Euclid && remainder < 0)
    return truncated - (b > 0 ? 1 : -1);
  return truncated;
}

} // namespace imp
