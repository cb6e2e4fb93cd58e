#include "Vacuity.h"

namespace imp::verify {

bool hasImpossiblePrecondition(const Execution &execution, Solver &solver) {
  size_t count = preconditionsOf(*execution.program).size();
  Term met = execution.ends->store->all(ArrayRef(execution.assumptions).take_front(count));
  return count > 0 &&
         solver.check(met && factsAbout(met, {&execution}), solver.deadline.stage() / 4).outcome ==
             Outcome::Unsat;
}

/// Higher for a claim that says more of what the program is for. Zero where it is no surprise that
/// no run gets there.
static unsigned priorityOf(const Goal &goal) {
  switch (goal.kind) {
  case ObligationKind::Ensures:
    return 3;
  case ObligationKind::Assert:
  case ObligationKind::Assertion:
  case ObligationKind::InvariantEntry:
    return 2;
  case ObligationKind::Divisor:
  case ObligationKind::Overflow:
  case ObligationKind::Index:
    return 1;
  default:
    return 0;
  }
}

const Goal *firstMainClaim(const Execution &execution) {
  auto first = std::ranges::max_element(execution.goals, {}, priorityOf);
  return first == execution.goals.end() || priorityOf(*first) == 0 ? nullptr : &*first;
}

Term reachesClaimsLike(const Goal &claim, const Execution &execution) {
  Term reaches = claim.reach->store->truth(false);
  for (const Goal &goal : execution.goals)
    if (priorityOf(goal) == priorityOf(claim))
      reaches = reaches || goal.reach;
  return reaches;
}

} // namespace imp::verify
