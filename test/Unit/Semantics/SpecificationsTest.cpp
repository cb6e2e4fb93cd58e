// Which specifications a run tests, and in which state.
#include "Runs.h"

namespace imp::test {
namespace {

/// The claim that fails, if one does.
std::optional<Claim> failureOf(StringRef text, Meaning meaning = {}) {
  Answer answer = run(text, {.meaning = meaning, .checksSpecs = true});
  if (!answer.stop)
    return std::nullopt;
  EXPECT_EQ(answer.stop->kind, StopKind::FailedTest) << answer.describe();
  return answer.stop->claim;
}

TEST(Contracts, AreTestedOnEachCall) {
  const std::string half = "def half(n) requires n % 2 = 0 ensures 2 * result = n ";
  EXPECT_EQ(failureOf(half + "{ return n / 2 } y := half(4)"), std::nullopt);
  EXPECT_EQ(failureOf(half + "{ return n / 2 } y := half(3)"), Claim::Requires);
  EXPECT_EQ(failureOf(half + "{ return n } y := half(4)"), Claim::Ensures);
}

TEST(Contracts, ReadOldAsEachCallBegan) {
  EXPECT_EQ(failureOf("def add(a, n) ensures a[0] = old(a[0]) + old(n) and n = 0 "
                      "{ if n > 0 then (a[0] := a[0] + 1; add(a, n - 1); n := 0) } "
                      "b := [5]; add(b, 3)"),
            std::nullopt);
}

TEST(Contracts, OfACallAreSkippedByAThrowOrAHalt) {
  EXPECT_EQ(failureOf("def p(n) ensures false { throw } try p(1) catch skip"), std::nullopt);
  EXPECT_EQ(failureOf("def p(n) ensures false { halt } p(1)"), std::nullopt);
}

TEST(Contracts, OfTheProgramAreTestedAfterHalt) {
  EXPECT_EQ(failureOf("ensures x = 2\nx := 1; halt; x := 2"), Claim::Ensures);
}

TEST(Invariants, AreTestedAfterContinueButNotAfterBreak) {
  EXPECT_EQ(failureOf("while x = 0 invariant x = 0 do (x := 1; break)"), std::nullopt);
  EXPECT_EQ(failureOf("while x = 0 invariant x = 0 do (x := 1; continue)"), Claim::Invariant);
}

TEST(Definitions, ComputeOverZInSpecifications) {
  EXPECT_EQ(
      failureOf("function less(n) = n - 1\nensures less(0) < x\nx := less(0)", {.naturals = true}),
      std::nullopt);
}

TEST(Specifications, StopTheRunWhereTheyHaveNoValue) {
  EXPECT_TRUE(stops("ensures a[1] = 0\na := [0]", StopKind::IndexOutOfRange, "a[1]",
                    {.checksSpecs = true}));
}

} // namespace
} // namespace imp::test
