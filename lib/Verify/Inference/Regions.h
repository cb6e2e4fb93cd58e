// Cutting a loop's samples into regions, by the conditions that steer it.
#pragma once

#include "Inference/Vocabulary.h"
#include "Runs/PhaseSamples.h"

#include "llvm/ADT/BitVector.h"

#include <set>

namespace imp::verify {

Switches switchesOf(const Vocabulary &vocabulary);

/// A sum without a constant, and its value in each sample. All comparisons that differ only in
/// their constants are about one quantity.
struct Quantity {
  Term left, right; ///< It is their difference.
  std::vector<Integer> values;
  /// The constants that the program compares it with.
  std::set<Integer> thresholds;
  /// The last value of each range but the highest. No branch tells the values of a range apart.
  std::set<Integer> cuts;
  /// It is a flag or a remainder, and each value is a range.
  bool isDiscrete = false;

  Term atMost(const Integer &bound) const;
  Term atLeast(const Integer &bound) const;
  Term equals(const Integer &value) const;
};

/// An end that is missing does not bind.
struct Range {
  std::optional<Integer> low, high;

  bool contains(const Integer &value) const {
    return (!low || *low <= value) && (!high || value <= *high);
  }
  friend bool operator<(const Range &a, const Range &b) {
    return std::tie(a.low, a.high) < std::tie(b.low, b.high);
  }
};

/// A range for each of Regions::quantities.
using Region = std::vector<Range>;

class Regions {
public:
  Regions(const Vocabulary &vocabulary, const Switches &switches, ArrayRef<Sample> samples);

  /// Of `term`, less its constant.
  Quantity quantityOf(Term term) const;
  /// The whole space, then those that no branch divides, the most visited first.
  std::vector<Region> inhabited() const;
  llvm::BitVector samplesIn(const Region &region) const;
  /// A region around this one, as large as it can be with none of the `excluded` samples.
  Region widen(Region region, const llvm::BitVector &excluded) const;
  Term formulaOf(const Region &region) const;

  /// Those of the branches, of the guard, and of both as they stood before the loop.
  std::vector<Quantity> quantities;

private:
  void addCondition(Term condition, bool divides);

  const Vocabulary &vocabulary;
  ArrayRef<Sample> samples;
};

} // namespace imp::verify
