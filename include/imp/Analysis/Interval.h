// Ranges of integers, wide enough for the true result of any operator on two words.
#pragma once

#include "imp/Support/Meaning.h"
#include "imp/Support/Operators.h"

#include <algorithm>

namespace imp::analysis {

using Wide = __int128;

/// Empty when `low > high`. Arithmetic saturates at ±far: a `high` of far, like a `low` of -far, is
/// no bound, and {far, far} holds every integer from far on.
struct Interval {
  Wide low = INT64_MIN;
  Wide high = INT64_MAX;

  static constexpr Wide far = Wide{1} << 126;
  static constexpr Interval words() { return {}; }
  /// The words that exact code holds without a cell; see runtime/Runtime.h.
  static constexpr Interval plainWords() { return {INT64_MIN + (Wide{1} << 31), INT64_MAX}; }
  /// What code on double words holds. The sum of two such values is still an exact bound.
  static constexpr Interval doubleWords() { return {1 - (Wide{1} << 124), (Wide{1} << 124) - 1}; }
  static constexpr Interval only(Wide value) { return {value, value}; }
  static constexpr Interval all() { return {-far, far}; }
  static constexpr Interval none() { return {far, -far}; }
  static constexpr Interval atLeast(Wide low) { return {low, far}; }
  static constexpr Interval atMost(Wide high) { return {-far, high}; }
  static constexpr Interval unsignedBits(unsigned bits) { return {0, (Wide{1} << bits) - 1}; }
  static constexpr Interval signedBits(unsigned bits) {
    return {-(Wide{1} << (bits - 1)), (Wide{1} << (bits - 1)) - 1};
  }

  bool isEmpty() const { return low > high; }
  bool isBounded() const { return low > -far && high < far; }
  bool isConstant() const { return low == high && isBounded(); }
  bool has(Wide value) const { return low <= value && value <= high; }
  bool within(Interval other) const {
    return isEmpty() || (other.low <= low && high <= other.high);
  }
  bool operator==(const Interval &) const = default;
};

inline Interval meet(Interval a, Interval b) {
  return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

inline Interval hull(Interval a, Interval b) {
  if (a.isEmpty() || b.isEmpty())
    return a.isEmpty() ? b : a;
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

// Operands must not be empty.
Interval operator-(Interval a);
Interval operator+(Interval a, Interval b);
Interval operator-(Interval a, Interval b);
Interval operator*(Interval a, Interval b);
Interval square(Interval a);
Interval abs(Interval a);

/// Every result of an arithmetic operator; empty if it always fails.
Interval apply(ArithmeticOp op, Interval a, Interval b, DivMode mode);

/// The x with `factor * x` in `product`, for a factor other than 0.
Interval solveProduct(Interval product, Wide factor);

/// The x with `x * x <= bound`.
Interval solveSquare(Wide bound);

} // namespace imp::analysis
