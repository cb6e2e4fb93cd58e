// The searches for measures. They only propose: a proof rests on the check in Ranking.cpp.
#pragma once

#include "Solver/Solver.h"
#include "Termination/Transition.h"

namespace imp::verify {

/// Measures in lexicographic order. None are needed where no step can happen.
using Proposal = std::optional<std::vector<Term>>;

/// That a measure with these values accounts for a step.
inline Term falls(Term before, Term after) { return isNatural(before) && after < before; }

/// The terms that the hints suggest, the simplest first. They need not be linear.
std::vector<Term> likelyMeasures(const Transition &step);

/// Takes one of `measures` after another, each for the steps that the earlier ones leave.
Proposal combine(const Transition &step, ArrayRef<Term> measures, Solver &solver,
                 const Budget &budget);

/// Fits one linear measure with small coefficients to the steps that refute each try. Unlike
/// `synthesize`, it knows as much of products and remainders as the solver does.
Proposal fitLinear(const Transition &step, Solver &solver, const Budget &budget);

enum class Pieces : uint8_t { One, Many };

/// Solves for linear measures, lexicographic or in phases, over the linear part of the steps.
Proposal synthesize(const Transition &step, Pieces pieces, Solver &solver, double seconds);

} // namespace imp::verify
