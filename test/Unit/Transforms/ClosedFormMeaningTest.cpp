// What a jump must keep, on runs too long to compare with the plain loop.

#include "Harness.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

constexpr uint64_t few = 200;
const Integer huge("1000000000000000000000000");

Trial under(IntMode mode, const std::string &source) {
  return {.source = source, .options = {.meaning = {.intMode = mode}}};
}

TEST(Gas, IsExactPastAWord) {
  Trial trial{"while i < n do j := 0; while j < i do j += 1 od; i += 1 od",
              {{"n", huge}},
              {.countsGas = true}};
  EXPECT_EQ(runWithJumps(trial, few).gas, huge * (huge - 1) / 2 + 3 * huge + 1);
}

TEST(Gas, EndsAnEndlessLoopInMidIteration) {
  Outcome outcome =
      runWithJumps({.source = "while true do x += 1; y += 1 od", .gas = 2 * huge + 1}, few);
  EXPECT_EQ(outcome.stop, StopKind::OutOfGas);
  EXPECT_EQ(outcome.state["x"], huge + 1);
  EXPECT_EQ(outcome.state["y"], huge);
}

TEST(Gas, RunsOutInsideANest) {
  // The first `huge` iterations cost this much, and `j := 0` one more.
  Integer spent = huge * (huge - 1) / 2 + 3 * huge + 1;
  Outcome outcome = runWithJumps(
      {.source = "while true do j := 0; while j < i do j += 1 od; i += 1 od", .gas = spent + 99999},
      few);
  EXPECT_EQ(outcome.stop, StopKind::OutOfGas);
  EXPECT_EQ(outcome.state["i"], huge);
  EXPECT_EQ(outcome.state["j"], 99999);
}

TEST(Gas, JustEnoughAndOneShort) {
  Trial trial{"while x > 0 do x -= 1 od", {{"x", huge}}, {}, huge + 1};
  EXPECT_EQ(runWithJumps(trial, few).text, "x=0 gas " + trial.gas->get_str() + "\n");
  trial.gas = huge;
  EXPECT_EQ(runWithJumps(trial, few).stop, StopKind::OutOfGas);
}

TEST(Endless, StaysEndless) {
  for (const char *source :
       {"x := 7; while x != 0 do x -= 2 od", "x := 1000001; while x != 0 do x -= 2 od",
        "x := -1000000; while x != 0 do x -= 1 od", "r := 5; while d <= r do r -= d; q += 1 od",
        "r := 5; d := -1; while d <= r do r -= d od", "while i * i < 99999999999 do i += d od",
        "while i * i >= 0 do i += 1 od", "while true do p *= 2 od",
        "while i < 999999 do j := i; while j != 500000 do j += 1 od; i += 1 od"})
    EXPECT_EQ(runWithJumps({source}, few).text, "") << source;
}

TEST(Errors, StopWithTheStateOfTheirIteration) {
  Outcome outcome =
      runWithJumps({"while true do s += 2; t := 1 / (n - i); i += 1 od", {{"n", huge}}}, few);
  EXPECT_EQ(outcome.stop, StopKind::DivisionByZero);
  EXPECT_EQ(outcome.state["s"], 2 * huge + 2);
  EXPECT_EQ(outcome.state["t"], 1);
  outcome = runWithJumps({"while i < n do s += 0 * (1 / d); i += 1 od", {{"n", huge}}}, few);
  EXPECT_EQ(outcome.stop, StopKind::DivisionByZero);
  outcome = runWithJumps({"while true do i += 1; if i > n then abort fi od", {{"n", huge}}}, few);
  EXPECT_EQ(outcome.stop, StopKind::Abort);
  EXPECT_EQ(outcome.state["i"], huge + 1);
}

TEST(Checked, OverflowsOnTheRightIteration) {
  // 2^32 - 1 is the last n with n (n + 1) / 2 < 2^63.
  Outcome outcome =
      runWithJumps(under(IntMode::Checked, "while i < 4294967295 do i += 1; s += i od"), few);
  EXPECT_EQ(outcome.text, "i=4294967295 s=9223372034707292160 \n");
  outcome = runWithJumps(under(IntMode::Checked, "while i < 4294967296 do i += 1; s += i od"), few);
  EXPECT_EQ(outcome.stop, StopKind::Overflow);
  EXPECT_EQ(outcome.state["s"], 9223372034707292160);
}

TEST(Checked, SeesAnOverflowThatCancels) {
  Outcome outcome = runWithJumps(
      under(IntMode::Checked, "while i < 5000000000 do s := i * i - i * i; i += 1 od"), 20000);
  EXPECT_EQ(outcome.stop, StopKind::Overflow);
  EXPECT_EQ(outcome.state["i"], 3037000500);
}

TEST(Checked, FollowsAValueThatAlternates) {
  Outcome outcome = runWithJumps(
      under(IntMode::Checked, "while i < 9000000001 do x := 1 - x; s += x; i += 1 od"), few);
  EXPECT_EQ(outcome.text, "i=9000000001 s=4500000001 x=1 \n");
}

TEST(Wrap, SumsWrapAndGuardsDoNotJumpOverAWrap) {
  Outcome outcome =
      runWithJumps(under(IntMode::Wrap, "while i < 4294967296 do i += 1; s += i od"), few);
  EXPECT_EQ(outcome.state["s"], INT64_MIN + (int64_t{1} << 31));
  outcome = runWithJumps(under(IntMode::Wrap, "x := 1; while x > 0 do x += 1 od"), few);
  EXPECT_EQ(outcome.state["x"], INT64_MIN);
}

TEST(Strict, ReadsMustBeSetAndUntakenBranchesSetNothing) {
  Trial trial{"i := 0; while i < n do if n < 0 then u := 1 else t := 0 * y fi; i += 1 od",
              {{"n", huge}},
              {.meaning = {.strict = true}}};
  EXPECT_EQ(runWithJumps(trial, few).stop, StopKind::UnsetVariable);
  trial.inputs["y"] = 1;
  EXPECT_EQ(runWithJumps(trial, few).state,
            (std::map<std::string, Integer>{{"i", huge}, {"n", huge}, {"t", 0}, {"y", 1}}));
  trial.source = "s := 0; while i < n do if i % 2 = 0 then s += i fi; i += 1 od";
  EXPECT_EQ(runWithJumps(trial, few).stop, StopKind::UnsetVariable);
}

TEST(MaxBits, RefusesAPowerWithoutRunningIt) {
  Outcome outcome = runWithJumps({"p := 1; while i < n do p *= 3; i += 1 od", {{"n", huge}}}, few);
  EXPECT_EQ(outcome.stop, StopKind::TooLarge);
  EXPECT_EQ(outcome.iterations, 0U);
}

TEST(Gate, ShortLoopsRunTheirIterations) {
  const char *sum = "while i < n do s += i; i += 1 od";
  const char *fibonacci = "b := 1; while i < n do a, b := b, a + b; i += 1 od";
  const char *power = "p := 1; while i < n do p *= b; i += 1 od";
  EXPECT_EQ(runWithJumps({sum, {{"n", 30}}}, 1000).iterations, 30U);
  EXPECT_EQ(runWithJumps({sum, {{"n", 100}}}, 1000).iterations, 0U);
  EXPECT_EQ(runWithJumps({fibonacci, {{"n", 90}}}, 1000).iterations, 90U);
  EXPECT_EQ(runWithJumps({fibonacci, {{"n", 900}}}, 1000).iterations, 0U);
  EXPECT_EQ(runWithJumps({power, {{"n", 60}, {"b", 2}}}, 1000).iterations, 60U);
  EXPECT_EQ(runWithJumps({power, {{"n", 900}, {"b", 2}}}, 1000).iterations, 0U);
}

TEST(Bounds, LargeLoopsAreLeftAlone) {
  auto remarkOn = [](const std::string &line, int count) {
    std::string source = "while i < n do t := i + 1; ";
    for (int i = 0; i < count; ++i)
      source += line;
    return runWithJumps({source + "s += t; i += 1 od", {}, {.wantsRemarks = true}}, few).remarks[0];
  };
  EXPECT_TRUE(remarkOn("t *= t; ", 4).starts_with("closed form"));
  EXPECT_EQ(remarkOn("t *= t; ", 100), "no closed form: its formulas would be too large");
}

} // namespace
} // namespace imp::test
