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
  /// The variables of the set, in the source.
  std::vector<VarId> variables;
};

class EndlessSearch {
public:
  enum Depth : uint8_t {
    Glance,   ///< Short runs from small values. It costs little where all of them end.
    Guided,   ///< Longer runs, also from starts that the solver gives.
    Thorough, ///< Many runs, also from large values, and some very long ones.
  };

  /// The runner and the execution verify under --total.
  EndlessSearch(Runner &runner, InitialState &initial, const Execution &execution)
      : runner(runner), initial(initial), execution(execution), solver(runner.subject.solver) {}

  /// The loops among `heads` are sites of the execution.
  std::optional<EndlessRun> find(std::vector<TurnHead> heads, Depth depth);
  /// A recurrent set that the run from `start` gets into, whatever it reads there.
  std::optional<std::string> setReachedFrom(const RunInput &start);

private:
  struct Suspect {
    Suspect(const Subject &subject, TurnHead head) : turn(subject, head) {}

    Turn turn;
    Steering steering{turn};
    RecurrentSets sets{turn};
  };

  Suspect &suspectAt(TurnHead head);
  std::optional<EndlessRun> findIn(Suspect &suspect, Depth depth, const Budget &budget);
  std::vector<RunInput> startsByUnrolling(const Budget &budget);
  std::optional<EndlessRun> follow(Suspect &suspect, const Course &course, uint64_t effort,
                                   const Budget &budget);
  std::optional<RunResult> runInto(const Turn &turn, Term set, const Course &course,
                                   uint64_t effort, unsigned turns = 0);
  std::optional<EndlessRun> replay(Suspect &suspect, Term set, Course course, uint64_t effort);

  Runner &runner;
  InitialState &initial;
  const Execution &execution;
  Solver &solver;
  std::optional<InputGenerator> starts;
  std::map<std::pair<const core::Stmt *, ProcedureId>, Suspect> suspects;
  /// How many more long runs may be studied for the suspect at hand.
  size_t tailsLeft = 0;
};

/// The recursive procedures without a measure that the program may call.
std::vector<TurnHead> recursionsOf(const Lowered &program);

/// For a comparison: a recurrent set that the subject's source gets into from `start`, which is
/// over the symbols of `initial`.
std::optional<std::string> recurrentSetOf(const Subject &compared, const InitialState &initial,
                                          const RunInput &start);

} // namespace imp::verify
