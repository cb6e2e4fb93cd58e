// Unrolled far enough, the terms of an execution have the interpreter's values.
#include "Seeds.h"

#include "Runs/Runner.h"

#include "imp/Verify/Verify.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

using namespace verify;

/// A random program, with one run of it on the interpreter and its execution on symbols.
struct Comparison {
  Comparison(const difftest::TestCase &test, const Program &program, bool verifying)
      : solver(deadline), initial(terms),
        options{.meaning = test.meaning, .verifying = verifying, .iterations = 6} {
    verifying ? subject.emplace(program, test.meaning, terms, solver)
              : subject.emplace(program, test.meaning, terms, solver, ArrayRef<std::string>());
    execution = execute(subject->lowered, initial, options);
    Configuration start = parse(test)->initial;
    Store store(program, start);
    for (const auto &[name, symbols] : initial.entries) {
      VarId variable = *program.find(name);
      model[symbols.isSet.key()] = store.scalar(variable).has_value();
      for (auto [place, part] : llvm::enumerate(subject->lowered.partsOf(variable)))
        bind(model, place == 0 ? symbols.value : symbols.lengths[place - 1], subject->lowered, part,
             store);
    }
    run = Runner(*subject, initial, options).run({model}, {});
    size_t made = 0;
    for (const Reading &reading : execution.readings)
      if (made < run.choices.size() && Evaluator(reading.happens).holdsIn(model))
        model[reading.symbol.key()] = run.choices[made++];
  }

  std::optional<Integer> valueOf(Term term) const { return Evaluator(term).valueIn(model); }

  bool isWhole() const {
    return (run.ending == Ending::Finished || run.ending == Ending::Stuck) &&
           valueOf(execution.unfinished || execution.repeats) == 0 && valueOf(execution.ends);
  }

  /// Nothing where that takes a quantifier without bounds.
  std::optional<Integer> endsAsTheRun(VarId variable) {
    Store store(subject->source, run.last);
    std::vector<Term> last;
    std::vector<Term> expected;
    for (VarId part : subject->lowered.partsOf(variable)) {
      last.push_back(execution.values[indexOf(part)]);
      bind(model, expected.emplace_back(terms.symbolLike(last.back(), "expected")),
           subject->lowered, part, store);
    }
    return valueOf(areSame(last, expected, subject->source[variable].shape));
  }

  Deadline deadline{2};
  Terms terms;
  Solver solver;
  InitialState initial;
  ExecutionOptions options;
  std::optional<Subject> subject;
  Execution execution;
  Model model;
  RunResult run;
};

TEST(Execution, AgreesWithTheInterpreter) {
  static uint64_t seed = 0;
  ++seed;
  unsigned ended = 0;
  unsigned stuck = 0;
  for (uint64_t index = 0; index < 200; ++index) {
    difftest::TestCase test = difftest::generate(seed, index, smallProgramsOfAnyKind(index));
    SCOPED_TRACE(test.text);
    Program program = parse(test)->program;
    if (!isProvable(program, test.meaning))
      continue;
    Comparison both(test, program, /*verifying=*/false);
    if (!both.isWhole())
      continue;
    bool ends = both.run.ending == Ending::Finished;
    ASSERT_EQ(both.valueOf(both.execution.ends), ends);
    ++(ends ? ended : stuck);
    for (const auto &[name, symbols] : both.initial.entries)
      ASSERT_FALSE(ends && both.endsAsTheRun(*program.find(name)) == 0) << name;
  }
  EXPECT_GT(ended, 50U);
  EXPECT_GT(stuck, 3U);
}

TEST(Execution, FailsTheGoalThatTheInterpreterBreaks) {
  static uint64_t seed = 500;
  ++seed;
  unsigned broken = 0;
  for (uint64_t index = 0; index < 200; ++index) {
    difftest::GeneratorOptions options = smallProgramsOfAnyKind(index);
    options.features.specs = true;
    difftest::TestCase test = difftest::generate(seed, index, options);
    SCOPED_TRACE(test.text);
    Program program = parse(test)->program;
    if (!isProvable(program, test.meaning))
      continue;
    Comparison both(test, program, /*verifying=*/true);
    auto failureOf = [&](const Goal &goal) {
      return both.valueOf(goal.reach && negation(goal.claim));
    };
    auto failed =
        llvm::find_if(both.execution.goals, [&](const Goal &goal) { return failureOf(goal) != 0; });
    bool fails = failed != both.execution.goals.end();
    // A run has the solver for a quantifier without bounds, and the evaluator has not.
    if (fails && !failureOf(*failed))
      continue;
    // These two say more than a run tests: a specification too must keep to a definition's domain.
    if (!both.isWhole() ||
        (fails && (failed->kind == ObligationKind::Defined ||
                   (failed->kind == ObligationKind::Requires && !both.run.violation))))
      continue;
    ASSERT_EQ(fails, both.run.violation.has_value());
    broken += fails;
    ASSERT_TRUE(!fails || failed->kind == ObligationKind::Requires ||
                (Violation{failed->kind, failed->range} == *both.run.violation))
        << nameOf(failed->kind).str();
  }
  EXPECT_GT(broken, 5U);
}

} // namespace
} // namespace imp::test
