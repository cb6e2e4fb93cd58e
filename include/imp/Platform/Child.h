// Running code that may crash, hang or eat memory, in a child process.
//
// Our own engines are timed by the child's CPU clock, so a busy machine makes no finding, and
// the time in the compiler is told from the time in the program.
#pragma once

#include "imp/Backend/Run.h"
#include "imp/Testing/Trial.h"

namespace imp::difftest {

struct ChildLimits {
  double runSeconds;   ///< CPU time in the program.
  double totalSeconds; ///< CPU time, compiling included.
  double wallSeconds;
  uint64_t memoryMiB;
};

struct ChildResult {
  enum class End : uint8_t { Exited, Signalled, RanOn, CompiledOn, Stalled };
  End end = End::Exited;
  int code = 0; ///< The exit code or the signal.
  std::string out;
  std::string err;
  Verdict paths; ///< Only what the run's statistics tell is set.

  bool timedOut() const { return end >= End::RanOn; }
  /// How it ended and what it said on standard error, in one line.
  std::string describe() const;
};

/// Runs `body` in a fork, with `input` on standard input. What it returns is the exit code.
llvm::Expected<ChildResult> runChild(llvm::function_ref<int(RunStatistics &)> body, StringRef input,
                                     const ChildLimits &limits);

/// Runs a program, with no shell.
llvm::Expected<ChildResult> runCommand(ArrayRef<std::string> words, StringRef input,
                                       const ChildLimits &limits);

/// Forks a process that dies with this one, and has none of its signal handlers.
llvm::Expected<pid_t> forkDependent();

/// A failure for the system call that has just set errno.
llvm::Error systemFailure(const llvm::Twine &what);

/// The start of `text`, escaped so that it fits in one line.
std::string brief(StringRef text, size_t length = 60);

} // namespace imp::difftest
