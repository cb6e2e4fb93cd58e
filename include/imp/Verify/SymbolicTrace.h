// Running a program on unknown inputs, one path at a time.
#pragma once

#include "imp/Verify/Deadline.h"
#include "imp/Verify/Verdict.h"

namespace imp {

struct SymbolicTraceOptions {
  Meaning meaning;
  /// Of each loop, and calls of each recursion, that depend on the inputs.
  unsigned iterations = 3;
  size_t maxPaths = 100;
  /// The variables that have a value.
  NamedState given;
};

/// Its texts are IMP expressions, in which `x₀` is the initial value of x, and `read₁` and
/// `choice₁` are the first integer that is read and the first choice.
struct SymbolicPath {
  enum class Ending : uint8_t { Final, Error, Blocked, Bound };

  std::string condition;
  Ending ending = Ending::Final;
  /// For an Error.
  ObligationKind failure{};
  /// Unless Final.
  SourceRange place;
  std::vector<std::pair<std::string, std::string>> state;
  /// What each `print` writes, as its items.
  std::vector<std::string> printed;
  /// Values that take this path, unless the solver could not tell whether there are any.
  std::optional<NamedState> example;
};

struct SymbolicTrace {
  /// Those with the fewest decisions come first.
  std::vector<SymbolicPath> paths;
  /// Otherwise the number of paths or the time ran out.
  bool isComplete = true;
};

/// The program must have passed checkProvable. Of its specifications only the precondition counts.
SymbolicTrace traceSymbolically(const Program &program, const SymbolicTraceOptions &options,
                                const Deadline &deadline);

} // namespace imp
