// Interval arithmetic over terms.
#pragma once

#include "Logic/TermWalk.h"

namespace imp::verify {

/// A missing end is unbounded. A formula's interval lies within 0 and 1.
struct Interval {
  std::optional<Integer> low;
  std::optional<Integer> high;

  bool isFinite() const { return low && high; }
  bool isEmpty() const { return isFinite() && *low > *high; }
};

/// What is known of each subterm wherever all the facts hold.
class Bounds {
public:
  /// `others` are further terms to bound.
  Bounds(ArrayRef<Term> facts, ArrayRef<Term> others);

  Interval of(Term term) const { return intervals.lookup(term.key()); }
  bool isContradictory() const { return contradictory; }

private:
  Interval fromOperands(Term term) const;
  void toOperands(Term term);
  void narrow(Term term, const Interval &interval);

  TermMap<Interval> intervals;
  bool contradictory = false;
};

} // namespace imp::verify
