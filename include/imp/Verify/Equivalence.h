// Proving or refuting that two programs have the same final state, or none, and print the same
// text, from every start and on every input.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Support/Meaning.h"
#include "imp/Verify/Deadline.h"
#include "imp/Verify/Verdict.h"

#include <array>

namespace imp {

struct EquivalenceOptions {
  Meaning meaning;
  /// The variables to compare; without a list, all those of either program.
  std::optional<std::vector<std::string>> observe;
  /// Compares only from states that meet the preconditions of both.
  bool usePreconditions = false;
  /// Procedures and definitions without parameters, which stand for any statement or expression.
  /// Their bodies are one instance.
  std::vector<std::string> schema;
  /// Only looks for a difference in a few short runs.
  bool onlyRuns = false;
};

/// One thing that the programs must agree on.
struct Agreement {
  enum class Kind : uint8_t {
    Ending, ///< Whether there is a final state.
    Value,
    Output,
    Input, ///< How many integers a run that ends has read.
  };
  Kind kind;
  std::string variable; ///< For Value.
  Verdict verdict = Verdict::Unknown;
};

/// How one program's run from the counterexample went.
struct RunSummary {
  enum class Kind : uint8_t { Ends, Stuck, Endless, StillRunning, LacksInput };
  Kind kind;
  NamedState state; ///< The observed variables that are set, if it ends.
  Integer gasUsed;
  std::string output;
  std::vector<Integer> input; ///< What it read.
  std::vector<Decision> decisions;
  std::vector<Integer> choices;
  bool choseInteger = false;
  /// It is StillRunning because it took all the effort that was allowed.
  bool exhausted = false;
  /// It is StillRunning and never ends, for it has got into this recurrent set.
  std::optional<std::string> recurrentSet;

  /// Whether it will print nothing more.
  bool isOver() const { return kind != Kind::StillRunning && kind != Kind::LacksInput; }
};

/// The first offset at which two runs are known to print different text.
std::optional<size_t> firstDifference(const RunSummary &a, const RunSummary &b);

/// A clause of the first or the second program.
struct Precondition {
  size_t side;
  SourceRange range;
};

enum class Argument : uint8_t {
  None,
  Direct,
  Laws,
  Exhaustion,
  Invariants,
  LockStep,
  Simulation,
  Choices
};

struct EquivalenceReport {
  Verdict verdict = Verdict::Unknown;
  std::vector<Agreement> agreements;
  Argument argument = Argument::None;
  /// They agree on all starts from which each loop of both takes at most this many iterations.
  std::optional<unsigned> searchedIterations;
  std::optional<Counterexample> counterexample;
  /// If unknown: a start from which one program ends and the other shows no sign of it.
  std::optional<Counterexample> suspect;
  /// From either of those.
  std::array<RunSummary, 2> runs{};
  /// Where the programs choose: no choices let the other one do what this one did.
  std::optional<size_t> unmatched;
  /// One that the counterexample or the suspect does not meet.
  std::optional<Precondition> broken;
  /// Preconditions are in use, and no state meets them all.
  bool vacuous = false;
};

/// Both must have passed checkProvable, and agree on the shapes of their variables. Programs that
/// choose are equivalent if from each start they can end in the same ways.
EquivalenceReport compare(const Program &first, const Program &second,
                          const EquivalenceOptions &options, const Deadline &deadline);

} // namespace imp
