// The plain interpreter, the observed one and the small-step machine give one answer.
#include "../Parsed.h"

#include "imp/Semantics/Derivation.h"
#include "imp/Semantics/SmallStep.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

std::string describe(const std::optional<Stop> &stop, const State &state, const Integer &gas,
                     const MemoryConsole &console) {
  std::string text = "gas " + gas.get_str() + ", read " + std::to_string(console.consumed) +
                     ", output " + console.output + ", state";
  for (const std::optional<Integer> &value : state)
    text += " " + (value ? value->get_str() : "unset");
  if (stop)
    text += ", stop " + std::to_string(static_cast<int>(stop->kind)) + " at " +
            std::to_string(stop->range.begin) + "-" + std::to_string(stop->range.end);
  return text;
}

void expectAgreement(const Program &program, const State &given,
                     const InterpreterOptions &options) {
  State initial = completeState(program, given, options.meaning);
  const MemoryConsole fresh({7, 8});
  auto answerOf = [&](decltype(runSmallSteps) *engine) {
    Configuration configuration{initial};
    MemoryConsole console = fresh;
    std::optional<Stop> stop = engine(program, program.body, configuration, console, options);
    return describe(stop, configuration.state, configuration.gasUsed, console);
  };
  std::string expected = answerOf(interpret);
  EXPECT_EQ(answerOf(runSmallSteps), expected);

  MemoryConsole console = fresh;
  auto tree = derive(program, std::nullopt, initial, console, options);
  EXPECT_EQ(describe(tree->stop, tree->finalState, tree->gas, console), expected);
}

TEST(Agreement, OnEveryOperatorAtTheEdgesOfAWord) {
  Integer edge = Integer(1) << 63;
  const std::vector<Integer> values = {0, 1, -1, 2, -2, 7, -7, edge - 1, -edge};
  for (const char *value : {"a + b", "a - b", "a * b", "a / b", "a % b", "-a + b"}) {
    SCOPED_TRACE(value);
    Program program = parseOrDie(std::string("a := ") + value);
    for (IntMode ints : {IntMode::Exact, IntMode::Checked, IntMode::Wrap})
      for (DivMode division : {DivMode::Trunc, DivMode::Floor, DivMode::Euclid})
        for (const Integer &a : values)
          for (const Integer &b : values)
            expectAgreement(program, {a, b}, {{ints, division}});
  }
}

TEST(Agreement, WhereverGasRunsOut) {
  for (const char *text : {
           "i := 0; while i < 2 do (j := 0; while j < i do j += 1; i += 1); abort",
           "i := 0; repeat print \"i = \", i; i := i + 1 until i = 2; ?i = 3",
           "read x, y; x, y := y, x; print x, y; read x",
           "x := 1; if x = 0 then skip elif x = 2 then abort elif u = 0 then x := 1 / 0",
           "?(false and read() = 7) or (false -> true -> read() = 7) or u = 0; read x",
       }) {
    SCOPED_TRACE(text);
    Program program = parseOrDie(text);
    for (int gas = 0; gas < 14; ++gas)
      for (bool strict : {false, true})
        expectAgreement(program, {}, {{.strict = strict}, gas});
  }
}

} // namespace
} // namespace imp::test
