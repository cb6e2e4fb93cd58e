// Skipping the dull stretches of a run, so that it reaches a phase that begins after millions of
// iterations. A leap extrapolates, and may land where no run does, so it serves guessing only.
#pragma once

#include "Runs/States.h"

namespace imp::verify {

/// Follows one loop through a run.
class Leaper {
public:
  /// The `conditions` are flags and comparisons over the site's symbols. No leap is meant to pass
  /// an iteration at which one of them turns.
  Leaper(const Site &site, ArrayRef<Term> conditions, const Meaning &meaning);

  /// For each condition its truth, or how its sides compare.
  using Signs = llvm::SmallVector<int, 8>;
  Signs signsIn(const Model &values);

  /// Takes note of an arrival at the head. If the last ones follow polynomials, it may move the
  /// store far along them, and says whether it did.
  bool arrive(uint64_t iteration, const Model &values, const Signs &signs, Store &store);

  /// Whether it has given up on this visit, which seems to have no end.
  bool isLost() const;

private:
  struct Arrival {
    std::vector<Integer> values;
    Signs signs;
  };
  struct Division {
    Evaluator quotient, remainder;
  };
  /// For each moving variable, its last value and its backward differences.
  using Course = std::vector<std::vector<Integer>>;

  std::optional<Course> courseAt(size_t period) const;
  bool follow(const Course &course, const Integer &periods, Model &values) const;
  std::optional<Integer> reachOf(const Course &course, const Model &from, const Integer &least);

  const Site *site;
  Meaning meaning;
  std::vector<const LoopVariable *> moving;
  bool canLeap = true;
  std::vector<Evaluator> gaps;
  std::vector<Division> divisions;
  std::vector<Arrival> history;
  uint64_t nextIteration = 0;
  /// In this visit, the courses along which no condition would ever turn.
  unsigned endlessCourses = 0;
  uint64_t leaps = 0;
};

} // namespace imp::verify
