// What the prover answers.
#pragma once

#include "imp/Source/SourceFile.h"

#include <optional>

namespace imp {

enum class Verdict : uint8_t { Proved, Refuted, Unknown };

enum class ObligationKind : uint8_t {
  Ensures,
  Assert,
  Assertion,
  InvariantEntry,
  InvariantPreserved,
  Divisor,
  Overflow,
  Abort,
  MeasureBounded,
  MeasureDecreases,
  Termination,
};

/// Variables and their values, in byte order of the names.
using NamedState = std::vector<std::pair<std::string, Integer>>;

/// A start from which the reference interpreter has shown the claim to fail.
struct Counterexample {
  NamedState state;
  std::vector<Integer> input; ///< What `read` takes.
};

/// A run that the interpreter gave up on. It may yet end, fail or go on for ever.
struct LongRun {
  Counterexample start;
  Integer gasUsed;
};

/// As `x = 1, y = 2`.
std::string toString(const NamedState &state);

} // namespace imp
