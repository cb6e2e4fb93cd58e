// Simplifying formulas.
#include "Simplifier.h"
#include "Substitution.h"

namespace imp::hoare {

/// Each part is tried against all the others, which takes quadratic time.
static constexpr size_t maxCompared = 48;

/// `true` or `false` if the facts tell, and else the formula.
ExprId Simplifier::settle(ExprId formula) {
  std::optional<bool> truth = facts.decide(formula);
  return truth && facts.hasValue(formula) ? f.truth(*truth) : formula;
}

/// `(if b then 1 else x) = 1` is `b or x = 1`. This is for where one of the cases is decided.
ExprId Simplifier::splitCases(const Expr &comparison) {
  const Link &link = comparison.links.front();
  bool isLeft = f[comparison.first].kind == ExprKind::Conditional;
  ArrayRef<ExprId> cases = f[isLeft ? comparison.first : link.operand].operands;
  auto with = [&](ExprId value) {
    return f.binary(isLeft ? value : comparison.first, link.op, isLeft ? link.operand : value);
  };
  ExprId then = with(cases[1]);
  ExprId otherwise = with(cases[2]);
  if (!facts.decide(then) && !facts.decide(otherwise))
    return f.chain(comparison.first, link);
  return simplify(f.conditional(cases[0], then, otherwise));
}

ExprId Simplifier::compare(ExprId id) {
  ExprId left = f[id].first;
  const Link &link = f[id].links.front();
  if (f[left].isFormula()) {
    ExprId same = equivalence(left, link.operand);
    return link.op == Comparison::Eq ? same : negate(same);
  }
  if (f.same(left, link.operand) && facts.hasValue(left))
    return f.truth(holds(link.op.comparison(), 0));
  if (ExprId settled = settle(id); settled != id)
    return settled;
  if (f[left].kind == ExprKind::Conditional || f[link.operand].kind == ExprKind::Conditional)
    return splitCases(f[id]);
  std::optional<Relation> relation = sums.relationOf(id);
  if (!relation || relation->sum.isZero() || !keepsValue(id, relation->sum))
    return id;
  ExprId tidy = sums.write(*relation);
  // `0 <= k` stays the way round that it is.
  bool isMirrored =
      f.same(f[tidy].first, link.operand) && f.same(f[tidy].links.front().operand, left);
  return f.sizeOf(tidy) <= f.sizeOf(id) && !isMirrored ? tidy : id;
}

ExprId Simplifier::negate(ExprId formula) {
  const Expr &expr = f[formula];
  if (expr.kind != ExprKind::Compare)
    return f.negation(formula);
  return f.binary(expr.first, negated(expr.links.front().op.comparison()),
                  expr.links.front().operand);
}

/// After `x >= 0`, `x <= 0` is `x = 0`, and `x != 0` is `x > 0`.
ExprId Simplifier::sharpen(ExprId formula) {
  std::optional<Relation> relation = sums.relationOf(formula);
  if (!relation || relation->op == Comparison::Eq || relation->sum.isZero() ||
      !keepsValue(formula, relation->sum))
    return formula;
  Range before = facts.rangeOf(relation->sum);
  Range after = before;
  after.narrow(relation->op, relation->bound);
  if (after.isPoint()) {
    relation->op = Comparison::Eq;
    relation->bound = *after.low;
  } else if (relation->op == Comparison::Neq && before.low == relation->bound) {
    relation->op = Comparison::Greater;
  } else if (relation->op == Comparison::Neq && before.high == relation->bound) {
    relation->op = Comparison::Less;
  } else {
    return formula;
  }
  return sums.write(*relation);
}

/// Drops each part that the others decide, unless a later one needs it as a guard.
void Simplifier::dropSubsumed(std::vector<ExprId> &parts, bool isConjunction) {
  for (size_t index = 0; index + 1 < parts.size() && parts.size() <= maxCompared;) {
    Facts::Scope scope(facts);
    bool isFree = true;
    for (auto [other, part] : llvm::enumerate(parts)) {
      isFree = isFree && (other < index || facts.hasValue(part));
      if (other != index)
        facts.assume(part, isConjunction);
    }
    if (isFree && facts.decide(parts[index]) == isConjunction)
      parts.erase(parts.begin() + index);
    else
      ++index;
  }
}

ExprId Simplifier::junction(Connective op, ArrayRef<ExprId> operands) {
  bool goesOn = op == Connective::And;
  std::vector<ExprId> parts;
  bool isDecided = false;
  {
    Facts::Scope scope(facts);
    for (size_t next = 0; next < operands.size() && !isDecided; ++next) {
      for (ExprId part : f.split(simplify(operands[next]), op)) {
        isDecided = goesOn ? f.isFalse(part) : f.isTrue(part);
        if (f.isTrue(part) || f.isFalse(part))
          continue;
        parts.push_back(goesOn ? sharpen(part) : part);
        facts.assume(parts.back(), goesOn);
      }
    }
  }
  if (isDecided) {
    if (facts.hasValue(f.join(op, parts)))
      parts.clear();
    parts.push_back(f.truth(!goesOn));
    return f.join(op, parts);
  }
  dropSubsumed(parts, goesOn);

  // (b -> Q) and (not b -> Q)  is  Q
  auto isCase = [&](ExprId part) {
    return f[part].kind == ExprKind::Logic && f[part].links.size() == 1 &&
           f[part].links.front().op == Connective::Implies;
  };
  if (goesOn && parts.size() == 2 && llvm::all_of(parts, isCase)) {
    const Expr &first = f[parts.front()];
    const Expr &second = f[parts.back()];
    if (f.same(negate(first.first), second.first) && facts.hasValue(first.first) &&
        f.same(first.links.front().operand, second.links.front().operand))
      return first.links.front().operand;
  }
  return f.join(op, parts);
}

ExprId Simplifier::implication(ArrayRef<ExprId> operands) {
  ExprId premise = junction(Connective::And, operands.drop_back());
  if (f.isFalse(premise))
    return f.truth(true);
  ExprId conclusion = simplifyIf(premise, true, operands.back());
  if (f.isTrue(conclusion) && facts.hasValue(premise))
    return conclusion;
  return f.isFalse(conclusion) ? negate(premise) : f.implies(premise, conclusion);
}

/// Of two that are simplified.
ExprId Simplifier::equivalence(ExprId left, ExprId right) {
  for (auto [one, other] : {std::pair(left, right), std::pair(right, left)})
    if (f.isTrue(one) || f.isFalse(one))
      return f.isTrue(one) ? other : negate(other);
  if (f.same(left, right) && facts.hasValue(left))
    return f.truth(true);
  return settle(f.binary(left, Connective::Iff, right));
}

/// The `e` for which the formula is `unknown op e`.
std::optional<ExprId> Simplifier::solve(ExprId formula, VarId unknown, Comparison op) {
  std::optional<Relation> relation = sums.relationOf(formula);
  if (!relation || relation->op != op)
    return std::nullopt;
  Polynomial difference = relation->sum - Polynomial(Rational(relation->bound));
  for (int sign : {1, -1}) {
    Polynomial rest = sums.polynomialOf(f.variable(unknown)) - difference.scaled(sign);
    if (rest.isOversized())
      continue;
    if (ExprId value = sums.write(rest); !f.mentions(value, unknown) && facts.hasValue(value))
      return value;
  }
  return std::nullopt;
}

ExprId Simplifier::quantifier(const Expr &expr) {
  bool isExists = expr.kind == ExprKind::Exists;
  ExprId body = simplify(expr.first);
  auto hasBound = [&](ExprId part) { return f.mentions(part, expr.variable); };
  if (!hasBound(body))
    return body;
  Expr rebuilt = expr;
  rebuilt.first = body;
  ExprId whole = settle(f.add(rebuilt));
  // The body must have a value for every integer, not only where it matters.
  if (!f[whole].isQuantifier() || !facts.hasValue(body))
    return whole;

  // The one-point rule:  exists x. x = e and Q,  and  forall x. x = e -> Q,  are  Q[e/x].
  const Expr &inner = f[body];
  bool isGuarded = inner.kind == ExprKind::Logic && inner.links.front().op == Connective::Implies;
  std::vector<ExprId> parts = f.split(isExists || !isGuarded ? body : inner.first, Connective::And);
  for (ExprId part : isExists || isGuarded ? parts : std::vector<ExprId>())
    if (std::optional<ExprId> value = solve(part, expr.variable, Comparison::Eq))
      return simplify(substitute(f, body, {{{expr.variable}, *value}}));

  // One comparison of the variable with something else is true for some value, and not for all.
  auto only = llvm::find_if(parts, hasBound);
  if (llvm::count_if(parts, hasBound) != 1 || (!isExists && isGuarded))
    return whole;
  std::optional<Relation> relation = sums.relationOf(*only);
  if (!relation || !solve(*only, expr.variable, relation->op))
    return whole;
  parts.erase(only);
  ExprId rest = f.all(parts);
  return !isExists ? f.truth(false) : facts.hasValue(rest) ? rest : whole;
}

} // namespace imp::hoare
