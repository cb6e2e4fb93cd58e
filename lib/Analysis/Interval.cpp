#include "imp/Analysis/Interval.h"

#include "imp/Support/Division.h"

#include <cmath>

namespace imp::analysis {
namespace {

constexpr Wide far = Interval::far;

Wide saturate(Wide value) { return std::clamp(value, -far, far); }

/// Adds bounds on one side, where `beyond` is that side's infinity.
Wide addBounds(Wide a, Wide b, Wide beyond) {
  Wide sum = 0;
  if (a == beyond || b == beyond)
    return beyond;
  return __builtin_add_overflow(a, b, &sum) ? (a > 0 ? far : -far) : saturate(sum);
}

Wide magnitude(Wide value) { return value < 0 ? -value : value; }

Wide multiply(Wide a, Wide b) {
  bool isSmall = magnitude(a) <= Wide{1} << 63 && magnitude(b) <= Wide{1} << 63;
  if (!isSmall && a != 0 && magnitude(b) > far / magnitude(a))
    return (a < 0) == (b < 0) ? far : -far;
  return a * b;
}

template <class Function>
Interval corners(Interval a, Interval b, Function function) {
  auto [low, high] = std::minmax({function(a.low, b.low), function(a.low, b.high),
                                  function(a.high, b.low), function(a.high, b.high)});
  return {low, high};
}

/// For a divisor of one sign.
Interval divide(ArithmeticOp op, Interval a, Interval b, DivMode mode) {
  if (b.isEmpty())
    return Interval::none();
  // With the divisor's sign fixed, every rounding is monotonic in each operand.
  Interval quotients = corners(a, b, [&](Wide x, Wide y) { return quotient(x, y, mode); });
  if (!b.isBounded())
    quotients = hull(quotients, Interval::only(0));
  if (b.low > 0 ? a.high == far : a.low == -far)
    quotients.high = far;
  if (b.low > 0 ? a.low == -far : a.high == far)
    quotients.low = -far;
  if (op == ArithmeticOp::Div)
    return quotients;
  if (quotients.isConstant() && b.isConstant())
    return {a.low - quotients.low * b.low, a.high - quotients.low * b.low};
  Wide most = b.isBounded() ? std::max(magnitude(b.low), magnitude(b.high)) - 1 : far;
  if (mode == DivMode::Trunc)
    return meet({-most, most}, hull(a, Interval::only(0)));
  if (mode == DivMode::Floor && b.high < 0)
    return {-most, 0};
  return {0, a.low >= 0 ? std::min(most, a.high) : most};
}

Interval power(Interval base, Interval exponent) {
  if (exponent.isEmpty())
    return Interval::none();
  // Any larger power of a base beyond 1 saturates.
  constexpr Wide mostFactors = 127;
  Wide most = 1;
  for (Wide i = 0; i < std::min(exponent.high, mostFactors); ++i)
    most = multiply(most, std::max<Wide>(abs(base).high, 1));
  return {base.low >= 0 ? 0 : -most, most};
}

} // namespace

Interval abs(Interval a) { return meet(hull(a, -a), Interval::atLeast(0)); }

Interval operator-(Interval a) { return {-a.high, -a.low}; }

Interval operator+(Interval a, Interval b) {
  return {addBounds(a.low, b.low, -far), addBounds(a.high, b.high, far)};
}

Interval operator-(Interval a, Interval b) { return a + -b; }

Interval operator*(Interval a, Interval b) { return corners(a, b, multiply); }

Interval square(Interval a) { return meet(a * a, Interval::atLeast(0)); }

Interval apply(ArithmeticOp op, Interval a, Interval b, DivMode mode) {
  switch (op) {
  case ArithmeticOp::Add:
    return a + b;
  case ArithmeticOp::Sub:
    return a - b;
  case ArithmeticOp::Mul:
    return a * b;
  case ArithmeticOp::Div:
  case ArithmeticOp::Mod:
    return hull(divide(op, a, meet(b, Interval::atMost(-1)), mode),
                divide(op, a, meet(b, Interval::atLeast(1)), mode));
  case ArithmeticOp::Pow:
    return power(a, meet(b, Interval::atLeast(0)));
  case ArithmeticOp::Min:
    return {std::min(a.low, b.low), std::min(a.high, b.high)};
  case ArithmeticOp::Max:
    return {std::max(a.low, b.low), std::max(a.high, b.high)};
  case ArithmeticOp::Gcd:
    return {0, std::max(abs(a).high, abs(b).high)};
  }
  llvm_unreachable("unknown operator");
}

Interval solveProduct(Interval product, Wide factor) {
  if (factor < 0)
    return solveProduct(-product, -factor);
  auto most = [&](Wide end) { return end == far ? far : quotient(end, factor, DivMode::Floor); };
  return {-most(-product.low), most(product.high)};
}

Interval solveSquare(Wide bound) {
  if (bound < 0)
    return Interval::none();
  if (bound == far)
    return Interval::all();
  auto root = static_cast<Wide>(std::sqrt(static_cast<long double>(bound)));
  while (root * root > bound)
    --root;
  while ((root + 1) * (root + 1) <= bound)
    ++root;
  return {-root, root};
}

} // namespace imp::analysis
