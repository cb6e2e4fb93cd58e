// What `derive`, `trace` and `eval` share: options for output, and loading an expression.
#pragma once

#include "imp/Driver/Formats.h"
#include "imp/Driver/Loading.h"

#include "imp/Explain/Explain.h"

namespace imp::driver {

struct ExplainingOptions : FormatOptions {
  SourceOptions source;
  /// More than anyone reads, and little enough to end an endless run at once.
  std::optional<Integer> gas = 10000;

  InterpreterOptions run() const { return {source.meaning, gas}; }
};

/// Declares the program, its meaning, --format, --json, --gas, -o and LaTeX's options.
void addExplainingOptions(Command &command, ExplainingOptions &options,
                          ArrayRef<std::string> otherFormats = {});

/// Prints why a run has no final state, if it has none, and gives the exit code.
ExitCode reportEnding(const Program &program, const SourceFile &source, const Ending &ending,
                      const Configuration &configuration, const InterpreterOptions &options,
                      const Streams &io);

/// A program or an expression, with its initial state.
struct Subject {
  SourceFile source;
  Program program;
  std::optional<ExprId> expr;
  Configuration initial;
};

llvm::Expected<Subject> loadProgramSubject(SourceOptions &options, const Streams &io);

/// Prints the diagnostics.
llvm::Expected<Subject> loadExpressionSubject(llvm::Expected<SourceFile> source,
                                              ArrayRef<std::string> inputs, const Meaning &meaning,
                                              const Streams &io);

} // namespace imp::driver
