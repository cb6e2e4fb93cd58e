// What the reports of `verify` and `equiv` share.
#pragma once

#include "ProverOptions.h"
#include "Watchdog.h"

#include "imp/Verify/Verdict.h"

#include "llvm/Support/JSON.h"

namespace imp::tool {

void implementVerify(Command &command);
void implementEquiv(Command &command);
void implementEval(Command &command);

StringRef nameOf(Verdict verdict);
ExitCode exitCodeOf(Verdict verdict);

/// Prints the verdict "unknown", as text or JSON, if the deadline is overrun.
Watchdog guardVerdict(const Deadline &deadline, const ProverOptions &options);

/// `file:line:column`
std::string placeOf(const SourceFile &source, SourceRange range);

/// A program, and how a command line names it.
struct NamedProgram : LoadedProgram {
  std::vector<std::string> arguments;
};
/// From the file at `path`, or else from -e.
llvm::Expected<NamedProgram> loadNamedProgram(const std::optional<std::string> &path,
                                              const SourceOptions &options);

/// A shell command that runs the program from the counterexample.
std::string runCommand(const NamedProgram &subject, const SourceOptions &options,
                       const Counterexample &counterexample, ArrayRef<std::string> flags);

/// The flag that ends a run soon after its state has come back.
std::string gasFlag(const Integer &gasAtRepeat);

void writeState(llvm::json::OStream &json, StringRef key, const NamedState &state);
/// Also writes the verdict.
void writeVerdict(llvm::json::OStream &json, Verdict verdict,
                  const std::optional<Counterexample> &counterexample,
                  std::optional<unsigned> searchedTurns);

} // namespace imp::tool
