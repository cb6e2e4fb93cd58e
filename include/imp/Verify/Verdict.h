// What the prover answers.
#pragma once

#include "imp/Semantics/Values.h"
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
  Entailment,
  Index,
  Size,
  Exponent,
  Factorial,
  Requires,
  Result,
  Uncaught,
  Defined,
  Recursion,
};

/// A value that knows how it is written.
struct ShapedValue {
  ShapedValue(Value value = {}, Shape shape = {}) : value(std::move(value)), shape(shape) {}
  ShapedValue(const Integer &number) : value(number) {}

  /// As `print` writes it.
  std::string text() const { return toString(value, shape); }
  bool operator==(const ShapedValue &other) const;

  Value value;
  Shape shape;
};

/// Variables and their values, in byte order of the names.
using NamedState = std::vector<std::pair<std::string, ShapedValue>>;

/// What the solver said when a run met a quantifier in the code.
struct Decision {
  SourceRange quantifier;
  std::optional<bool> truth; ///< Nothing if it has no value, which stops the run.
  size_t readBefore;         ///< How many integers the run had read by then.
};

/// A start from which the reference interpreter has shown the claim to fail.
struct Counterexample {
  NamedState state;
  std::vector<Integer> input; ///< What `read` takes.
  std::vector<Decision> decisions;
  std::vector<Integer> choices;
  /// The run is not the program's, but a call of this procedure; see Sema/Entry.h.
  std::optional<ProcedureId> entry;
};

/// A run that the interpreter gave up on. It may yet end, fail or go on for ever.
struct LongRun {
  Counterexample start;
  Integer gasUsed;
};

/// As `x = 1, y = 2`.
std::string toString(const NamedState &state);

} // namespace imp
