// Deciding a formula with quantifiers.
#pragma once

#include "imp/Semantics/Interpreter.h"
#include "imp/Verify/Deadline.h"
#include "imp/Verify/Verdict.h"

namespace imp {

struct FormulaReport {
  /// Proved is true and Refuted is false.
  Verdict verdict = Verdict::Unknown;
  /// Values of the outermost quantified variables that settle it, in their order.
  NamedState witness;
  /// Why the formula has no value: an operator can fail, or a variable is unset under --strict.
  std::optional<Stop> stop;
};

/// The formula is evaluated over Z, whatever --int says. It has neither `read` nor `old`.
FormulaReport decideFormula(const Program &program, ExprId formula, Configuration state,
                            const Meaning &meaning, const Deadline &deadline);

/// The outermost quantifiers of the code, and calls of predicates that have one, in source order.
std::vector<ExprId> quantifiersInCode(const Program &program);

} // namespace imp
