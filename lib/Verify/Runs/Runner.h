// Runs on the reference interpreter. No claim is called false until a run here has shown it.
#pragma once

#include "Logic/TermWalk.h"
#include "Runs/Oracle.h"
#include "Symbolic/Execution.h"

#include "imp/Semantics/Interpreter.h"

#include <set>

namespace imp::verify {

/// An initial state, over the symbols of an InitialState, and the standard input.
struct RunInput {
  Model state;
  std::vector<Integer> input;
  /// Otherwise any further input is made up.
  bool inputEnds = false;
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

struct RunResult {
  Ending ending;
  std::optional<Violation> violation;
  State state;
  std::vector<Integer> input; ///< What was read.
  Integer gasUsed;
  /// It is Unfinished because it took all the effort that was allowed.
  bool exhausted = false;
  /// It is Unfinished because it read all the input that there was.
  bool lacksInput = false;
  std::string output; ///< Only where streams are followed.
  std::vector<Decision> decisions;
};

/// Sees the state at a loop's head, and the number of iterations since the loop was entered.
using HeadObserver = llvm::function_ref<void(StmtId loop, uint64_t iteration, const State &)>;

struct RunLimits {
  /// Roughly, arrivals at loop heads; large values count for more.
  uint64_t effort = 2000;
  /// Decides the quantified specifications too, which takes a solver for each.
  bool thorough = false;
  std::optional<Integer> gas;
};

class Runner {
public:
  Runner(const Program &program, InitialState &initial, const ExecutionOptions &options,
         Solver &solver);

  RunResult run(const RunInput &start, const RunLimits &limits, HeadObserver observer = {});

  bool hasQuantifiers() const { return quantified; }
  /// The variables that `start` sets.
  NamedState describe(const RunInput &start) const;

private:
  class Run;
  bool meetsPrecondition(const RunInput &start);

  const Program &program;
  InitialState &initial;
  ExecutionOptions options;
  Solver &solver;
  Oracle oracle;
  bool quantified = false;
};

} // namespace imp::verify
