// What the last states of a long run have in common, and so may keep for ever.
#pragma once

#include "Logic/Evaluator.h"
#include "Termination/Turn.h"

#include "imp/Summary/Polynomial.h"

#include <set>

namespace imp::verify {

/// The polynomials that a term equals in its several cases, if nothing wraps round.
std::vector<Polynomial> polynomialsOf(Term term);

class Trends {
public:
  Trends(const Turn &turn, const Move &move);

  /// Formulas that hold in some states, the best to show first.
  struct Facts {
    /// Signs and the program's own tests, on which runs of one kind agree.
    std::vector<Term> coarse;
    /// Residues and exact bounds.
    std::vector<Term> fine;
    /// Those with the body's branches in them, which are hard to read, or with products, which
    /// slow the solver down.
    std::vector<Term> involved;
  };
  /// The states are in the order of the run.
  Facts factsOf(ArrayRef<const Model *> states);
  /// Writes two opposite bounds of `factsOf` as one equation.
  void joinBounds(std::vector<Term> &facts) const;

  /// The program's conditions that the state at the head decides.
  std::vector<Term> tests;

private:
  /// A polynomial without a constant, and the values that the program compares it with.
  struct Quantity {
    Polynomial value;
    std::set<Integer> marks;
    Evaluator evaluator;
  };

  void addTests(ArrayRef<Term> roots);
  void addQuantity(Term term);
  void addChanges(Term term, unsigned order);
  Term atLeast(const Polynomial &value, const Integer &least) const;
  void addBounds(const Quantity &quantity, int sign, std::vector<Integer> values,
                 Facts &facts) const;
  void addResidues(const Quantity &quantity, ArrayRef<Integer> values, Facts &facts) const;

  const Turn &turn;
  const Move &move;
  std::vector<Term> laterTests;
  std::vector<Quantity> quantities;
  /// A lower bound, an upper bound and their equation.
  std::vector<std::array<Term, 3>> equations;
};

} // namespace imp::verify
