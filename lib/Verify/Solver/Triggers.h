// Instances of a quantifier at the indices that a question reads and writes. For the usual claims
// about sweeps those are all that is needed (Bradley, Manna and Sipma's array property fragment).
#pragma once

#include "Logic/TermWalk.h"

namespace imp::verify {

/// The closed indices of elements, and the closed integer arguments of functions.
std::vector<Term> indicesIn(Term formula);

/// Of a closed Forall, and of those directly inside it: the instances in which an index or an
/// argument of the body is one of `indices`. Nothing if some variable stands in none.
std::optional<std::vector<Term>> triggeredInstances(Term quantifier, ArrayRef<Term> indices);

} // namespace imp::verify
