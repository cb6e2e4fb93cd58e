// Unrolled far enough, the terms of an execution have the interpreter's values.
#include "Seeds.h"

#include "Logic/TermWalk.h"
#include "Symbolic/Execution.h"

#include "imp/Lower/Lower.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

using namespace verify;

TEST(Execution, AgreesWithTheInterpreter) {
  static uint64_t seed = 0;
  ++seed;
  unsigned ended = 0;
  unsigned stuck = 0;
  for (uint64_t index = 0; index < 150; ++index) {
    difftest::TestCase test = difftest::generate(seed, index, smallPrograms());
    SCOPED_TRACE(test.text);
    difftest::ParsedCase parsed = *parse(test);
    difftest::Answer expected = runReference(test, parsed, smallPrograms().budget()).answer;
    Terms terms;
    InitialState initial(terms);
    core::Program lowered = lower(parsed.program, {test.meaning});
    Execution execution =
        execute(lowered, initial, {.meaning = test.meaning, .verifying = false, .iterations = 6});
    Model model;
    for (const auto &[name, input] : test.inputs) {
      model[initial[name].value.key()] = std::get<Integer>(input.value);
      model[initial[name].isSet.key()] = 1;
    }
    if (expected.ending == difftest::Answer::unfinished ||
        Evaluator(execution.unfinished).valueIn(model) != 0)
      continue;
    bool ends = expected.ending == difftest::Answer::ok;
    ASSERT_EQ(Evaluator(execution.ends).holdsIn(model), ends);
    ++(ends ? ended : stuck);
    for (const auto &[name, value] : ends ? expected.state : difftest::Values()) {
      Term last = execution.values[indexOf(*parsed.program.find(name))];
      ASSERT_EQ(Evaluator(last).valueIn(model), Integer(value)) << name;
    }
  }
  EXPECT_GT(ended, 40U);
  EXPECT_GT(stuck, 3U);
}

} // namespace
} // namespace imp::test
