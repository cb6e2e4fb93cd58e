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
  /// Text is broken into lines of so many columns, unless that is 0.
  size_t columns = 0;
};

/// Why a run has no final state, if it has none. With a cycle, the stop is Halted at that loop.
struct Ending {
  std::optional<Stop> stop;
  std::optional<Cycle> cycle;

  /// Whether a limit or bad input ended the run, rather than the rules.
  bool isCutShort() const { return stop && stop->kind >= StopKind::NoInput && !cycle; }
};

inline Ending endingOf(const Derivation &derivation) { return {derivation.stop, derivation.cycle}; }

/// What went wrong in a run that has a stop, as a clause.
std::string reasonFor(const Program &program, const Ending &ending);

/// A sentence that says where and why it stopped.
std::string describeStop(const Program &program, const SourceFile &source, const Ending &ending);

/// As `{x ↦ 1}`, cut to the length of a message.
std::string describeState(const Program &program, const Configuration &configuration);

/// `output` is what the run printed. A run that was cut short has no tree, so only JSON then
/// has anything to say.
void writeDerivation(const Derivation &derivation, const SourceFile &source, StringRef output,
                     const ExplainOptions &options, llvm::raw_ostream &out);

struct TraceSetup {
  const Program &program;
  const SourceFile &source;
  InterpreterOptions run;
  StepSize size = StepSize::Expression;
  /// Asked after each row. Once it holds, the trace ends as Halted, with no more output.
  std::function<bool()> isCancelled;
};

/// Runs the program from `configuration`, and writes each step as it is taken.
Ending writeTrace(const TraceSetup &setup, Configuration &configuration, MemoryConsole &console,
                  const ExplainOptions &options, llvm::raw_ostream &out);

/// Writes what `imp eval --json` prints.
void writeValueAsJson(const Program &program, const SourceFile &source,
                      const std::variant<Value, Stop> &result, Shape shape, llvm::raw_ostream &out);

} // namespace imp
