// The calculus and the simplifier against the reference interpreter.
#include "Subject.h"

#include "imp/AST/Printer.h"
#include "imp/AST/Walk.h"
#include "imp/Hoare/Simplify.h"
#include "imp/Sema/Sema.h"
#include "imp/Testing/Random.h"

#include "llvm/ADT/StringExtras.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

constexpr uint64_t programs = 80;

/// Whether the weakest precondition holds in the start of the run, if evaluating it can tell.
std::optional<bool> holdsAtStart(Subject &subject, ExprId post) {
  std::optional<hoare::Proof> proof = subject.prove(subject.all({}), post, {.total = true});
  if (!proof || proof->triples.size() > 1 || !proof->others.empty() || !proof->bareLoops.empty() ||
      !hoare::findFreshArrays(proof->program, proof->weakest).empty())
    return std::nullopt;
  bool holds = subject.valueOf(proof->program, proof->weakest, subject.start) == 1;
  return subject.isCutShort ? std::nullopt : std::optional(holds);
}

TEST(WeakestPrecondition, HoldsExactlyWhereTheRunMeetsThePostcondition) {
  static uint64_t seed = 0;
  ++seed;
  unsigned compared = 0;
  for (uint64_t index = 0; index < programs; ++index) {
    Subject subject(seed, index, Subject::loopFree());
    SCOPED_TRACE(subject.test.text + llvm::join(subject.test.arguments(), " "));
    ExprId reached = subject.all(subject.describe(subject.end));
    std::optional<bool> meets = holdsAtStart(subject, reached);
    std::optional<bool> misses = holdsAtStart(subject, subject.negation(reached));
    if (!subject.isDecided() || !meets || !misses)
      continue;
    ++compared;
    EXPECT_EQ(*meets, !subject.stop || subject.failsAssumption());
    EXPECT_EQ(*misses, subject.failsAssumption());
  }
  EXPECT_GT(compared, programs / 3);
}

TEST(WeakestPrecondition, AllowsForEveryInputAndChoice) {
  static uint64_t seed = 1000;
  ++seed;
  difftest::Features features = Subject::loopFree();
  features.io = features.choice = true;
  unsigned compared = 0;
  for (uint64_t index = 0; index < programs / 2; ++index) {
    Subject subject(seed, index, features);
    SCOPED_TRACE(subject.test.text + llvm::join(subject.test.arguments(), " "));
    // Each input or choice triples the time that a formula takes.
    if (!subject.isDecided() || subject.failsAssumption() || subject.end.choices.made > 3 ||
        StringRef(subject.test.text).count("read") > 2)
      continue;
    std::optional<bool> misses =
        holdsAtStart(subject, subject.negation(subject.all(subject.describe(subject.end))));
    compared += misses.has_value();
    EXPECT_NE(misses, true);
  }
  EXPECT_GT(compared, programs / 8);
}

TEST(Simplify, KeepsTheValueOfWeakestPreconditions) {
  static uint64_t seed = 2000;
  ++seed;
  unsigned shortened = 0;
  for (uint64_t index = 0; index < programs / 2; ++index) {
    Subject subject(seed, index, Subject::loopFree());
    SCOPED_TRACE(subject.test.text);
    std::optional<hoare::Proof> proof =
        subject.prove(subject.all({}), subject.all(subject.describe(subject.end)));
    if (!proof || proof->triples.size() > 1 ||
        !hoare::findFreshArrays(proof->program, proof->weakest).empty())
      continue;
    Program &program = proof->program;
    ExprId simple = simplify(program, proof->weakest, subject.test.meaning.divMode);
    shortened += toString(program, simple).size() < toString(program, proof->weakest).size();
    for (const Configuration &state : {subject.start, subject.end}) {
      std::optional<Integer> before = subject.valueOf(program, proof->weakest, state);
      std::optional<Integer> after = subject.valueOf(program, simple, state);
      EXPECT_TRUE(before == after || subject.isCutShort);
    }
  }
  EXPECT_GT(shortened, programs / 8);
}

/// Over so few variables and numerals that its parts often decide or guard each other.
class DenseFormula {
public:
  DenseFormula(uint64_t seed, uint64_t index) : random(seed, index) {}

  std::string formula(unsigned depth) {
    if (depth == 0 || random.below(4) == 0)
      return term(random.below(3)) + pick({" < ", " <= ", " = ", " != ", " >= ", " > "}) +
             term(random.below(2));
    if (random.below(6) == 0)
      return "not (" + formula(depth - 1) + ")";
    return "(" + formula(depth - 1) + ")" + pick({" and ", " and ", " or ", " -> ", " <-> "}) +
           "(" + formula(depth - 1) + ")";
  }

private:
  std::string pick(ArrayRef<const char *> words) { return words[random.below(words.size())]; }

  std::string term(unsigned depth) {
    if (depth == 0)
      return pick({"x", "x", "y", "0", "1", "2", "(-1)"});
    std::string first = term(depth - 1);
    switch (random.below(8)) {
    case 0:
      return random.below(2) == 0 ? "abs(" + first + ")" : "a[" + first + "]";
    case 1:
      return pick({"min(", "max(", "gcd("}) + first + ", " + term(0) + ")";
    case 2:
      return "(if " + formula(0) + " then " + first + " else " + term(0) + ")";
    case 3:
      return "(" + (depth > 1 ? "-(" + first + ")" : first + pick({"!", " ^ 2", " ^ y"})) + ")";
    default:
      return "(" + first + pick({" + ", " - ", " * ", " / ", " % "}) + term(depth - 1) + ")";
    }
  }

  difftest::Random random;
};

TEST(Simplify, KeepsTheValueAndTheLackOfOne) {
  static uint64_t seed = 3000;
  ++seed;
  Subject subject(seed, 0, Subject::loopFree());
  for (uint64_t index = 0; index < 400; ++index) {
    std::string text = "len(a) + x + y < 99 and (" + DenseFormula(seed, index).formula(3) + ")";
    SourceFile source = llvm::cantFail(SourceFile::fromBytes("", text));
    Diagnostics diagnostics;
    auto [program, root] = analyzeExpression(source, diagnostics).value();
    subject.test.meaning.divMode = static_cast<DivMode>(index % 3);
    ExprId simple = simplify(program, root, subject.test.meaning.divMode);
    SCOPED_TRACE(text + "\nbecame\n" + toString(program, simple));
    Configuration state{State(program.variableCount())};
    state.arrays[*program.find("a")] = {{2}, {{0, 1}, {1, -1}}};
    for (int both = 0; both < 25; ++both) {
      state.state[indexOf(*program.find("x"))] = both / 5 - 2;
      state.state[indexOf(*program.find("y"))] = both % 5 - 2;
      ASSERT_EQ(subject.valueOf(program, root, state), subject.valueOf(program, simple, state));
    }
  }
}

} // namespace
} // namespace imp::test
