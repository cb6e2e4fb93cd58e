// Running a text by the rules, with the answer as one line.
#pragma once

#include "../Parsed.h"

#include "imp/Semantics/Derivation.h"
#include "imp/Semantics/SmallStep.h"

#include <gtest/gtest.h>

namespace imp::test {

struct Given {
  Meaning meaning;
  std::optional<Integer> gas;
  bool checksSpecs = false;
  Choices choices;
  std::vector<Integer> reads;
};

struct Answer {
  /// `a=[1] x=2`, with the variables that are set.
  std::string state;
  Integer gas;
  std::string output;
  std::optional<Stop> stop;
  /// The text at which it stopped.
  std::string place;

  bool stopsAt(StopKind kind, StringRef text) const {
    return stop && stop->kind == kind && place == text;
  }
  std::string describe() const {
    std::string text = state + ", gas " + gas.get_str() + ", output " + output;
    if (stop)
      text += ", stop " + std::to_string(static_cast<int>(stop->kind)) + " at " +
              std::to_string(stop->range.begin) + " '" + place + "' with " + stop->value.get_str() +
              " of " + std::to_string(stop->length);
    return text;
  }
};

using Engine = llvm::function_ref<std::optional<Stop>(const Program &, StmtId, Configuration &,
                                                      Console &, const InterpreterOptions &)>;

inline Answer runOn(Engine engine, const Program &program, StringRef text, const Given &given) {
  Configuration configuration{.state = completeState(program, {}, given.meaning),
                              .choices = given.choices};
  MemoryConsole console(given.reads);
  Answer answer;
  answer.stop =
      engine(program, program.body, configuration, console,
             {.meaning = given.meaning, .gas = given.gas, .checksSpecs = given.checksSpecs});
  Store store(program, configuration);
  for (VarId variable : stateVariables(program))
    if (shownValue(program, configuration, variable))
      answer.state += (answer.state.empty() ? "" : " ") + program[variable].name + "=" +
                      toString(store.valueOf(variable), program[variable].shape);
  answer.gas = configuration.gasUsed;
  answer.output = console.output;
  if (answer.stop)
    answer.place = text.slice(answer.stop->range.begin, answer.stop->range.end);
  return answer;
}

inline std::optional<Stop> runBigSteps(const Program &program, StmtId stmt,
                                       Configuration &configuration, Console &console,
                                       const InterpreterOptions &options) {
  return interpret(program, stmt, configuration, console, options);
}

inline std::optional<Stop> runObserved(const Program &program, StmtId /*stmt*/,
                                       Configuration &configuration, Console &console,
                                       const InterpreterOptions &options) {
  auto tree = derive(program, std::nullopt, configuration, console, options);
  configuration = tree->configuration;
  return tree->stop;
}

/// The interpreter's answer. Small steps and a derivation, which know of no specifications, must
/// give it too.
inline Answer run(StringRef text, const Given &given = {}) {
  Program program = parseOrDie(text);
  Answer answer = runOn(runBigSteps, program, text, given);
  if (!given.checksSpecs) {
    EXPECT_EQ(runOn(runSmallSteps, program, text, given).describe(), answer.describe())
        << text.str();
    EXPECT_EQ(runOn(runObserved, program, text, given).describe(), answer.describe()) << text.str();
  }
  return answer;
}

/// The final state, or else why there is none.
inline std::string stateOf(StringRef text, const Given &given = {}) {
  Answer answer = run(text, given);
  return answer.stop ? answer.describe() : answer.state;
}

inline testing::AssertionResult stops(StringRef text, StopKind kind, StringRef place,
                                      const Given &given = {}) {
  Answer answer = run(text, given);
  return testing::AssertionResult(answer.stopsAt(kind, place)) << answer.describe();
}

} // namespace imp::test
