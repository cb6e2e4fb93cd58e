// Finding the arguments for which recursive functions have a value, and what holds of it there.
//
// A domain is a conjunction of simple bounds. From there the body fails nowhere, and each call is
// in the domain again and has a smaller measure. As with a contract, what is proved of the value
// may be assumed of each call that has returned, also to show that a later one is smaller.
#pragma once

#include "Solver/Solver.h"
#include "Symbolic/Execution.h"

namespace imp::verify {

struct RecursiveFunction {
  Function *function;
  /// The goal of each call in the cycle is this predicate of its arguments.
  Function *hasValue;
  Execution body;
  Term value;
  /// What the user says of it, over its parameters and its application to them.
  std::vector<Term> claims, measures;
};

/// Gives the functions of one cycle their bodies. If they are proved to end, they get their domains
/// and lemmas too.
bool findDomains(ArrayRef<RecursiveFunction> cycle, Solver &solver);

} // namespace imp::verify
