// Simplifying integer expressions.
#include "Simplifier.h"
#include "Substitution.h"

#include "imp/AST/Walk.h"
#include "imp/Hoare/Simplify.h"
#include "imp/Support/Division.h"

namespace imp::hoare {

/// A larger power or factorial reads better as it is.
static constexpr unsigned maxFoldedBits = 256;
static constexpr unsigned maxFoldedFactorial = 50;

static std::optional<Integer> fold(const Integer &a, ArithmeticOp op, const Integer &b,
                                   DivMode mode) {
  if (isDivision(op) && b == 0)
    return std::nullopt;
  switch (op) {
  case ArithmeticOp::Add:
    return a + b;
  case ArithmeticOp::Sub:
    return a - b;
  case ArithmeticOp::Mul:
    return a * b;
  case ArithmeticOp::Div:
    return quotient(a, b, mode);
  case ArithmeticOp::Mod:
    return a - quotient(a, b, mode) * b;
  case ArithmeticOp::Min:
    return std::min(a, b);
  case ArithmeticOp::Max:
    return std::max(a, b);
  case ArithmeticOp::Gcd:
    return gcd(a, b);
  case ArithmeticOp::Pow:
    break;
  }
  if (b < 0 || b * mpz_sizeinbase(a.get_mpz_t(), 2) > maxFoldedBits)
    return std::nullopt;
  Integer power;
  mpz_pow_ui(power.get_mpz_t(), a.get_mpz_t(), b.get_ui());
  return power;
}

ExprId Simplifier::simplifyOperands(ExprId id) {
  return f.mapOperands(id, [&](ExprId operand) { return simplify(operand); });
}

ExprId Simplifier::simplifyIf(ExprId guard, bool truth, ExprId id) {
  Facts::Scope scope(facts);
  facts.assume(guard, truth);
  return simplify(id);
}

bool Simplifier::keepsValue(ExprId id, const Polynomial &polynomial) {
  return llvm::all_of(sums.lostAtoms(id, polynomial),
                      [&](ExprId lost) { return facts.hasValue(lost); });
}

ExprId Simplifier::collect(ExprId id) {
  Polynomial polynomial = sums.polynomialOf(id);
  if (polynomial.isOversized() || polynomial.terms().size() > f.sizeOf(id) ||
      !keepsValue(id, polynomial))
    return id;
  ExprId collected = sums.write(polynomial);
  return f.sizeOf(collected) <= 2 * f.sizeOf(id) ? collected : id;
}

/// The one value that it can have, or else itself.
ExprId Simplifier::atom(ExprId id) {
  if (f[id].isFormula())
    return settle(id);
  if (f[id].shape.isArray())
    return id;
  Range range = facts.rangeOf(sums.polynomialOf(id));
  return range.isPoint() && facts.hasValue(id) ? f.number(*range.low) : id;
}

/// A quotient or a remainder whose divisor goes into each term.
ExprId Simplifier::divide(ExprId whole) {
  const Link &link = f[whole].links.front();
  const Integer *divisor = f.constant(link.operand);
  Polynomial dividend = sums.polynomialOf(f[whole].first);
  if (!divisor || *divisor == 0 || dividend.isOversized() || !facts.hasValue(whole))
    return atom(whole);
  Polynomial exact = dividend.scaled(1 / Rational(*divisor));
  if (exact.isOversized() || exact.denominator() != 1)
    return atom(whole);
  return link.op == ArithmeticOp::Div ? sums.write(exact) : f.number(0);
}

ExprId Simplifier::apply(ExprId left, ArithmeticOp op, ExprId right) {
  if (f.constant(left) && f.constant(right)) {
    std::optional<Integer> value = fold(*f.constant(left), op, *f.constant(right), f.divMode);
    return value ? f.number(*value) : f.binary(left, op, right);
  }
  ExprId whole = f.binary(left, op, right);
  if (isDivision(op))
    return divide(whole);
  if ((op != ArithmeticOp::Min && op != ArithmeticOp::Max) || !facts.hasValue(whole))
    return collect(whole);
  for (Comparison order : {Comparison::Leq, Comparison::Geq})
    if (facts.decide(f.binary(left, order, right)) == true)
      return (order == Comparison::Leq) == (op == ArithmeticOp::Min) ? left : right;
  return whole;
}

ExprId Simplifier::arithmetic(const Expr &expr) {
  ExprId result = simplify(expr.first);
  for (const Link &link : expr.links)
    result = apply(result, link.op.arithmetic(), simplify(link.operand));
  return result;
}

ExprId Simplifier::conditional(const Expr &expr) {
  ExprId guard = simplify(expr.operands[0]);
  if (f.isTrue(guard) || f.isFalse(guard))
    return simplify(expr.operands[f.isTrue(guard) ? 1 : 2]);
  ExprId then = simplifyIf(guard, true, expr.operands[1]);
  ExprId otherwise = simplifyIf(guard, false, expr.operands[2]);
  if (f.same(then, otherwise) && facts.hasValue(guard))
    return then;
  if (f.isTrue(then) || f.isFalse(otherwise))
    return f.isTrue(then) ? junction(Connective::Or, {guard, otherwise})
                          : junction(Connective::And, {guard, then});
  if (f.isFalse(then))
    return junction(Connective::And, {negate(guard), otherwise});
  return f.isTrue(otherwise) ? implication({guard, then}) : f.conditional(guard, then, otherwise);
}

ExprId Simplifier::simplify(ExprId id) {
  const Expr &expr = f[id];
  if (!f.spend())
    return id;
  switch (expr.kind) {
  case ExprKind::Numeral:
  case ExprKind::True:
  case ExprKind::False:
  case ExprKind::Read:
  case ExprKind::Choice:
  case ExprKind::Invalid:
    return id;
  case ExprKind::Variable:
  case ExprKind::Old:
  case ExprKind::Element:
  case ExprKind::Length:
  case ExprKind::NewArray:
  case ExprKind::List:
  case ExprKind::Call:
    return atom(simplifyOperands(id));
  case ExprKind::Negate:
    return collect(simplifyOperands(id));
  case ExprKind::Arithmetic:
    return imp::infoOf(expr.links.front().op).precedence == Precedence::Sum
               ? collect(simplifyOperands(id))
               : arithmetic(expr);
  case ExprKind::Abs: {
    ExprId operand = simplify(expr.first);
    if (facts.knows(operand, Comparison::Leq, 0))
      return collect(f.unary(ExprKind::Negate, operand));
    return facts.knows(operand, Comparison::Geq, 0) ? operand : f.unary(expr.kind, operand);
  }
  case ExprKind::Factorial: {
    ExprId operand = simplify(expr.first);
    const Integer *value = f.constant(operand);
    return value && *value >= 0 && *value <= maxFoldedFactorial
               ? f.number(Integer::factorial(*value))
               : f.unary(expr.kind, operand);
  }
  case ExprKind::Conditional:
    return conditional(expr);
  case ExprKind::Compare:
    return compare(simplifyOperands(id));
  case ExprKind::Not:
    return negate(simplify(expr.first));
  case ExprKind::Logic: {
    std::vector<ExprId> operands;
    forEachOperand(expr, [&](ExprId operand) { operands.push_back(operand); });
    Connective op = expr.links.front().op.connective();
    if (op != Connective::Iff)
      return op == Connective::Implies ? implication(operands) : junction(op, operands);
    ExprId result = simplify(expr.first);
    for (const Link &link : expr.links)
      result = equivalence(result, simplify(link.operand));
    return result;
  }
  case ExprKind::Forall:
  case ExprKind::Exists:
    return quantifier(expr);
  }
  llvm_unreachable("unknown expression");
}

std::optional<bool> plainTruth(Formulas &formulas, ExprId formula) {
  ExprId simple = Simplifier(formulas).simplify(formula);
  if (formulas.failed() || !(formulas.isTrue(simple) || formulas.isFalse(simple)))
    return std::nullopt;
  return formulas.isTrue(simple);
}

} // namespace imp::hoare

imp::ExprId imp::simplify(Program &program, ExprId expr, DivMode divMode) {
  hoare::Formulas formulas(program, divMode);
  if (formulas.sizeOf(expr) > hoare::Formulas::maxSize)
    return expr;
  ExprId simple = hoare::readable(formulas, hoare::Simplifier(formulas).simplify(expr));
  return formulas.failed() ? expr : simple;
}
