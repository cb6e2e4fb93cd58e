// Values for quantified variables, found by solving the comparisons in the quantifier's body.
// They are only guesses: every instance of a universal formula follows from it.
#pragma once

#include "Solver/Algebra.h"

namespace imp::verify {

/// Instances of a closed Forall, and of those directly inside it. `expander` knows the equations
/// that may be used.
std::vector<Term> solvedInstances(Term quantifier, Expander &expander);

} // namespace imp::verify
