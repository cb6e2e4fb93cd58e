// One run of one engine on a test case, held against the interpreter.
#pragma once

#include "imp/Platform/Files.h"
#include "imp/Testing/Reference.h"

namespace imp::difftest {

enum class Subject : uint8_t { JitO0, JitO1, JitO2, JitO3, Auto, Executable, SmallStep, Other };

inline constexpr std::array<const char *, 8> subjectNames = {
    "jit-O0", "jit-O1", "jit-O2", "jit-O3", "auto", "exe", "small-step", "against"};

inline const char *nameOf(Subject subject) { return subjectNames[static_cast<size_t>(subject)]; }

struct Trial {
  Subject subject;
  /// Counting gas changes the generated code, so it is a trial of its own.
  bool countsGas = false;
  std::optional<Integer> gas;
  bool closedForms = true;
  /// For Auto: the work after which it compiles a loop, if not the default.
  std::optional<uint64_t> handOver;
  bool forcesBatches = false;
  unsigned vectorBits = 512;
};

enum class Mismatch : uint8_t {
  None,
  Undecided, ///< A resource limit stood in the way of comparing.
  Answer,
  Crash,
  Hang,
  Returned, ///< It ended a run that has no end.
};

struct Verdict {
  Mismatch mismatch = Mismatch::None;
  std::string message; ///< One line that follows the engine's name.
  bool tookWordPath = false;
  bool leftWordPath = false;
  bool reenteredWordPath = false;
  bool summarised = false;
  bool ranInLanes = false;
  bool ranOnThreads = false;

  bool isFinding() const { return mismatch > Mismatch::Undecided; }
};

struct HarnessOptions {
  /// The seconds that a run may take, besides an allowance for the work that it has to do.
  double seconds = 1;
  uint64_t memoryMiB = 2048;
  /// The words of another implementation's command, with `{}` for the program's file.
  std::vector<std::string> against;
};

/// The interpreter's side of a trial.
struct Expectation {
  Expectation(const TestCase &test, const ParsedCase &parsed, const Budget &budget,
              const std::optional<Integer> &gas = std::nullopt);

  const TestCase &test;
  const ParsedCase &parsed;
  Budget budget;
  Reference reference;
  double seconds; ///< The CPU time that the interpreter took.
};

/// Runs engines in child processes. It forks, so the process must have no other busy thread.
class Harness {
public:
  Harness(const HarnessOptions &options, const ScratchFolder &scratch)
      : options(options), scratch(scratch) {}

  /// `expected` must be for the trial's gas bound. An error is no fault of the engine.
  llvm::Expected<Verdict> run(const Expectation &expected, const Trial &trial);

  const HarnessOptions &options;

private:
  llvm::Expected<Verdict> runOther(const Expectation &expected);
  llvm::Expected<Verdict> runExecutable(const Expectation &expected, const Trial &trial);
  std::string scratchFile(StringRef suffix) const;

  const ScratchFolder &scratch;
  /// What the executables without and with gas were built from; they serve many inputs.
  std::array<std::string, 2> built;
};

} // namespace imp::difftest
