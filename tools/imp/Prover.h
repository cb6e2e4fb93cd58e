// Handing over to imp-prover, the program that holds Z3. imp itself must start fast, so it never
// loads the solver: it replaces itself by the prover, which leaves no process to look after.
#pragma once

#include "Loading.h"

namespace imp::tool {

/// Seconds, where --timeout is not given.
inline constexpr double defaultTimeout = 10;

/// Gives this process's whole command line to the prover. Returns only if that cannot start.
llvm::Expected<ExitCode> handOverToProver();

/// For `imp eval` of a formula with quantifiers, once it is parsed and its inputs are loaded.
/// The prover prints `true`, `false` or `unknown`, with any witness on standard error, and exits
/// for us. Returns only if it cannot start.
llvm::Expected<ExitCode> decideWithProver(const SourceFile &source, const Program &program,
                                          const State &state, const Meaning &meaning,
                                          double timeout);

} // namespace imp::tool
