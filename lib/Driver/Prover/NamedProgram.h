// Loading a program for the prover.
#pragma once

#include "imp/AST/Walk.h"
#include "imp/Driver/Loading.h"

namespace imp::driver {

/// A program, and how a command line names it.
struct NamedProgram : LoadedProgram {
  std::vector<std::string> arguments;
};

// Both print the diagnostics. Unlike a program that is to be run, this one may have quantifiers.
llvm::Expected<NamedProgram> loadFromFile(const std::string &path, SourceOptions &options,
                                          const Streams &io);
llvm::Expected<NamedProgram> loadFromText(StringRef name, StringRef text, SourceOptions &options,
                                          const Streams &io);

/// Reports what findUnprovable found.
void refuse(const Extension &extension, Diagnostics &diagnostics);

/// Reports each `read` in a formula that the solver must decide.
void refuseReading(const Program &program, ExprId formula, Diagnostics &diagnostics,
                   StringRef hint);

} // namespace imp::driver
