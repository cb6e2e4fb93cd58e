#include "imp/Support/Int64.h"

#include <gtest/gtest.h>

namespace imp {
namespace {

TEST(Int64, ConvertsOnBothSidesOfEachPowerOfTwo) {
  const Integer half = Integer(1) << 63;
  for (unsigned bits : {0, 31, 32, 63, 64, 65, 128})
    for (int sign : {1, -1})
      for (int offset : {-1, 0, 1}) {
        Integer value = sign * (Integer(1) << bits) + offset;
        Integer wrapped = ((value + half) & (2 * half - 1)) - half;
        EXPECT_EQ(fitsInt64(value), value == wrapped) << value.get_str();
        EXPECT_EQ(std::to_string(toInt64(value)), wrapped.get_str());
        EXPECT_EQ(fromInt64(toInt64(value)).get_str(), wrapped.get_str());
      }
}

} // namespace
} // namespace imp
