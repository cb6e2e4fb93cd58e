// Showing derivations and small-step traces, to a terminal, a printer, a browser or a program.
#pragma once

#include "imp/Semantics/Derivation.h"
#include "imp/Semantics/SmallStep.h"

namespace imp {

enum class Format : uint8_t { Text, Latex, Html, Json };

struct ExplainOptions {
  Format format = Format::Text;
  /// LaTeX with no preamble, to be input by another document.
  bool fragment = false;
  /// The width of LaTeX's text, in millimetres.
  uint64_t width = 180;
};

/// Whether the run was cut short by a limit or by bad input, rather than by the rules.
bool isCutShort(const std::optional<Stop> &stop);

/// `output` is what the run printed. A run that was cut short has no tree, so only JSON then
/// has anything to say.
void writeDerivation(const Derivation &derivation, const SourceFile &source, StringRef output,
                     const ExplainOptions &options, llvm::raw_ostream &out);

struct TraceSetup {
  const Program &program;
  const SourceFile &source;
  InterpreterOptions run;
  StepSize size = StepSize::Expression;
};

/// Runs the program from `configuration`, and writes each step as it is taken.
std::optional<Stop> writeTrace(const TraceSetup &setup, Configuration &configuration,
                               MemoryConsole &console, const ExplainOptions &options,
                               llvm::raw_ostream &out);

/// Writes what `imp eval --json` prints.
void writeValueAsJson(const Program &program, const SourceFile &source,
                      const std::variant<Integer, bool, Stop> &result, llvm::raw_ostream &out);

} // namespace imp
