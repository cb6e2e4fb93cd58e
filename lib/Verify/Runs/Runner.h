// Runs on the reference interpreter. No claim is called false until a run here has shown it.
#pragma once

#include "Logic/TermWalk.h"
#include "Runs/Oracle.h"
#include "Runs/States.h"
#include "Symbolic/Execution.h"

#include <set>

namespace imp::verify {

/// An initial state, over the symbols of an InitialState, and the standard input.
struct RunInput {
  Model state;
  std::vector<Integer> input;
  /// Otherwise any further input is made up.
  bool inputEnds = false;
  std::vector<Integer> choices;
  /// Any further choice is 0, and not made up.
  bool choicesEnd = false;
};

/// The start that a model of an execution's formulas describes.
RunInput inputOf(const Model &model, ArrayRef<const Execution *> executions);

struct Violation {
  ObligationKind kind;
  SourceRange range;
  bool operator==(const Violation &) const = default;
};

enum class Ending : uint8_t {
  Finished,
  Stuck,      ///< No final state.
  Endless,    ///< A state came back at a loop's head.
  Excluded,   ///< The start breaks the precondition, or cannot be given.
  Unfinished, ///< A limit came first.
};

/// The end of a run, from a state to the same state again.
struct Lap {
  size_t inputs = 0;
  size_t choices = 0;
  Integer gas;
};

struct RunResult {
  Ending ending;
  std::optional<Violation> violation;
  /// Where it stopped, with the local variables.
  Configuration last;
  /// Where a measure does not decrease: the state in which it was taken before.
  Configuration measured;
  std::optional<Stop> stop;
  std::vector<Integer> choices;
  bool choseInteger = false;
  std::vector<Integer> input; ///< What was read.
  Integer gasUsed;
  /// It is Unfinished because it took all the effort that was allowed.
  bool exhausted = false;
  /// It is Unfinished because it read all the input that there was.
  bool lacksInput = false;
  std::string output; ///< Only where streams are followed.
  std::vector<Decision> decisions;
  /// If it is Endless. Only `verify --total` takes a cycle that reads or chooses.
  Lap cycle;
};

/// The start with all that its run has read and chosen, which repeats that run by itself.
RunInput withTraffic(RunInput start, const RunResult &result);

class RunObserver {
public:
  virtual ~RunObserver() = default;
  /// With the number of iterations since the loop was entered.
  virtual void atHead(StmtId loop, uint64_t iteration, Store &store) = 0;
  /// As the program or a procedure begins.
  virtual void atStart(core::Routine, Store &) {}
  /// The next integer of the input, or the next choice, in place of that of the start.
  virtual std::optional<Integer> supply(bool /*isChoice*/) { return std::nullopt; }
  /// Whether the run should stop, Unfinished, at the head or the call that was just seen.
  virtual bool hasSeenEnough() const { return false; }
};

struct RunLimits {
  /// Roughly, arrivals at loop heads; large values count for more.
  uint64_t effort = 2000;
  /// Decides also the quantified specifications that take a solver.
  bool thorough = false;
  std::optional<Integer> gas;
};

class Runner {
public:
  Runner(const Subject &subject, InitialState &initial, const ExecutionOptions &options);

  RunResult run(const RunInput &start, const RunLimits &limits, RunObserver *observer = nullptr);
  bool hasQuantifiers() const { return quantified; }
  /// The variables that `start` sets, if a run can start so.
  std::optional<NamedState> describe(const RunInput &start) const;

  const Subject &subject;

private:
  class Run;
  bool meetsPrecondition(const RunInput &start);

  InitialState &initial;
  ExecutionOptions options;
  Oracle oracle;
  bool quantified = false;
};

} // namespace imp::verify
