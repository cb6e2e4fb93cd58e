// Errors as values: each carries the exit code that the command line gives it.
#pragma once

#include "llvm/Support/Error.h"

namespace imp {

enum class ExitCode : int {
  Success = 0,
  NoFinalState = 1, ///< Also: refuted, engines disagree.
  BadInput = 2,
  Undecided = 3,
  Fault = 70,
};

class Failure : public llvm::ErrorInfo<Failure> {
public:
  static char ID; // NOLINT(readability-identifier-naming): LLVM looks for this name.

  Failure(ExitCode code, std::string text) : code(code), text(std::move(text)) {}
  void log(llvm::raw_ostream &out) const override;
  std::error_code convertToErrorCode() const override;

  ExitCode code;
  /// Empty when the cause has been shown already.
  std::string text;
};

/// A failure that the command line prints as `imp: error: MESSAGE`.
llvm::Error fail(ExitCode code, const llvm::Twine &message);

/// A failure whose diagnostics have been printed.
llvm::Error alreadyReported(ExitCode code);

/// Prints `error` and gives its exit code. One that is no Failure is a fault in imp.
ExitCode report(llvm::Error error, llvm::raw_ostream &out);

} // namespace imp
