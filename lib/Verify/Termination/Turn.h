// One turn of a loop or a recursion from any state, and the check that a set is recurrent.
//
// Nothing is taken from the path to the loop, and a written invariant is one more thing to prove.
// So a run that is ever at the head in a recurrent set can go on for ever.
#pragma once

#include "Inference/Invariants.h"
#include "Logic/Notation.h"
#include "Logic/TermWalk.h"
#include "Subject.h"
#include "Symbolic/Execution.h"

namespace imp::verify {

/// By a reading's symbol: what it takes, as a polynomial in the state at the head. One that is
/// missing may take anything.
using Supply = TermMap<Term>;

/// A turn with its supply. The formulas are over the state at the head, and over symbols for what
/// is not known.
struct Move {
  /// That a state is one that --int allows.
  Term isState;
  Term escapes;
  /// The run is at the head again.
  Term returns;
  /// By symbol of the state: its value then.
  TermMap<Term> next;
  /// A hint: the opposite of `escapes`, as the program's text has it.
  Term goesOn;

  Term after(Term term) const { return substitute(term, next); }
  /// That the turn escapes, or returns to a state outside `set`.
  Term misses(Term set) const { return escapes || (returns && negation(after(set))); }
};

/// Where turns begin: at the head of a loop, or else as a procedure is called.
struct TurnHead {
  const Site *site = nullptr;
  ProcedureId procedure{};
};

class Turn {
public:
  Turn(const Subject &subject, TurnHead head);
  Turn(const Turn &) = delete;

  /// The first call infers invariants for the inner loops.
  Move with(const Supply &supply);
  /// The one check that a refutation by a recurrent set rests on. The set is over the state.
  bool isRecurrent(Term set, const Supply &supply, double seconds);

  bool isOverState(Term term) const;
  std::optional<std::string> textOf(Term term) const;

  const TurnHead head;
  const Lowered &program;
  const Meaning meaning;
  Solver &solver;
  Terms &terms;
  /// By variable index.
  const std::vector<Term> start;
  /// The variables that a set may speak of.
  const std::vector<VarId> state;
  const Execution execution;

private:
  void inferInnerInvariants();

  TermMap<VarId> variables;
  std::optional<Invariants> inner;
};

} // namespace imp::verify
