// The geometry behind measures, against trying every point of a small grid.
#include "Termination/LinearProgram.h"

#include "imp/Testing/Random.h"

#include "llvm/ADT/STLExtras.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

using namespace verify;

bool meets(const Vector &point, ArrayRef<Vector> forms) {
  return llvm::all_of(forms, [&](const Vector &form) { return dot(form, point) >= 0; });
}

TEST(Polyhedron, KeepsJustItsIntegerPoints) {
  static uint64_t seed = 0;
  difftest::Random random(++seed, 0);
  unsigned inside = 0;
  for (int round = 0; round < 100; ++round) {
    std::vector<Vector> forms(random.between(1, 6));
    for (Vector &form : forms)
      form = {random.between(-2, 6), random.between(-3, 3), random.between(-3, 3),
              random.between(-3, 3)};
    Polyhedron shape(4, forms);
    std::vector<Vector> bounds = shape.shadow(4);
    std::vector<Vector> shadow = shape.shadow(3);
    for (int i = 0; i < 7 * 7 * 7; ++i) {
      Vector point = {1, i % 7 - 3, i / 7 % 7 - 3, i / 49 - 3};
      bool isIn = meets(point, forms);
      inside += isIn;
      ASSERT_EQ(meets(point, bounds), isIn);
      point.pop_back();
      ASSERT_TRUE(!isIn || (meets(point, shadow) && !shape.isEmpty()));
    }
  }
  EXPECT_GT(inside, 1000U);
}

TEST(Polyhedron, RoundsABoundThatIsAFraction) {
  // x = y and x + y >= 1, so that x >= 1/2.
  EXPECT_TRUE(Polyhedron(3, {{0, 1, -1}, {0, -1, 1}, {-1, 1, 1}}).entails({-1, 1, 0}));
}

TEST(LinearProgram, FindsTheCheapestSolution) {
  LinearProgram program({1, 5});
  // a - b >= 3 and a <= 1: a is cheaper, so it is as large as it may be.
  ASSERT_TRUE(program.require({{{{0, 1}, {1, -1}}, 3}, {{{0, -1}}, -1}}));
  EXPECT_EQ(program.solution(), (Vector{1, -2}));
}

TEST(LinearProgram, ForgetsConstraintsThatItCannotMeet) {
  LinearProgram program({1, 1});
  ASSERT_TRUE(program.require({{{{0, 1}}, 2}}));
  EXPECT_FALSE(program.require({{{{0, -1}, {1, 1}}, 0}, {{{1, -1}}, -1}}));
  ASSERT_TRUE(program.require({{{{1, 1}}, 4}}));
  EXPECT_EQ(program.solution(), (Vector{2, 4}));
}

} // namespace
} // namespace imp::test
