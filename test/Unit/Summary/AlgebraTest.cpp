// Polynomials, divisions and constraints.

#include "imp/Summary/LoopSummary.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

const Symbol xSymbol = Symbol::of(VarId{0});
const Polynomial x = xSymbol;
const Polynomial y = Symbol::of(VarId{1});

TEST(Polynomial, RingLaws) {
  EXPECT_EQ((x + y) * (x - y), x * x - y * y);
  EXPECT_TRUE((x * y - y * x).isZero());
  EXPECT_NE(x * y, x + y);
}

TEST(Polynomial, DifferencesOfACube) {
  EXPECT_EQ((x * x * x * y).differences(xSymbol), (std::vector<Polynomial>{0, y, 6 * y, 6 * y}));
}

TEST(Polynomial, IntegerValues) {
  EXPECT_TRUE((binomial(x, 5) * binomial(x + y, 2)).isIntegerValued());
  EXPECT_TRUE((x * x * x - x).scaled(Rational(1, 6)).isIntegerValued());
  EXPECT_FALSE((x * x * x - x).scaled(Rational(1, 12)).isIntegerValued());
  EXPECT_FALSE((x * y + x).scaled(Rational(1, 2)).isIntegerValued());
}

TEST(Polynomial, OversizeSpreads) {
  Polynomial power = 1;
  for (size_t i = 0; i < Polynomial::maxDegree; ++i)
    power = power * x;
  EXPECT_FALSE(power.isOversized());
  EXPECT_TRUE((power * x).isOversized());
  EXPECT_TRUE((power * x * 0 + 1).isOversized());
}

TEST(Algebra, DivisionSimplifiesOnlyWhereTheModeAllows) {
  using enum Division::Kind;
  Algebra truncating(DivMode::Trunc);
  Algebra flooring(DivMode::Floor);
  EXPECT_EQ(truncating.divide({Quotient, -7, 2}), -3);
  EXPECT_EQ(flooring.divide({Quotient, -7, 2}), -4);
  EXPECT_EQ(Algebra(DivMode::Euclid).divide({Remainder, -7, -2}), 1);
  EXPECT_EQ(truncating.divide({Quotient, 2 * x, 2}), x);
  EXPECT_EQ(flooring.divide({Quotient, 2 * x + 1, 2}), x);
  EXPECT_NE(truncating.divide({Quotient, 2 * x + 1, 2}), x);
}

TEST(Constraints, MergeAndContradict) {
  Constraints conditions;
  conditions.require(2 * x - 2 * y - 3, Comparison::Greater);
  conditions.require(y - x, Comparison::Less);
  conditions.require(x - y, Comparison::Neq);
  ASSERT_EQ(conditions.items().size(), 1U);
  EXPECT_EQ(conditions.items()[0].slack(), x - y - 2);
  conditions.require(x - y - 2, Comparison::Leq);
  EXPECT_TRUE(conditions.isPossible());
  conditions.require(x - y - 2, Comparison::Neq);
  EXPECT_FALSE(conditions.isPossible());
}

} // namespace
} // namespace imp::test
