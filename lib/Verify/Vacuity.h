// The ways in which a proof can be about nothing.
#pragma once

#include "Solver/Solver.h"
#include "Symbolic/Execution.h"

namespace imp::verify {

/// Whether the program has a precondition, and it is shown that no state meets it.
bool hasImpossiblePrecondition(const Execution &execution, Solver &solver);

/// The first of the program's main claims. Those are its postconditions, or failing that its
/// assertions and invariants, or failing that the safety of its operators.
const Goal *firstMainClaim(const Execution &execution);

/// That a run reaches a claim of the same priority as `claim`.
Term reachesClaimsLike(const Goal &claim, const Execution &execution);

} // namespace imp::verify
