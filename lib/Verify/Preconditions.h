// The preconditions of two programs, as formulas over the initial state that they share.
//
// A name that neither program's code has belongs to its own precondition alone: a state meets
// `x = 2 * K` if some K makes it true, whatever the other program calls K.
#pragma once

#include "Solver/Solver.h"
#include "Symbolic/Execution.h"

#include "imp/Verify/Equivalence.h"

#include <map>

namespace imp::verify {

class Preconditions {
public:
  /// `variables` are those of either program's code. The other names join `initial`, in a form
  /// that no program has.
  Preconditions(std::array<const Lowered *, 2> programs,
                const std::map<std::string, Shape> &variables, InitialState &initial,
                const Meaning &meaning);

  Term all() const;
  /// The first that is shown not to hold of `start`, whatever the other names stand for.
  std::optional<Precondition> brokenBy(const Model &start, Solver &solver) const;

private:
  Terms &terms;
  /// Each with the formula that it and those before it in its program hold.
  std::vector<std::pair<Precondition, Term>> clauses;
  std::vector<Term> stateSymbols;
};

} // namespace imp::verify
