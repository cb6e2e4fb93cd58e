// The summaries that the prover reads.
#include "../Lowered.h"

#include "imp/Summary/LoopSummary.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

TEST(Summarizer, PathsOfALoop) {
  core::Program program =
      lowered("s := 0; i := 0; while i < n do s := s + 2 * i + 1; i := i + 1 od");
  Polynomial n = Symbol::of(variableNamed(program, "n"));
  Symbol s = Symbol::of(variableNamed(program, "s"));
  std::vector<Path> paths = Summarizer(program, {}).pathsOf(program.body);
  ASSERT_EQ(paths.size(), 2U);
  for (auto [path, op] : llvm::zip(paths, std::array{Comparison::Greater, Comparison::Leq})) {
    Constraints expected;
    expected.require(n, op);
    EXPECT_TRUE(path.conditions.beyond(expected).items().empty());
    EXPECT_TRUE(expected.beyond(path.conditions).items().empty());
  }
  EXPECT_EQ(paths[0].valueOf(s), n * n);
  EXPECT_EQ(paths[1].valueOf(s), 0);
}

LoopSummary summaryOf(const std::string &source) {
  core::Program program = lowered(source);
  return Summarizer(program, {}).summarize(*program.body[0].as<core::Loop>());
}

TEST(Summarizer, EachSideOfAMaximumIsAPhase) {
  EXPECT_EQ(summaryOf("while i < n do s += max(i, m); i += 1 od").phases.size(), 2U);
  EXPECT_EQ(summaryOf("while i < n do s += max(i, i + 1); i += 1 od").phases.size(), 1U);
}

/// A loop with so many stretches between thresholds, each of which adds a remainder.
std::string withStretches(int count, int lastModulus) {
  std::string text = "while i < n do ";
  for (int k = 1; k < count; ++k)
    text += (k == 1 ? "if i < " : "elif i < ") + std::to_string(k) + "00 then s += i % " +
            (k % 2 ? "5 " : "7 ");
  return text + "else s += i % " + std::to_string(lastModulus) + " fi; i += 1 od";
}

TEST(Summarizer, UpToEightStretchesHaveCyclesOfTheirOwn) {
  EXPECT_EQ(summaryOf(withStretches(8, 3)).phases.size(), 8U);
  EXPECT_TRUE(summaryOf(withStretches(9, 3)).phases.empty());
}

TEST(Summarizer, EveryStretchNeedsACycle) {
  EXPECT_EQ(summaryOf(withStretches(2, 32)).phases.size(), 2U);
  EXPECT_TRUE(summaryOf(withStretches(2, 33)).phases.empty());
}

TEST(Summarizer, ConservedQuantities) {
  core::Program program = lowered("while d <= r do r := r - d; q := q + 1 od");
  auto value = [&](StringRef name) { return Polynomial(Symbol::of(variableNamed(program, name))); };
  Summarizer summarizer(program, {});
  const LoopSummary &summary = summarizer.summarize(*program.body[0].as<core::Loop>());
  ASSERT_EQ(summary.phases.size(), 1U);
  std::vector<Polynomial> quantities = conservedQuantities(summarizer.algebra, summary.phases[0]);
  Polynomial expected = value("q") * value("d") + value("r");
  ASSERT_EQ(quantities.size(), 1U);
  EXPECT_TRUE(quantities[0] == expected || quantities[0] == -expected);
}

} // namespace
} // namespace imp::test
