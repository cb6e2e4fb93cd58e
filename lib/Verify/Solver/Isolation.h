// Running work in a child process. A solver that ignores its time limit, or crashes, then costs
// one answer and nothing else. The child dies with its parent, however that ends.
#pragma once

#include "Solver/Z3.h"

#include "imp/Platform/Process.h"
#include "imp/Verify/Deadline.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace imp::verify {

/// What a child finds out. Its terms are Euclidean, and have only symbols that the parent has.
struct Reply {
  Outcome outcome = Outcome::Unknown;
  /// After Sat. After Unknown it may hold a model of the abstraction, which is only a guess.
  Model model;
  /// Indices into a list that the question gave.
  std::vector<size_t> places;
  std::vector<Term> formulas;
};

/// What `work` returns, if it does so within `seconds` of processor time and before the
/// deadline. Counting processor time keeps verdicts the same on a busy machine. The caller has one
/// thread, and does not ignore SIGCHLD: the time of a child that nobody waits for is not counted.
std::optional<Reply> runIsolated(Terms &terms, double seconds, const Deadline &deadline,
                                 llvm::function_ref<Reply()> work);

/// A share of processor time, which also ends at the deadline.
class Budget {
public:
  Budget(const Deadline &deadline, double seconds)
      : deadline(deadline), end(processorSeconds() + seconds) {}
  double left() const { return std::min(end - processorSeconds(), deadline.secondsLeft()); }
  bool spent() const { return left() <= 0; }

private:
  const Deadline &deadline;
  double end;
};

} // namespace imp::verify
