// Interval arithmetic must hold every result of every pair of operands.
#include "imp/Analysis/Interval.h"

#include "imp/Support/Basics.h"
#include "imp/Support/Division.h"

#include <gtest/gtest.h>

#include <cmath>

namespace {

using namespace imp;
using namespace imp::analysis;

std::vector<Interval> smallIntervals() {
  std::vector<Interval> intervals;
  for (int low = -5; low <= 5; ++low)
    for (int high = low; high <= 5; ++high)
      intervals.push_back({low, high});
  return intervals;
}

int reference(ArithmeticOp op, int a, int b, DivMode mode) {
  if (!isDivision(op))
    return op == ArithmeticOp::Add ? a + b : op == ArithmeticOp::Sub ? a - b : a * b;
  double exact = static_cast<double>(a) / b;
  int whole = static_cast<int>(mode == DivMode::Trunc            ? std::trunc(exact)
                               : mode == DivMode::Floor || b > 0 ? std::floor(exact)
                                                                 : std::ceil(exact));
  return op == ArithmeticOp::Div ? whole : a - whole * b;
}

TEST(Interval, HoldsEveryResult) {
  for (ArithmeticOp op : {ArithmeticOp::Add, ArithmeticOp::Sub, ArithmeticOp::Mul,
                          ArithmeticOp::Div, ArithmeticOp::Mod})
    for (DivMode mode : {DivMode::Trunc, DivMode::Floor, DivMode::Euclid})
      for (Interval a : smallIntervals())
        for (Interval b : smallIntervals()) {
          Interval seen = Interval::none();
          for (int x = static_cast<int>(a.low); x <= a.high; ++x)
            for (int y = static_cast<int>(b.low); y <= b.high; ++y)
              if (y != 0 || !isDivision(op))
                seen = hull(seen, Interval::only(reference(op, x, y, mode)));
          Interval range = apply(op, a, b, mode);
          ASSERT_TRUE(seen.within(range));
          // Only a remainder's range may be wider than needed.
          ASSERT_TRUE(range.within(seen) ||
                      (op == ArithmeticOp::Mod && !(a.isConstant() && b.isConstant())));
        }
}

TEST(Interval, SolvesProductsExactly) {
  for (Interval product : smallIntervals())
    for (int factor : {-3, -1, 1, 2})
      for (int x = -6; x <= 6; ++x)
        ASSERT_EQ(solveProduct(product, factor).has(x), product.has(Wide{x} * factor));
}

TEST(Interval, SolvesSquaresAtTheEdgeOfAWord) {
  constexpr Wide root = 3037000499;
  EXPECT_TRUE(solveSquare(INT64_MAX) == (Interval{-root, root}));
  EXPECT_TRUE(solveSquare(root * root - 1) == (Interval{1 - root, root - 1}));
  EXPECT_TRUE(solveSquare(-1).isEmpty());
}

TEST(Interval, SaturatesRatherThanWraps) {
  Interval product = Interval::words() * Interval::words();
  EXPECT_TRUE(product.high == Interval::far);
  EXPECT_TRUE((product * product) == (Interval{-Interval::far, Interval::far}));
  EXPECT_TRUE((product - Interval::only(1)).high == Interval::far);
}

Integer exact(Wide value) {
  return (Integer(static_cast<int64_t>(value >> 64)) << 64) + static_cast<uint64_t>(value);
}

bool holds(Interval range, const Integer &value) {
  return (range.low == -Interval::far || exact(range.low) <= value) &&
         (range.high == Interval::far || value <= exact(range.high));
}

/// Intervals with ends at and near ±far, each with a member, which may lie beyond ±far.
std::vector<std::pair<Interval, Integer>> farMembers() {
  constexpr Wide far = Interval::far;
  const std::vector<Wide> ends = {-far, 1 - far, -3, 0, 1, 2, far - 1, far};
  std::vector<Integer> values = {Integer(1) << 130, -(Integer(1) << 130), (Integer(1) << 300) - 1,
                                 1 - (Integer(1) << 300)};
  for (Wide end : ends)
    values.push_back(exact(end));
  std::vector<std::pair<Interval, Integer>> members;
  for (Wide low : ends)
    for (Wide high : ends)
      for (const Integer &value : values)
        if (low <= high && holds({low, high}, value))
          members.emplace_back(Interval{low, high}, value);
  return members;
}

TEST(Interval, HoldsEveryResultOfUnboundedOperands) {
  const auto members = farMembers();
  for (const auto &[a, x] : members)
    for (const auto &[b, y] : members) {
      ASSERT_TRUE(holds(a + b, x + y) && holds(a - b, x - y) && holds(a * b, x * y));
      if (y == 0)
        continue;
      for (DivMode mode : {DivMode::Trunc, DivMode::Floor, DivMode::Euclid}) {
        Integer whole = quotient(x, y, mode);
        ASSERT_TRUE(holds(apply(ArithmeticOp::Div, a, b, mode), whole));
        ASSERT_TRUE(holds(apply(ArithmeticOp::Mod, a, b, mode), x - whole * y));
      }
    }
}

TEST(Interval, SolvesWithoutBoundingAnUnboundedEnd) {
  EXPECT_TRUE(solveProduct(Interval::atLeast(5), 2) == Interval::atLeast(3));
  EXPECT_TRUE(solveProduct(Interval::atLeast(5), -2) == Interval::atMost(-3));
  EXPECT_TRUE(solveSquare(Interval::far) == Interval::all());
  EXPECT_FALSE(Interval::only(Interval::far).isConstant());
}

} // namespace
