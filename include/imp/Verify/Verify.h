// Proving or refuting a program's specification.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Support/Meaning.h"
#include "imp/Verify/Deadline.h"
#include "imp/Verify/Verdict.h"

namespace imp {

struct VerifyOptions {
  Meaning meaning;
  bool total = false;
  /// Looks for invariants also for loops that have some.
  bool infer = false;
};

/// A state that a loop's invariant allows and from which an obligation fails. No run need reach it.
struct Defeat {
  SourceRange loop;
  /// The state is where the loop ends, and else where a turn starts.
  bool atExit;
  bool hasInvariant;
  NamedState state;
  /// The inferred invariants that allow it.
  std::vector<std::string> found;
  /// From the start that the solver gave with the state, if that run may still get there.
  std::optional<LongRun> lead;
};

struct Obligation {
  ObligationKind kind;
  SourceRange range;
  /// Proved takes for granted the obligations that a run meets before this one.
  Verdict verdict = Verdict::Unknown;
  std::optional<Defeat> defeat;
};

/// What was found out about a loop, in IMP's notation.
struct LoopFindings {
  SourceRange loop;
  std::vector<std::string> invariants;
  /// Invariants that speak of `before(x)`, the value before the loop, which IMP cannot write.
  std::vector<std::string> auxiliary;
  /// More than one are in lexicographic order.
  std::vector<std::string> measures;
};

struct VerifyReport {
  Verdict verdict = Verdict::Unknown;
  std::vector<Obligation> obligations; ///< In source order.
  std::vector<LoopFindings> loops;
  /// The verdict is Unknown, but adding the clauses in `loops` makes it Proved.
  bool loopsAreAdvice = false;
  /// Proved by following every run to its end, with no invariant.
  bool exhaustive = false;
  /// No run fails while each loop takes at most this many turns.
  std::optional<unsigned> searchedTurns;
  /// No state meets the precondition.
  bool vacuous = false;
  /// Where termination is not proved: a run that shows no sign of ending.
  std::optional<LongRun> lasting;

  std::optional<Counterexample> counterexample;
  NamedState stateAtFailure;
  Integer gasAtFailure;
};

/// The program must have passed checkRunnable.
VerifyReport verifyProgram(const Program &program, const VerifyOptions &options,
                           const Deadline &deadline);

/// The obligations as an SMT-LIB script, with the invariants and measures that could be found.
std::string emitObligations(const Program &program, const SourceFile &source,
                            const VerifyOptions &options, const Deadline &deadline);

/// The name in JSON, and the words for what must be shown.
StringRef nameOf(ObligationKind kind);
StringRef describe(ObligationKind kind);

} // namespace imp
