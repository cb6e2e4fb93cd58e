// Rewriting from the leaves, with what the operands to the left have made known.
//
// An expression may have no value, and one operand may guard the next. So nothing is dropped that
// is not known to have a value, and nothing is reordered.
#pragma once

#include "Facts.h"

namespace imp::hoare {

/// Its value, if that is the same in every state and the simplifier can tell.
std::optional<bool> plainTruth(Formulas &formulas, ExprId formula);

class Simplifier {
public:
  explicit Simplifier(Formulas &formulas) : f(formulas), facts(formulas), sums(facts.sums) {}

  ExprId simplify(ExprId id);

private:
  // Terms.cpp
  ExprId simplifyOperands(ExprId id);
  ExprId simplifyIf(ExprId guard, bool truth, ExprId id);
  ExprId arithmetic(const Expr &expr);
  ExprId apply(ExprId left, ArithmeticOp op, ExprId right);
  ExprId divide(ExprId whole);
  ExprId collect(ExprId id);
  ExprId atom(ExprId id);
  ExprId conditional(const Expr &expr);
  bool keepsValue(ExprId id, const Polynomial &polynomial);

  // Connectives.cpp
  ExprId settle(ExprId formula);
  ExprId compare(ExprId id);
  ExprId splitCases(const Expr &comparison);
  ExprId negate(ExprId formula);
  ExprId sharpen(ExprId formula);
  ExprId junction(Connective op, ArrayRef<ExprId> operands);
  void dropSubsumed(std::vector<ExprId> &parts, bool isConjunction);
  ExprId implication(ArrayRef<ExprId> operands);
  ExprId equivalence(ExprId left, ExprId right);
  ExprId quantifier(const Expr &expr);
  std::optional<ExprId> solve(ExprId formula, VarId unknown, Comparison op);

  Formulas &f;
  Facts facts;
  Sums &sums;
};

} // namespace imp::hoare
