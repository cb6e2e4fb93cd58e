// A procedure as a program of its own, for proving or testing its contract.
#pragma once

#include "imp/AST/AST.h"

namespace imp {

/// A program that does nothing but call the procedure. Its inputs are the parameters and the
/// variables round the procedure, and its final state has the results too. Nothing for a nested
/// procedure that may call one round it.
std::optional<Program> programCalling(Program program, ProcedureId entry);

/// The outermost procedure of this name, or else the first.
std::optional<ProcedureId> findProcedure(const Program &program, StringRef name);

} // namespace imp
