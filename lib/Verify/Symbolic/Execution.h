// Running a program on symbols: its strongest postcondition, with each obligation met on the way.
//
// Branches merge at once, so the result is linear in the program. A loop is either unrolled, or
// cut: its variables get new symbols, and a marker in the path stands for whatever invariant is
// found later. The program is therefore executed once, however many invariants are tried.
#pragma once

#include "Symbolic/Claims.h"
#include "Symbolic/Streams.h"
#include "Symbolic/Translator.h"

#include "llvm/ADT/StringMap.h"

namespace imp::verify {

/// The symbols of the initial state. Two programs that share them start in the same state.
class InitialState {
public:
  struct Entry {
    Term value;
    Term isSet;
    std::vector<Term> lengths;
    Shape shape;
  };
  explicit InitialState(Terms &terms) : terms(terms) {}
  /// The shape counts when the name is first asked for.
  const Entry &of(StringRef name, Shape shape);
  const Entry &operator[](StringRef name) { return of(name, {}); }

  Terms &terms;
  std::map<std::string, Entry, std::less<>> entries;
};

/// `claim` must hold where `reach` does.
struct Goal {
  ObligationKind kind;
  SourceRange range;
  Term reach;
  Term claim;
  /// The place of the cut loop that is nearest on the way here.
  std::optional<size_t> site;
};

/// The arrival from before the loop, any arrival, the arrival after an iteration, and the last one.
enum Moment : uint8_t { Entry, Head, Back, Exit };

struct LoopVariable {
  VarId variable;
  /// Where states are partial: this is not the variable, but 1 if it is set and else 0.
  bool isFlag = false;
  bool isStream = false;
  /// No invariant that IMP can write here may name it.
  bool isHidden = false;
  bool mentioned = false;
  bool modified = false;
  /// In invariants: the value now, and that before the loop.
  Term now;
  Term before;
  /// When its routine began. It is a symbol, or else of no interest.
  Term initial;
  Term start; ///< What `before` stands for.
  std::array<Term, 4> at;
};

/// A cut loop.
struct Site {
  const Lowered &program;
  core::Routine routine;
  const core::Stmt &stmt;
  const core::Loop &loop;
  unsigned depth = 0;
  /// First those that the loop mentions, in order of mention, then some of its surroundings.
  std::vector<LoopVariable> variables;
  std::array<Term, 4> reach;
  /// At the Head: the values are those of some arrival. At the Exit: the loop was reached and
  /// has ended, with these values.
  std::array<Term, 4> marker;
  Term atExit; ///< What is known there without an inferred invariant.
  /// At the Head.
  Term guard;
  Term guardIsSafe;
  Term bodyEnds;
  /// It reads or chooses, so an iteration is no function of the variables alone.
  bool reads = false;
};

/// A call, on the way from the entry back to it, that no `decreases` clause accounts for.
struct RecursiveCall {
  ProcedureId callee;
  Term reach;
  /// By variable index, as the callee begins.
  std::vector<Term> values;
};

struct ExecutionOptions {
  Meaning meaning;
  /// Follows specifications, and takes every variable to be set. Otherwise the subject is whether
  /// and how the program ends, and under --strict a state may be partial.
  bool verifying = true;
  bool total = false;
  /// Unrolls each loop this often, where its guard is not plainly true, instead of cutting it.
  std::optional<unsigned> iterations;
  /// Leaves the bodies of cut loops alone, and states the law of unfolding this many times.
  std::optional<unsigned> unfoldings;
  /// If given, input and output are followed, and the program has had addStreams.
  Streams *streams = nullptr;
  /// If given, only starts that meet it count. It is over the symbols of the InitialState.
  Term precondition;
  /// If given, one path is followed: this says whether a guard that is met there holds.
  std::function<bool(Term reach, Term guard)> decide;
};

struct Execution {
  const Lowered *program;
  Meaning meaning;
  std::vector<Goal> goals;
  std::deque<Site> sites;
  std::vector<Reading> readings;
  /// The procedures whose calls were taken by their contracts. Each needs a proof of its own.
  llvm::SetVector<ProcedureId> summarised;
  /// Under --total.
  std::vector<RecursiveCall> recursions;
  /// By variable index, as the entry or the routine begins.
  std::vector<Term> entryValues;
  /// Of one path: where it stops short of a final state.
  struct PathEnd {
    /// Nothing for a test that fails.
    std::optional<ObligationKind> failure;
    bool isGivenUp;
    SourceRange range;
    std::vector<Term> values;
  };
  std::optional<PathEnd> pathEnd;
  /// Of one path: what it prints, with the values of each statement.
  std::vector<std::pair<const core::Stmt *, std::vector<Term>>> printed;
  /// Formulas that a useful start meets.
  std::vector<Term> assumptions;
  /// What holds of a symbol in every run.
  TermMap<Term> facts;
  Term ends;
  /// The final state by variable index, then the flags where states are partial.
  std::vector<Term> values;
  /// After unrolling: the run needs more iterations, and it has come back to an earlier state.
  Term unfinished;
  Term repeats;
  /// It grew too large to follow, and the runs that were left count as unfinished.
  bool truncated = false;
  /// Of a turn: the run leaves the loop or the call, gets stuck, or goes where it cannot be
  /// followed.
  Term escapes;
};

/// The result points into `program`.
Execution execute(const Lowered &program, InitialState &initial, const ExecutionOptions &options);

/// Executes a procedure's body from `values`, by variable index. Its precondition is the one
/// assumption.
Execution executeRoutine(const Lowered &program, ProcedureId routine, std::vector<Term> values,
                         const Meaning &meaning);

/// Executes one turn of a loop under --total, from its head and from `values`, by variable index.
/// It `ends` at the head again. A run that neither does so nor `escapes` never ends.
Execution executeTurn(const Site &site, std::vector<Term> values, const Meaning &meaning);
/// The same for a recursion. A turn goes from the start of a call to that of the first call of the
/// same procedure within it.
Execution executeTurn(const Lowered &program, ProcedureId procedure, std::vector<Term> values,
                      const Meaning &meaning);

/// The facts about the symbols of `formulas`, which are not none, and about the symbols of those.
Term factsAbout(ArrayRef<Term> formulas, ArrayRef<const Execution *> executions);

} // namespace imp::verify
