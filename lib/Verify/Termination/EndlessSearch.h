// The search for a run that never ends: one that the interpreter takes into a recurrent set.
#pragma once

#include "Runs/InputGenerator.h"
#include "Termination/RecurrentSets.h"
#include "Termination/Steering.h"

#include "imp/Verify/Verify.h"

namespace imp::verify {

struct EndlessRun {
  RunInput start;
  uint64_t effort;
  /// Without it, the interpreter alone refutes the run within that effort.
  std::optional<Recurrence> recurrence;
  /// The run up to its first state in the set, and for some turns more.
  RunResult arrival{}, further{};
};

class EndlessSearch {
public:
  enum Depth : uint8_t {
    Glance,   ///< Short runs from small values. It costs little where all of them end.
    Guided,   ///< Also starts from the solver, and near the program's numerals.
    Thorough, ///< Long runs.
  };

  EndlessSearch(Runner &runner, InitialState &initial, const Execution &execution)
      : runner(runner), initial(initial), execution(execution), solver(runner.subject.solver) {}

  /// In one of the loops at these places.
  std::optional<EndlessRun> find(ArrayRef<SourceRange> places, Depth depth);

private:
  struct Loop {
    Loop(const Site &site, const Meaning &meaning, Solver &solver) : turn(site, meaning, solver) {}

    Turn turn;
    Steering steering{turn};
    RecurrentSets sets{turn};
  };

  std::optional<EndlessRun> findIn(Loop &loop, Depth depth, const Budget &budget);
  std::vector<RunInput> startsByUnrolling(const Budget &budget);
  std::optional<EndlessRun> follow(Loop &loop, const Course &course, uint64_t effort,
                                   const Budget &budget);
  std::optional<EndlessRun> replay(Loop &loop, Course course, Term set, uint64_t effort);

  Runner &runner;
  InitialState &initial;
  const Execution &execution;
  Solver &solver;
  std::optional<InputGenerator> starts;
  std::map<StmtId, Loop> loops;
  /// How many more long runs may be studied in the loop at hand.
  size_t tailsLeft = 0;
};

} // namespace imp::verify
