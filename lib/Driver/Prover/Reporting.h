// The options and the parts of a report that `verify` and `equiv` share.
#pragma once

#include "imp/Driver/Loading.h"
#include "imp/Platform/Watchdog.h"
#include "imp/Verify/Deadline.h"
#include "imp/Verify/Verdict.h"

#include "llvm/Support/JSON.h"

namespace imp::driver {

struct ProverOptions {
  SourceOptions source;
  double timeout = defaultTimeout;
  bool json = false;
};

void addProverOptions(Command &command, ProverOptions &options);

StringRef nameOf(Verdict verdict);
ExitCode exitCodeOf(Verdict verdict);

/// Prints the verdict "unknown", as text or JSON, if the deadline is overrun.
Watchdog guardVerdict(const Deadline &deadline, const ProverOptions &options);

/// `file:line:column`
std::string placeOf(const SourceFile &source, SourceRange range);

void warn(const SourceFile &source, SourceRange range, const llvm::Twine &message,
          const llvm::Twine &hint, const Streams &io);

void writePlace(llvm::json::OStream &json, const SourceFile &source, SourceRange range);
void writeState(llvm::json::OStream &json, StringRef key, const NamedState &state);
/// Also writes the verdict.
void writeVerdict(llvm::json::OStream &json, Verdict verdict,
                  const std::optional<Counterexample> &counterexample,
                  std::optional<unsigned> searchedIterations);

} // namespace imp::driver
