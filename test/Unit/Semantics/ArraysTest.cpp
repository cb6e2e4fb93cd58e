// Sized and total arrays.
#include "Runs.h"

namespace imp::test {
namespace {

using enum StopKind;

TEST(Arrays, AreCopiedForOneGas) {
  Answer answer = run("a := new int[3]; b := a; b[1] := 5");
  EXPECT_EQ(answer.state, "a=[0, 0, 0] b=[0, 5, 0]");
  EXPECT_EQ(answer.gas, 3);
}

TEST(Arrays, HaveRows) {
  EXPECT_EQ(stateOf("a := [[1, 0, 3], [4, 5, 6]]; a[1][0] := a[0][2]; n := len(a); m := len(a[1])"),
            "a=[[1, 0, 3], [3, 5, 6]] m=3 n=2");
}

TEST(Arrays, NameTheFirstBadIndex) {
  Answer answer = run("a := new int[2][3]; x := a[1][3]");
  ASSERT_TRUE(answer.stopsAt(IndexOutOfRange, "a[1][3]"));
  EXPECT_EQ(answer.stop->value, 3);
  EXPECT_EQ(run("a := new int[2][3]; x := a[-1][3]").stop->length, 2U);
}

TEST(Arrays, TestBoundsAfterTheValueAndBeforeAnyStore) {
  EXPECT_TRUE(stops("a := [1]; a[5] := 1 / 0", DivisionByZero, "/"));
  EXPECT_EQ(run("a := [1]; a[0], a[1] := 7, 8").state, "a=[1]");
}

TEST(Arrays, SwapTwoElements) {
  EXPECT_EQ(stateOf("a := [1, 2]; a[0], a[1] := a[1], a[0]"), "a=[2, 1]");
}

TEST(Arrays, RefuseANegativeSizeBeforeAHugeOne) {
  EXPECT_EQ(run("a := new int[2 ^ 70][0 - 4][0 - 5]").stop->value, -4);
  EXPECT_EQ(run("x := 1; begin var a := new int[65535][65537]; x := a[65534][65536] end").state,
            "x=0");
  EXPECT_TRUE(stops("a := new int[65536][0][65536]", OutOfMemory, "new int[65536][0][65536]"));
}

TEST(Arrays, AreEqualByLengthsAndElements) {
  EXPECT_EQ(run("print [0, 1] = [0, 1], [0] = [0, 0], [1] != [2]").output, "truefalsetrue\n");
  EXPECT_EQ(run("print new int[0][2] = new int[0][3], new int[1][0] = new int[2][0]").output,
            "truefalse\n");
  EXPECT_EQ(run("a[3] := 1; a[3] := 0; b[4] := 0; print a = b").output, "true\n");
}

TEST(Arrays, AreNeverUnset) {
  EXPECT_EQ(stateOf("x := a[7] + len(b)", {{.strict = true}}), "a={} b=[] x=0");
}

} // namespace
} // namespace imp::test
