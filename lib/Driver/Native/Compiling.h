// The options that `run` and `build` share.
#pragma once

#include "Loading.h"

#include "imp/Backend/Options.h"

namespace imp::tool {

/// Declares the meaning, --check-specs, and all that `options` holds.
void addCompileOptions(Command &command, SourceOptions &source, CompileOptions &options);

/// Loads the one program, and completes `options` with the meaning and the time taken.
llvm::Expected<LoadedProgram> loadForCompiling(const SourceOptions &source,
                                               CompileOptions &options);

} // namespace imp::tool
