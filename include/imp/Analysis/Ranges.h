// Range analysis of expressions and conditions: which operators can overflow, and what a
// guard tells about its variables.
#pragma once

#include "imp/Analysis/Terms.h"

#include "llvm/ADT/SmallVector.h"

namespace imp::native {

/// What is known at one point of a loop, by a variable's local index.
struct Facts {
  /// `greater - lesser >= gap`, learnt from a guard. Intervals alone cannot tell that `a - b`
  /// is positive under `a > b`.
  struct Order {
    uint32_t greater;
    uint32_t lesser;
    int gap;
  };

  bool isReachable = true;
  llvm::SmallVector<Interval, 12> ranges;
  llvm::SmallVector<Order, 4> orders;

  void assign(uint32_t local, Interval range);
  void narrow(uint32_t local, Interval range);
  /// Keeps what holds on both paths.
  void join(const Facts &other);
};

/// Fills in the terms' facts and gives the result's range.
Interval analyse(Terms &terms, const Facts &facts, const Meaning &meaning);

/// Likewise where all that is known is that each variable lies in `variables`.
void analyseAlone(Terms &terms, Interval variables, const Meaning &meaning);

struct Outcomes {
  Facts whenTrue;
  Facts whenFalse;
};

Outcomes analyse(Condition &condition, const Facts &facts, const Meaning &meaning);

} // namespace imp::native
