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

/// Gives the command its action, after what every command of the prover does first.
void setAction(Command &command, std::function<llvm::Expected<ExitCode>()> action);

StringRef nameOf(Verdict verdict);
ExitCode exitCodeOf(Verdict verdict);

/// Prints the verdict "unknown", as text or JSON, if the deadline is overrun.
Watchdog guardVerdict(const Deadline &deadline, const ProverOptions &options);

/// `file:line:column`
std::string placeOf(const SourceFile &source, SourceRange range);

void warn(const SourceFile &source, SourceRange range, const llvm::Twine &message,
          const llvm::Twine &hint);

void writePlace(llvm::json::OStream &json, const SourceFile &source, SourceRange range);
void writeState(llvm::json::OStream &json, StringRef key, const NamedState &state);
/// Also writes the verdict.
void writeVerdict(llvm::json::OStream &json, Verdict verdict,
                  const std::optional<Counterexample> &counterexample,
                  std::optional<unsigned> searchedTurns);

} // namespace imp::tool
