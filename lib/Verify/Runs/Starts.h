// Making up initial states, and making one that shows a failure easier to read.
#pragma once

#include "Runs/Runner.h"

#include <random>

namespace imp::verify {

/// A fixed sequence of starts that tend to meet the assumptions.
class StartGenerator {
public:
  StartGenerator(const InitialState &initial, ArrayRef<const Execution *> executions);

  /// Small values, for short runs whose states are worth studying.
  Start modest() { return generate(Kind::Modest); }
  /// The same, but as often negative as positive.
  Start balanced() { return generate(Kind::Balanced); }
  /// Also values near the program's numerals and the edges of a word.
  Start daring() { return generate(Kind::Daring); }

private:
  enum class Kind : uint8_t { Modest, Balanced, Daring };
  Start generate(Kind kind);
  Integer draw(bool daring, uint64_t spread, bool mayBeNegative);
  void repair(Start &start, Term assumption, uint64_t spread);

  const InitialState &initial;
  std::vector<Term> assumptions;
  std::vector<Term> readings;
  bool reads = false;
  std::vector<Integer> numerals;
  std::mt19937_64 random{1}; // NOLINT(bugprone-random-generator-seed): verdicts must repeat.
  uint64_t count = 0;
};

/// Moves the values of `start` towards zero for as long as `stillFails`.
void shrink(Start &start, const InitialState &initial, const Budget &budget,
            llvm::function_ref<bool(const Start &)> stillFails);

/// Starts from which a run was given up, among which may be one that never ends.
class Suspects {
public:
  void add(const Start &start);
  /// One from which a run `lasts` far longer than the size of its values explains. The last call
  /// of `lasts` is for it.
  std::optional<Start> findLasting(const InitialState &initial, const Deadline &deadline,
                                   llvm::function_ref<bool(const Start &, uint64_t effort)> lasts);

private:
  /// By the size of their values.
  std::multimap<Integer, Start> starts;
};

} // namespace imp::verify
