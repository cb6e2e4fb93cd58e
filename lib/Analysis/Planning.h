// The stages of planWordVersions.
#pragma once

#include "imp/Analysis/Ranges.h"
#include "imp/Analysis/WordPlan.h"

namespace imp::native {

/// The loop as steps, with its variables and which of them are live. Needs no ranges.
WordPlan outlinePlan(const Program &program, StmtId loop, const PlanOptions &options);

/// Rewrites `a - a / b * b` as `a % b`, also where a variable holds the quotient.
void foldRemainders(Step &loop);

/// The ranges at the head of `loop` on any turn, given those before it.
Facts findInvariant(Step &loop, const Facts &entry);

/// Fills in the facts of every step and term. Gives whether a turn of `loop` can finish.
bool analyseLoop(Step &loop, const Facts &entry);

/// What one turn of an analysed loop may add to a variable, if all it does is add.
std::optional<Interval> growthPerTurn(const Step &body, uint32_t local);

/// Sets Term::isNearlyReduced, from the ranges.
void findNearlyReduced(WordPlan &plan);

/// Whether an analysed loop only sums, with no checks, so that smaller values might let it
/// compute on 32 bits.
bool mayUseHalfWords(const Step &loop);

/// The value of Step::halfWordSums for such a loop.
std::vector<uint32_t> findHalfWordSums(const Step &loop);

/// Chooses reciprocals and selects, from the ranges.
void chooseStrategies(WordPlan &plan, const PlanOptions &options);

} // namespace imp::native
