// Random initial states and input.
#pragma once

#include "Runs/Runner.h"

#include <random>

namespace imp::verify {

/// A fixed sequence of starts that tend to meet the assumptions.
class InputGenerator {
public:
  InputGenerator(const InitialState &initial, ArrayRef<const Execution *> executions);

  /// Small values, for short runs whose states are worth studying.
  RunInput small() { return generate(Kind::Small); }
  /// The same, but as often negative as positive.
  RunInput balanced() { return generate(Kind::Balanced); }
  /// Also values near the program's numerals and the edges of a word.
  RunInput extreme() { return generate(Kind::Extreme); }

private:
  enum class Kind : uint8_t { Small, Balanced, Extreme };
  RunInput generate(Kind kind);
  Integer draw(bool extreme, uint64_t spread, bool mayBeNegative);
  void fillArrays(RunInput &start, llvm::function_ref<Integer()> drawElement);
  void repair(RunInput &start, Term assumption, uint64_t spread);

  const InitialState &initial;
  std::vector<Term> assumptions;
  std::vector<Term> readings;
  bool reads = false;
  bool chooses = false;
  bool naturals = false;
  std::vector<Integer> numerals;
  std::mt19937_64 random{1}; // NOLINT(bugprone-random-generator-seed): verdicts must repeat.
  uint64_t count = 0;
};

} // namespace imp::verify
