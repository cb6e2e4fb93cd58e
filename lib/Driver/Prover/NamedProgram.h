// Loading a program for the prover.
#pragma once

#include "imp/AST/Walk.h"
#include "imp/Driver/Loading.h"

namespace imp::driver {

/// A text, and how a command line names it.
struct NamedSource {
  SourceFile source;
  std::vector<std::string> arguments;
};

llvm::Expected<NamedSource> sourceOfFile(const std::string &path);
llvm::Expected<NamedSource> sourceOfText(StringRef name, StringRef text);

struct NamedProgram : LoadedProgram {
  std::vector<std::string> arguments;
};

/// Prints the diagnostics. Unlike a program that is to be run, this one may have quantifiers.
llvm::Expected<NamedProgram> load(llvm::Expected<NamedSource> named, SourceOptions &options,
                                  const Streams &io);

} // namespace imp::driver
