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
struct Countermodel {
  SourceRange loop;
  /// The state is where the loop ends, and else where an iteration starts.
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
  std::optional<Countermodel> countermodel;
  /// It is in a recursive procedure without a contract, and fails for some arguments.
  bool needsContract = false;
};

/// What was found out about a loop, in IMP's notation.
struct LoopFindings {
  SourceRange loop;
  std::vector<std::string> invariants;
  /// Invariants that IMP cannot write: of `before(x)`, the value before the loop, of a hidden
  /// variable, or of one call among several.
  std::vector<std::string> auxiliary;
  /// More than one are in lexicographic order.
  std::vector<std::string> measures;
  /// Measures that hold only over each run of so many turns that another whole turn follows.
  struct Span {
    unsigned turns;
    std::vector<std::string> measures;
  };
  std::optional<Span> span;
  /// Otherwise a lone measure speaks of a hidden variable, such as the counter of `repeat n times`,
  /// or may be negative in a turn that jumps out.
  bool isMeasureAClause = true;
  /// `loop` is the name of a recursive procedure.
  bool isProcedure = false;
};

/// A formula or an integer expression, and its value where a claim fails.
struct Part {
  unsigned depth; ///< It is a part of the last one of less depth.
  std::string text;
  std::string value;
};

/// What `imp eval` takes.
struct Evaluation {
  std::string text;
  NamedState state;
  Meaning meaning;
  /// It calls definitions of the program.
  bool needsProgram = false;
};

/// Why a claim fails in a state. It is empty for `abort` and for an endless loop.
struct Breakdown {
  std::vector<Part> parts; ///< The whole comes first.
  /// It is false, or has no value. Nothing if the claim reads input.
  std::optional<Evaluation> evaluation;
  bool hasQuantifier = false;
  /// The local variables that it reads.
  NamedState locals;
};

/// Why a run never ends, where that takes more than a state that comes back by itself.
struct Recurrence {
  /// A formula that holds at the loop's head from some turn on. Empty if the state comes back.
  std::string set;
  /// What keeps the run going. With a set: a term over the state at the head for each `read` and
  /// each choice of a turn, or one for all, or none if any will do. Else those of one cycle.
  std::vector<std::string> input, choices;
};

struct VerifyReport {
  Verdict verdict = Verdict::Unknown;
  std::vector<Obligation> obligations; ///< In source order.
  std::vector<LoopFindings> loops;
  /// The verdict is Unknown, but adding the clauses in `loops` makes it Proved.
  bool loopsAreAdvice = false;
  /// Proved by following every run to its end, with no invariant.
  bool exhaustive = false;
  /// No run fails while each loop takes at most this many iterations.
  std::optional<unsigned> searchedIterations;
  /// No state meets the precondition.
  bool vacuous = false;
  /// Some state does, but no run reaches the postcondition, or any claim: the first of those.
  std::optional<Obligation> unreached;
  /// Where termination is not proved: a run that shows no sign of ending.
  std::optional<LongRun> lasting;

  /// For an entailment it is no start, but the state that breaks it, with `old(x)` if needed.
  std::optional<Counterexample> counterexample;
  Breakdown breakdown;
  /// With it, the counterexample has input and choices for less than `gasAtFailure` only.
  std::optional<Recurrence> recurrence;
  NamedState stateAtFailure;
  Integer gasAtFailure;
  /// Where the run stopped, which for a call that breaks a precondition is that clause.
  SourceRange placeOfFailure;
};

/// The program must have passed checkProvable.
VerifyReport verifyProgram(const Program &program, const VerifyOptions &options,
                           const Deadline &deadline);

/// A copy whose loops have the invariants and measures that could be found, and the frames that the
/// rules of an outline need. One that is right as an outline stays as it is.
Program inferClauses(const Program &program, const VerifyOptions &options,
                     const Deadline &deadline);

/// The obligations as an SMT-LIB script, with the invariants and measures that could be found.
std::string emitObligations(const Program &program, const SourceFile &source,
                            const VerifyOptions &options, const Deadline &deadline);

/// The name in JSON, the words for what must be shown, and the words for its failure.
StringRef nameOf(ObligationKind kind);
StringRef describe(ObligationKind kind);
StringRef describeFailure(ObligationKind kind);

} // namespace imp
