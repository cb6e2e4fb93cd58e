#include "AbstractState.h"

namespace imp::analysis {

void AbstractState::assign(VarId variable, Interval range) {
  ranges[variable] = range;
  llvm::erase_if(
      orders, [&](Order order) { return order.greater == variable || order.lesser == variable; });
}

void AbstractState::narrow(VarId variable, Interval range) {
  ranges[variable] = meet(ranges[variable], range);
  isReachable &= !ranges[variable].isEmpty();
}

void AbstractState::join(const AbstractState &other) {
  if (!isReachable)
    *this = other;
  if (!other.isReachable)
    return;
  for (VarId variable : ranges.variables())
    ranges[variable] = hull(ranges[variable], other.ranges[variable]);
  llvm::erase_if(orders, [&](Order mine) {
    return llvm::none_of(other.orders, [&](Order theirs) {
      return theirs.greater == mine.greater && theirs.lesser == mine.lesser &&
             theirs.gap >= mine.gap;
    });
  });
}

} // namespace imp::analysis
