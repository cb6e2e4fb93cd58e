// The specifications of a program in Core, and the obligations that they make.
#pragma once

#include "imp/Core/Program.h"
#include "imp/Verify/Verdict.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace imp::verify {

/// Nothing for an assumption. A loop's clauses are checked before an iteration and at its end.
std::optional<ObligationKind> obligationOf(Claim claim, bool endsIteration = false);

/// The Specification statements that begin the body, and those that end it.
ArrayRef<core::Stmt> preconditionsOf(const core::Program &program);
ArrayRef<core::Stmt> postconditionsOf(const core::Program &program);

/// The contracts, the assertions and the loops' invariants.
void forEachSpecification(const core::Program &program,
                          llvm::function_ref<void(const core::Specification &)> visit);

} // namespace imp::verify
