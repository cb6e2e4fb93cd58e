#include "imp/Support/Division.h"

#include <gtest/gtest.h>

namespace imp {
namespace {

TEST(Division, LeavesTheRemainderThatEachModeDefines) {
  for (int a = -9; a <= 9; ++a)
    for (int b : {-4, -3, -1, 1, 3, 4})
      // The remainder has the sign of the dividend, of the divisor, or is not negative.
      for (auto [mode, sign] :
           {std::pair{DivMode::Trunc, a}, {DivMode::Floor, b}, {DivMode::Euclid, 1}}) {
        int remainder = a - quotient(a, b, mode) * b;
        EXPECT_TRUE(std::abs(remainder) < std::abs(b) && remainder * sign >= 0) << a << " / " << b;
      }
}

} // namespace
} // namespace imp
