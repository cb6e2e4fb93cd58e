// A transition as a union of polyhedra. Whatever is not linear is left unknown, so they may hold
// more steps than there are. This asks Z3 directly, and so is for a child process.
#pragma once

#include "Solver/Z3.h"
#include "Termination/Polyhedron.h"
#include "Termination/Transition.h"

namespace imp::verify {

/// The variables that bear on whether the steps go on.
std::vector<Transition::Variable> relevantState(const Transition &step);

/// A form over the state has a constant, and then an entry for each variable. A form over steps has
/// a second entry for each after those, for its value afterwards.
class StateSpace {
public:
  StateSpace(Terms &terms, ArrayRef<Transition::Variable> state);

  size_t width() const { return 1 + variables.size(); }
  size_t stepWidth() const { return 1 + 2 * variables.size(); }

  /// Nothing unless the term is linear in the variables.
  std::optional<Vector> formOf(Term term) const;
  Term termOf(const Vector &form) const;
  /// That the form is not negative.
  Term testOf(const Vector &form) const;

  /// A form over the state as one over steps.
  Vector before(Vector form) const;
  Vector after(Vector form) const;

  Terms &terms;
  std::vector<Transition::Variable> variables;

private:
  /// The sum of the entries that have this sign, without it and without the constant.
  Term partOf(const Vector &form, int sign) const;
};

/// Nothing if there are too many.
std::optional<std::vector<Polyhedron>> pathsOf(const Transition &step, const StateSpace &space,
                                               Z3Context &context);

} // namespace imp::verify
