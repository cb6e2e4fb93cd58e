// Blocks, `for`, jumps and exceptions: where they lead, and what they cost.
#include "Runs.h"

namespace imp::test {
namespace {

using enum StopKind;

void expectRun(StringRef text, StringRef state, int gas) {
  EXPECT_EQ(run(text).describe(), state.str() + ", gas " + std::to_string(gas) + ", output ");
}

TEST(Blocks, CostNothingAndStartAfresh) {
  expectRun("x := 1; var x := x + 1 in y := x end; z := x", "x=1 y=2 z=1", 4);
  EXPECT_EQ(stateOf("repeat 2 times begin var t; t := t + 1; s := s + t end"), "s=2");
}

TEST(For, TakesItsBoundOnce) {
  // n := 2, the start, two turns of two assignments, and While-False.
  expectRun("n := 2; for i := 1 upto n do n := n + 1", "i=3 n=4", 7);
}

TEST(Break, LeavesWithoutTheGasOfWhileFalse) {
  expectRun("while true do (x := 1; break; x := 2)", "x=1", 2);
  expectRun("repeat x := 1; break until false", "x=1", 2);
}

TEST(Continue, TakesTheStep) {
  // The start, two turns of a jump and a step, and While-False.
  expectRun("for i := 1 upto 2 do (continue; x := 1)", "i=3 x=0", 6);
  expectRun("repeat x := x + 1; continue; x := 9 until x = 2", "x=2", 5);
}

TEST(Throw, LeavesLoopsAndKeepsTheState) {
  expectRun("try while true do (x := 1; throw x + 4) catch (e) y := e", "x=1 y=5", 3);
  expectRun("try (try throw 1 catch (e) throw e + 1) catch (e) y := e", "y=2", 3);
  expectRun("try x := 1 catch x := 2", "x=1", 1);
}

TEST(Throw, StopsTheRunIfNothingCatchesIt) {
  Answer answer = run("x := 1; throw 4; x := 2");
  ASSERT_TRUE(answer.stopsAt(Uncaught, "throw 4"));
  EXPECT_EQ(answer.stop->value, 4);
  EXPECT_EQ(answer.state, "x=1");
}

TEST(Try, CatchesNoErrorAndNoHalt) {
  EXPECT_TRUE(stops("try x := 1 / x catch skip", DivisionByZero, "/"));
  expectRun("try (x := 1; halt) catch x := 2; x := 3", "x=1", 2);
}

} // namespace
} // namespace imp::test
