// Solving the linear abstraction of a formula. Most of its lemmas are of no use to a given
// question and would slow Z3 down, so one is added only once a model has broken it.
#pragma once

#include "Solver/Z3.h"

namespace imp::verify {

/// Only Unsat carries over to the formula itself.
class AbstractSolver : public Z3Solver {
public:
  /// Asserts `formula`. The `later` ones may be asserted afterwards, in the form of `others`.
  AbstractSolver(Z3Context &context, Term formula, ArrayRef<Term> later,
                 Strategy strategy = Strategy::Simplex);

  /// As in Z3Solver, with `effort` for each round of lemmas.
  Outcome check(ArrayRef<Term> assumptions = {}, unsigned effort = 0) override;

  /// After Sat: states the true value of each application that the model has wrong, if there is
  /// any.
  bool correctApplications();

  std::vector<Term> others;

private:
  bool addBrokenLemmas(size_t most);

  std::vector<Term> symbols;
  std::vector<std::pair<Term, Term>> meanings;
  std::vector<std::pair<Term, Evaluator>> reserve;
};

} // namespace imp::verify
