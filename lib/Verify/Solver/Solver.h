// Questions for the solver. Each runs in a child process, for at most the given processor time.
//
// Z3 is unreliable on products, so most questions go first to a linear abstraction that algebra
// has been worked into (Linearize.cpp). That is quick and can only prove; `check` then tries
// Z3's own procedures one by one.
#pragma once

#include "Solver/Isolation.h"

namespace imp::verify {

class Solver {
public:
  explicit Solver(const Deadline &deadline) : deadline(deadline) {}

  Reply check(Term formula, double seconds);

  /// Which goals could be shown to follow from the hypothesis.
  std::vector<bool> consequences(Term hypothesis, ArrayRef<Term> goals, double seconds);

  /// The places of a few of `facts` that together contradict `formula`, earlier ones preferred.
  std::optional<std::vector<size_t>> support(Term formula, ArrayRef<Term> facts, double seconds);

  /// A formula for each relation, or none. The clauses must be linear and free of quantifiers.
  std::vector<Term> solveHorn(Terms &terms, const HornProblem &problem, double seconds);

  /// The terms that `work` finds, with questions of its own to Z3, if it does so in time.
  std::optional<std::vector<Term>>
  search(Terms &terms, double seconds,
         llvm::function_ref<std::optional<std::vector<Term>>(Z3Context &)> work);

  const Deadline &deadline;

private:
  std::optional<Reply> ask(Terms &terms, double seconds, llvm::function_ref<Reply()> work);

  std::optional<Z3Context> context;
};

} // namespace imp::verify
