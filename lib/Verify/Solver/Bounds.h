// Interval arithmetic over terms.
#pragma once

#include "Logic/TermWalk.h"

#include "imp/Analysis/Interval.h"

namespace imp::verify {

using analysis::Interval;

/// Nothing for an end that is no bound.
std::optional<Integer> lowOf(Interval interval);
std::optional<Integer> highOf(Interval interval);

/// What is known of each subterm wherever all the facts hold. A formula lies within 0 and 1.
class Bounds {
public:
  /// `others` are further terms to bound.
  Bounds(ArrayRef<Term> facts, ArrayRef<Term> others);

  Interval of(Term term) const { return intervals.lookup_or(term.key(), Interval::all()); }
  bool isContradictory() const { return contradictory; }

private:
  Interval fromOperands(Term term) const;
  void toOperands(Term term);
  void narrow(Term term, Interval interval);

  TermMap<Interval> intervals;
  bool contradictory = false;
};

} // namespace imp::verify
