// What is refuted as endless must go on running, and a recurrent set must hold on to every state.
#include "Seeds.h"

#include "Termination/Turn.h"

#include "imp/Semantics/Interpreter.h"
#include "imp/Verify/Verify.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

using namespace verify;

Program parsed(const std::string &text) {
  difftest::TestCase test;
  test.text = text;
  return parse(test)->program;
}

/// Whether x > 0 is a recurrent set of the first loop, if each reading takes `input`.
bool keepsPositive(const std::string &text, const Meaning &meaning = {},
                   std::optional<int> input = {}) {
  Program program = parsed(text);
  Terms terms;
  Deadline deadline(600);
  Solver solver(deadline);
  Subject subject(program, meaning, terms, solver);
  InitialState initial(terms);
  Execution execution = execute(subject.lowered, initial, {.meaning = meaning, .total = true});
  Turn turn(subject, {&execution.sites.front()});
  Supply supply;
  for (const Reading &reading : turn.execution.readings)
    if (input)
      supply[reading.symbol.key()] = terms.numeral(*input);
  return turn.isRecurrent(turn.start[indexOf(*program.find("x"))] > terms.numeral(0), supply, 10);
}

std::string climbing(const std::string &statement) {
  return "while x > 0 do x := x + 1; " + statement + " od";
}

TEST(Recurrence, AcceptsWhatNeverStopsARun) {
  for (const char *statement :
       {"skip", "if x < 0 then break fi", "assume x > 1", "y := 1 / x", "read y",
        "if y > 0 then continue fi", "while y > 0 do y := y - 1; x := x + 1 od",
        "while true do break od", "try throw 1 catch (e) skip"})
    EXPECT_TRUE(keepsPositive(climbing(statement))) << statement;
}

TEST(Recurrence, SeesEveryWayToStop) {
  for (const std::string stop : {"break", "abort", "assume false", "assert false", "y := 1 / 0",
                                 "throw 1", "halt", "x := 0", "y := 2 ^ -x", "a := [1]; y := a[x]",
                                 "read y; assume y > 0", "if * then break fi", "{false} skip"})
    for (const std::string &statement :
         {stop, "while y < 3 do y := y + 1; if y = 2 then " +
                    (stop.ends_with("break") || stop.ends_with("fi") ? "halt" : stop) + " fi od"})
      EXPECT_FALSE(keepsPositive(climbing("if x = 1000000000000 then " + statement + " fi")))
          << statement;
}

TEST(Recurrence, TrustsNoWrittenClause) {
  EXPECT_FALSE(keepsPositive("while x > 0 invariant y > 0 do x := x + y od"));
  EXPECT_FALSE(keepsPositive(climbing("while y > 0 invariant x > 0 do x := x - 1; y := y - 1 od")));
  EXPECT_FALSE(keepsPositive("fun f(n) ensures result > 0 { assume n < 99; return 1 }\n" +
                             climbing("x := f(x)")));
  EXPECT_FALSE(keepsPositive("fun f(n) ensures result > 0 { assume n < 99; if n = 0 then return 1 "
                             "else return f(n - 1) }\n" +
                             climbing("x := f(x)")));
}

TEST(Recurrence, KeepsToTheIntegersInUse) {
  EXPECT_FALSE(keepsPositive(climbing("skip"), {.intMode = IntMode::Wrap}));
  EXPECT_FALSE(keepsPositive(climbing("skip"), {.intMode = IntMode::Checked}));
  std::string needsNegative = climbing("read y; assume y < 0");
  EXPECT_TRUE(keepsPositive(needsNegative, {}, -1));
  EXPECT_FALSE(keepsPositive(needsNegative, {.naturals = true}, -1));
}

class LoopWriter {
public:
  explicit LoopWriter(difftest::Random &random) : random(random) {}

  std::string loop() {
    std::string text = "while " + comparison() + " do ";
    if (random.percent(30))
      text += "read r; " + std::string(random.percent(50) ? "x := x + r; " : "y := r; ");
    for (long count = random.between(1, 2); count > 0; --count)
      text += statement() + "; ";
    return text + assignment() + " od";
  }

private:
  std::string variable() { return random.percent(50) ? "x" : "y"; }
  std::string number(int most) { return "(" + std::to_string(random.between(-most, most)) + ")"; }
  std::string operand(int most) { return random.percent(35) ? variable() : number(most); }

  std::string comparison(int most = 4) {
    std::string text = variable();
    text += std::array{" < ", " > ", " != ", " >= "}[random.between(0, 3)];
    return text + operand(most);
  }

  std::string assignment() {
    std::string text = variable();
    text += " := " + (random.percent(80) ? text : "-" + variable());
    return text + " + " + operand(3);
  }

  /// A way out may come later than the prover's runs go.
  std::string statement() {
    std::string far = comparison(5000);
    std::string near = comparison();
    std::string change = assignment();
    std::array kinds = {change, "if not " + far + " then break fi", "assume " + far,
                        "if " + near + " then " + change + " else " + assignment() + " fi",
                        "k := 0; while k < 2 do k := k + 1; " + change + " od"};
    return kinds[random.between(0, kinds.size() - 1)];
  }

  difftest::Random &random;
};

/// Runs a loop from a state for many turns, with the input that the refutation states.
class Replayer : LoopWatcher, MemoryConsole {
public:
  Replayer(const std::string &loop, const Recurrence &recurrence)
      : program(parsed("if " + recurrence.set + " then inside := 1 fi; given := " +
                       (recurrence.input.empty() ? "x % 7" : recurrence.input[0]) +
                       "; x, y, r := x, y, r; " + loop)) {}

  /// Nothing if the state is not in the set. Else whether all later ones are.
  std::optional<bool> stays(const Integer &x, const Integer &y, unsigned turns) {
    Configuration configuration{State(program.variableCount())};
    slot(configuration, "x") = x;
    slot(configuration, "y") = y;
    for (unsigned turn = 0; turn <= turns; ++turn) {
      slot(configuration, "inside") = 0;
      arrivals = 0;
      std::optional<Stop> stop =
          interpret(program, program.body, configuration, *this, {.watcher = this});
      if (slot(configuration, "inside") != 1)
        return turn == 0 ? std::nullopt : std::optional(false);
      if (!stop || stop->kind != StopKind::Halted)
        return false;
    }
    return true;
  }

private:
  std::optional<Integer> &slot(Configuration &configuration, StringRef name) const {
    return configuration.state[indexOf(*program.find(name))];
  }

  std::variant<Integer, StopKind> read() override { return given; }

  /// Stops the outer loop after one turn.
  Action atHead(StmtId loop, uint64_t, Configuration &configuration) override {
    outer = outer.value_or(loop);
    given = *slot(configuration, "given");
    return loop == outer && ++arrivals == 2 ? Action::Halt : Action::Continue;
  }

  Program program;
  std::optional<StmtId> outer;
  unsigned arrivals = 0;
  Integer given;
};

Integer valueOf(const NamedState &state, StringRef name) {
  for (const auto &[variable, value] : state)
    if (variable == name)
      return std::get<Integer>(value.value);
  return 0;
}

TEST(Recurrence, SetsOfRandomLoopsHoldOnTheInterpreter) {
  unsigned sets = 0;
  static uint64_t seed = 0;
  ++seed;
  for (uint64_t index = 0; index < 40; ++index) {
    difftest::Random random(seed, index);
    std::string loop = LoopWriter(random).loop();
    VerifyReport report = verifyProgram(parsed(loop), {.total = true}, Deadline(0.5));
    if (!report.recurrence || report.recurrence->set.empty())
      continue;
    const Recurrence &recurrence = *report.recurrence;
    // The replayer starts from x and y alone.
    if (llvm::any_of(llvm::concat<const std::string>(ArrayRef(recurrence.set), recurrence.input),
                     [](StringRef text) { return text.find_first_of("k") != StringRef::npos; }))
      continue;
    ++sets;
    SCOPED_TRACE(loop + "\nstays in " + recurrence.set);
    Replayer replayer(loop, recurrence);
    EXPECT_EQ(replayer.stays(valueOf(report.stateAtFailure, "x"),
                             valueOf(report.stateAtFailure, "y"), 6000),
              true);
    for (int sample = 0; sample < 200; ++sample) {
      int most = sample % 2 == 0 ? 6 : 6000;
      Integer x = random.between(-most, most);
      Integer y = random.between(-most, most);
      EXPECT_NE(replayer.stays(x, y, 2), false)
          << "from x = " << x.get_str() << ", y = " << y.get_str();
    }
  }
  EXPECT_GE(sets, 5U);
}

} // namespace
} // namespace imp::test
