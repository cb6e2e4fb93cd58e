// A ranking must hold of the steps that the interpreter takes, and an endless loop must have none.
#include "Seeds.h"

#include "Inference/Invariants.h"
#include "Inference/Vocabulary.h"
#include "Subject.h"
#include "Termination/Ranking.h"

#include "imp/Semantics/Interpreter.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

using namespace verify;

/// The first loop of a program, without invariants.
class Loop : LoopWatcher {
public:
  explicit Loop(const std::string &text)
      : program(parsed(text)), solver(deadline), subject(program, {}, terms, solver),
        initial(terms), execution(execute(subject.lowered, initial, {.total = true})),
        known(solver, {&execution}),
        step(iterationsOf(known, known.cuts[0],
                          Vocabulary(execution, execution.sites[0], {}, Wording::Writable),
                          terms.truth(true))) {}

  std::optional<Ranking> rank(double seconds) {
    std::optional<Ranking> ranking = findRanking(step, solver, Budget(deadline, seconds));
    return ranking ? ranking : solveForRanking(step, solver, Budget(deadline, seconds));
  }

  bool accepts(ArrayRef<Term> measures) { return checkRanking(step, measures, solver).has_value(); }

  Term operator[](StringRef name) const {
    return llvm::find_if(step.state, [&](const auto &each) { return each.symbol->name == name; })
        ->symbol;
  }

  /// The first states at the loop's head, in a run from small random values.
  std::vector<Model> run(difftest::Random &random) {
    Configuration configuration{State(program.variableCount())};
    for (std::optional<Integer> &value : configuration.state)
      value = random.between(-6, 9);
    MemoryConsole console;
    while (console.input.size() < maxStates)
      console.input.emplace_back(random.between(-4, 4));
    interpret(program, program.body, configuration, console, {.watcher = this});
    return std::exchange(states, {});
  }

  Terms terms;

private:
  static constexpr size_t maxStates = 30;

  static Program parsed(const std::string &text) {
    difftest::TestCase test;
    test.text = text;
    return parse(test)->program;
  }

  Action atHead(StmtId, uint64_t, Configuration &configuration) override {
    Model &state = states.emplace_back();
    for (const Transition::Variable &variable : step.state)
      state[variable.symbol.key()] =
          *configuration.state[indexOf(*program.find(variable.symbol->name))];
    return states.size() < maxStates ? Action::Continue : Action::Halt;
  }

  Program program;
  Deadline deadline{600};
  Solver solver;
  Subject subject;
  InitialState initial;
  Execution execution;
  Invariants known;
  Transition step;
  std::vector<Model> states;
};

bool accountsFor(ArrayRef<Term> measures, const Model &from, const Model &to) {
  for (Term measure : measures) {
    Integer before = *Evaluator(measure).valueIn(from);
    Integer after = *Evaluator(measure).valueIn(to);
    if (after > before)
      return false;
    if (after < before && before >= 0)
      return true;
  }
  return false;
}

class LoopWriter {
public:
  explicit LoopWriter(difftest::Random &random) : random(random) {}

  std::string loop() {
    std::string text = "while " + comparison();
    if (random.percent(60)) {
      text += random.percent(75) ? " and " : " or ";
      text += comparison();
    }
    text += " do read r; ";
    if (random.percent(50)) {
      text += "if " + (random.percent(30) ? "r > 0" : comparison());
      text += " then " + assignment();
      text += " else " + assignment() + " fi; ";
    }
    return text + "x, y := " + pair() + " od";
  }

private:
  std::string variable() { return random.oneOf<const char *>({"x", "y"}); }
  std::string number() { return std::to_string(random.between(-3, 2)); }

  std::string comparison() {
    std::string text = variable();
    text += random.oneOf<const char *>({" > ", " > ", " >= ", " < ", " != "});
    return text + (random.percent(30) ? variable() : number());
  }

  std::string value(std::string text) {
    if (random.percent(50)) {
      text += random.oneOf<const char *>({" + ", " - ", " - 2 * ", " - 3 * "});
      text += random.percent(10) ? "r" : variable();
    }
    return text + " + " + number();
  }

  std::string pair() {
    std::string first = value(random.percent(80) ? "x" : "y");
    return first + ", " + value(random.percent(80) ? "y" : "x");
  }

  std::string assignment() {
    std::string target = variable();
    return target + " := " + value(target);
  }

  difftest::Random &random;
};

TEST(Ranking, HoldsOfTheInterpretersSteps) {
  static uint64_t seed = 0;
  ++seed;
  unsigned checked = 0;
  unsigned compound = 0;
  for (uint64_t index = 0; index < 40; ++index) {
    difftest::Random random(seed, index);
    std::string text = LoopWriter(random).loop();
    SCOPED_TRACE(text);
    Loop loop(text);
    std::optional<Ranking> ranking = loop.rank(0.15);
    if (!ranking)
      continue;
    compound += ranking->span || ranking->measures.size() > 1;
    size_t length = ranking->span.value_or(1);
    size_t following = ranking->span ? 1 : 0;
    for (int run = 0; run < 40; ++run) {
      std::vector<Model> states = loop.run(random);
      for (size_t i = 0; i + length + following < states.size(); ++i, ++checked)
        ASSERT_TRUE(accountsFor(ranking->measures, states[i], states[i + length]));
    }
  }
  EXPECT_GT(checked, 100U);
  EXPECT_GT(compound, 0U);
}

TEST(Ranking, IsNotFoundForANearMiss) {
  for (const char *text : {
           // From x = 0 and y = 0.
           "while x >= 0 do x := x + y; y := -2 * y od",
           "while x >= 0 do x := x + y; y := z; z := -z od",
           // From p = 4 and q = 2.
           "while p > 3 or q > 3 do p, q := q + 2, p - 2",
           // From p = 2 and q = 1, reading 1 and 2 in turn.
           "while p > 0 and q > 0 do if q < p then q := q + 1; read p else q := q - 1; read p fi "
           "od",
           // From x = 1.
           "while x != 0 do if x > 0 then x := -x else x := 1 fi od",
           // From goal = 24.
           "while hour != goal do if hour >= 23 then hour := 0 else hour := hour + 1 fi od",
           // From d = 0.
           "while y < 100 and z < 100 do y := y + d; z := z - d od",
           // From x = 1.
           "while x <= 100 do x := 3 - 2 * x od",
           // These would end if two turns had to read the same, or their inner loops to end alike.
           "while x > 0 do read r; if f = 0 then x := x + r; f := 1 else x := x - r - 1; f := 0 fi "
           "od",
           "while x > 0 do r := 0; read c; while c > 0 do r := r + 1; read c od;"
           "if f = 0 then x := x + r; f := 1 else x := x - r - 1; f := 0 fi od",
       })
    EXPECT_FALSE(Loop(text).rank(0.5)) << text;
}

TEST(Ranking, IsFoundOverTwoTurns) {
  // x jumps from side to side of 2/3, and only two turns together move it one way.
  std::optional<Ranking> ranking = Loop("while x <= 100 do x := 2 - 2 * x od").rank(5);
  ASSERT_TRUE(ranking);
  EXPECT_TRUE(ranking->span);
}

TEST(RankingCheck, NeedsALowerBound) {
  Loop loop("while x > 0 do x := x - 1 od");
  EXPECT_TRUE(loop.accepts(loop["x"] + -1));
  EXPECT_FALSE(loop.accepts(loop["x"] + -2));
}

TEST(RankingCheck, LetsNoEarlierMeasureRise) {
  Loop loop("while x > 0 do if y > 0 then y := y - 1 else x := x - 1; read y fi od");
  EXPECT_TRUE(loop.accepts({loop["x"], loop["y"]}));
  EXPECT_FALSE(loop.accepts({loop["y"], loop["x"]}));
}

TEST(RankingCheck, RefusesASymbolOutsideTheState) {
  Loop loop("while x > 0 do x := x - 1 od");
  Term other = loop.terms.symbol("other");
  EXPECT_FALSE(loop.accepts(loop["x"] + other * other));
}

} // namespace
} // namespace imp::test
