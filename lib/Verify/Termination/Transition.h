// Steps that must not go on for ever: the iterations of a loop, or the calls of a recursion.
#pragma once

#include "Logic/TermWalk.h"

namespace imp::verify {

class Invariants;
class Vocabulary;
struct Cut;

/// Each step is a model of `happens && context`, and starts in the state that the last one left.
struct Transition {
  /// An integer of the state: the symbol that measures use for it, and its two values.
  struct Variable {
    Term symbol;
    Term before;
    Term after;
  };

  Term happens;
  /// What is known whenever `happens` holds.
  Term context;
  std::vector<Variable> state;
  /// Hints, over the symbols of the state: the comparisons that let the steps go on, each with
  /// the sign that does so, and those that choose between kinds of step.
  std::vector<Term> guards;
  std::vector<Term> branches;

  Terms &terms() const { return *happens->store; }
  Term before(Term measure) const;
  Term after(Term measure) const;
  /// The symbols that a step may change, and the others that are no constants.
  std::vector<Term> changing() const;
  std::vector<Term> steady() const;

  // Quantified facts are slow to use and seldom bear on a measure, so these leave them out.

  /// The context in small parts.
  std::vector<Term> facts() const;
  /// That a step happens, in its context.
  Term premise() const;
  /// Facts with products make every question slow too, and few measures need them.
  Transition withLinearContext() const;
};

/// `span` steps in a row that another follows.
class Chain {
public:
  Chain(const Transition &step, unsigned span);

  /// That a formula about one step holds of all in the chain, the one that follows included.
  Term inEachStep(Term formula) const;

  /// From the state before the first step to that after the span.
  Transition whole;

private:
  /// For each step but the first.
  std::vector<TermMap<Term>> renamings;
};

/// The terms that comparisons suggest, each not negative while its comparison holds.
std::vector<Term> measuresOf(ArrayRef<Term> literals);

/// The iterations of `cut` in which `condition` holds.
Transition iterationsOf(const Invariants &known, const Cut &cut, const Vocabulary &vocabulary,
                        Term condition);

} // namespace imp::verify
