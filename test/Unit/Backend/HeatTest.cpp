// The thresholds at which the JIT compiles, from both sides.
#include "imp/Backend/Heat.h"

#include <gtest/gtest.h>

namespace {

using imp::native::Heat;
using namespace std::chrono_literals;

class Nest : public testing::Test {
protected:
  Nest() {
    heat.add(std::nullopt);
    heat.add(outer);
  }

  void visit(uint32_t place, int times) {
    for (int i = 0; i < times; ++i)
      heat.visit(place);
  }

  static constexpr uint32_t outer = 0, inner = 1;
  Heat heat;
};

TEST_F(Nest, ALoopGetsHotAfter3000Iterations) {
  visit(inner, 3000);
  EXPECT_FALSE(heat.isHot(inner));
  visit(inner, 1);
  EXPECT_TRUE(heat.isHot(inner));
}

TEST_F(Nest, ShortInnerRunsHeatTheLoopAroundThem) {
  for (int run = 0; run < 3; ++run) {
    visit(outer, 1);
    EXPECT_FALSE(heat.isHot(outer));
    visit(inner, 999);
  }
  EXPECT_FALSE(heat.isHot(inner));
  visit(outer, 1);
  EXPECT_TRUE(heat.isHot(outer));
}

TEST_F(Nest, ShortRunsAddUpAt48000) {
  for (int run = 0; run < 48; ++run) {
    EXPECT_FALSE(heat.isHot(inner));
    visit(outer, 1);
    visit(inner, 1000);
  }
  EXPECT_TRUE(heat.isHot(inner));
}

TEST_F(Nest, CodeForTheOuterLoopCoolsTheInnerOne) {
  visit(inner, 40000);
  heat.noteCompiled(outer);
  visit(inner, 47999);
  EXPECT_FALSE(heat.isHot(inner));
  visit(inner, 1);
  EXPECT_TRUE(heat.isHot(inner));
}

TEST_F(Nest, BatchesAreHotAfter200Microseconds) {
  Heat::Clock::time_point start;
  visit(outer, 1);
  EXPECT_FALSE(heat.isHotForBatches(outer, start));
  visit(outer, 1);
  EXPECT_FALSE(heat.isHotForBatches(outer, start + 199us));
  EXPECT_TRUE(heat.isHotForBatches(outer, start + 200us));
}

} // namespace
