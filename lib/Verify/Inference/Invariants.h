// The invariants that are known to be inductive. Guesses from any source enter only through
// `establish`, so no mistake in guessing can prove anything.
#pragma once

#include "Solver/Solver.h"
#include "Symbolic/Execution.h"

namespace imp::verify {

/// One loop, or two loops of two programs that are run in step.
struct Cut {
  std::vector<const Site *> sites;
  /// Over the sites' `now` and `before` symbols and the initial state, the best to show first.
  std::vector<Term> invariants;
  /// For two loops: their guards are known to agree.
  bool inStep = false;

  Term reach(Moment moment) const;
  Term marker(Moment moment) const;
  std::vector<Term> at(Moment moment, ArrayRef<Term> formulas) const;
};

class Invariants {
public:
  /// Begins with a cut for each site of each execution, in order.
  Invariants(Solver &solver, std::vector<const Execution *> executions);

  /// All that is known of the loops on the way to `formula`.
  Term contextOf(Term formula) const;

  /// Adds the largest set of candidates that are inductive together (Flanagan and Leino's
  /// Houdini). They are given by cut. Says whether there was any.
  bool establish(std::vector<std::vector<Term>> candidates);

  /// Drops invariants that are not needed, directly or for each other, to rule out `failures`.
  /// As far as they can, those that stay also show `hasValue` of each other.
  void keepOnlyNeeded(std::vector<Term> failures, const Budget &budget,
                      llvm::function_ref<Term(const Cut &, Term invariant)> hasValue);

  std::deque<Cut> cuts;
  Solver &solver;
  const std::vector<const Execution *> executions;

private:
  /// The moments at which a cut's markers occur in `formula`.
  std::vector<std::pair<size_t, Moment>> mentions(Term formula) const;
  bool keepInductive(ArrayRef<std::vector<Term>> candidates);
  bool dropFailing(Cut &cut, size_t known, Moment moment, Term &lastHypothesis);
  bool guardsAgree(const Cut &cut);
};

} // namespace imp::verify
