// Handing a command over to imp-prover, the program that holds Z3.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Failure.h"

#include <optional>

namespace imp::driver {

/// Replaces this process by the prover, and returns only if that cannot start. `input`, if given,
/// becomes its standard input.
llvm::Error becomeProver(std::vector<std::string> words, std::optional<StringRef> input = {});

} // namespace imp::driver
