// The options that `run` and `build` share.
#pragma once

#include "imp/Driver/Loading.h"

#include "imp/Backend/Options.h"

namespace imp::driver {

/// Declares the meaning, --check-specs, and all that `options` holds.
void addBatchOptions(Command &command, unsigned &vectorBits, bool &forcesBatches);
void addCompileOptions(Command &command, SourceOptions &source, CompileOptions &options);

/// Loads the one program, and completes `options` with the meaning, the log and the time taken.
llvm::Expected<LoadedProgram> loadForCompiling(SourceOptions &source, CompileOptions &options,
                                               const Streams &io);

} // namespace imp::driver
