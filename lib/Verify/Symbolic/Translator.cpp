#include "Symbolic/Translator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::verify {

Meaning specificationMeaning(const Meaning &meaning) {
  return {.divMode = meaning.divMode, .maxBits = meaning.maxBits};
}

void Translator::demand(std::optional<ObligationKind> kind, SourceRange range, Term safe) {
  hazards.push_back({kind, range, implies(evaluated, safe)});
}

Term Translator::allSafe() const {
  Term safe = terms.truth(true);
  for (const Hazard &hazard : hazards)
    safe = safe && hazard.safe;
  return safe;
}

Term Translator::fit(Term exact, SourceRange range) {
  if (meaning.intMode == IntMode::Checked)
    demand(ObligationKind::Overflow, range, fitsWord(exact));
  return meaning.intMode == IntMode::Wrap ? wrap(exact) : exact;
}

/// Wrapping commutes with sums and products, so an operand of one need not be wrapped.
static Term unwrapped(Term term, const Meaning &meaning) {
  return meaning.intMode == IntMode::Wrap && term.is(Op::Wrap) && term->degree <= 4 ? term[0]
                                                                                    : term;
}

static Term applyComparison(Term left, Comparison op, Term right) {
  switch (op) {
  case Comparison::Less:
    return left < right;
  case Comparison::Leq:
    return left <= right;
  case Comparison::Eq:
    return equal(left, right);
  case Comparison::Neq:
    return negation(equal(left, right));
  case Comparison::Geq:
    return left >= right;
  case Comparison::Greater:
    return left > right;
  }
  llvm_unreachable("unknown comparison");
}

static Term applyConnective(Term left, Connective op, Term right) {
  switch (op) {
  case Connective::And:
    return left && right;
  case Connective::Or:
    return left || right;
  case Connective::Iff:
    return equal(left, right);
  case Connective::Implies:
    break;
  }
  llvm_unreachable("`->` groups to the right");
}

Term Translator::apply(Term left, const Link &link) {
  Term right = translate(link.operand);
  if (const auto *op = std::get_if<Comparison>(&link.op.value))
    return applyComparison(left, *op, right);
  if (const auto *op = std::get_if<Connective>(&link.op.value))
    return applyConnective(left, *op, right);
  if (isDivision(link.op.arithmetic()))
    demand(ObligationKind::Divisor, link.opRange, negation(isZero(right)));
  switch (link.op.arithmetic()) {
  case ArithmeticOp::Add:
    return fit(unwrapped(left, meaning) + unwrapped(right, meaning), link.opRange);
  case ArithmeticOp::Sub:
    return fit(unwrapped(left, meaning) - unwrapped(right, meaning), link.opRange);
  case ArithmeticOp::Mul:
    return fit(unwrapped(left, meaning) * unwrapped(right, meaning), link.opRange);
  case ArithmeticOp::Div: {
    // Only the least word over -1 leaves the range.
    Term quotient = quot(left, right, meaning.divMode);
    Term leaves = equal(left, terms.numeral(-wordLimit())) && equal(right, terms.numeral(-1));
    if (meaning.intMode == IntMode::Checked)
      demand(ObligationKind::Overflow, link.opRange, negation(leaves));
    return meaning.intMode == IntMode::Wrap ? ite(leaves, left, quotient) : quotient;
  }
  case ArithmeticOp::Mod:
    return rem(left, right, meaning.divMode);
  }
  llvm_unreachable("unknown operator");
}

Term Translator::connect(const Expr &chain) {
  Term outer = evaluated;
  BinaryOp op = chain.links.front().op;
  // For `->`, the conjunction of the premises so far.
  Term left = translate(chain.first);
  for (const Link &link : chain.links) {
    if (!meaning.strict && op != Connective::Iff)
      evaluated = outer && (op == Connective::Or ? negation(left) : left);
    if (op != Connective::Implies)
      left = apply(left, link);
    else if (Term right = translate(link.operand); &link == &chain.links.back())
      left = implies(left, right);
    else
      left = left && right;
  }
  evaluated = outer;
  return left;
}

Term Translator::quantify(const Expr &expr) {
  // Its variable is any integer, so its body cannot be held to words.
  llvm::SaveAndRestore overZ(meaning.intMode, IntMode::Exact);
  Term symbol = terms.symbol(program[expr.variable].name, Sort::BoundInt);
  bound[indexOf(expr.variable)] = symbol;
  size_t outerHazards = hazards.size();
  Term body = translate(expr.first);
  // What surrounds the quantifier may mention outer bound symbols; they are closed over later.
  for (Hazard &hazard : llvm::drop_begin(hazards, outerHazards))
    hazard.safe = forall(symbol, hazard.safe);
  return expr.kind == ExprKind::Forall ? forall(symbol, body)
                                       : negation(forall(symbol, negation(body)));
}

Term Translator::lookup(const Expr &expr) {
  uint32_t index = indexOf(expr.variable);
  if (program[expr.variable].role == Role::Bound)
    return bound.lookup(index);
  if (expr.kind == ExprKind::Old)
    return environment.old[index];
  if (!environment.isSet.empty()) {
    demand(std::nullopt, expr.range, equal(environment.isSet[index], terms.numeral(1)));
    hazards.back().variable = expr.variable;
  }
  return environment.now[index];
}

Term Translator::read() {
  readings.push_back({inputAt ? inputAt(position) : terms.symbol("read"), evaluated, position});
  if (inputAt)
    position = position + ite(evaluated, terms.numeral(1), terms.numeral(0));
  return readings.back().symbol;
}

Term Translator::translate(ExprId id) {
  const Expr &expr = program[id];
  switch (expr.kind) {
  case ExprKind::Numeral:
    return terms.numeral(program.valueOf(expr));
  case ExprKind::Variable:
  case ExprKind::Old:
    return lookup(expr);
  case ExprKind::Read:
    return read();
  case ExprKind::Negate:
    return fit(-unwrapped(translate(expr.first), meaning), expr.range);
  case ExprKind::Arithmetic:
  case ExprKind::Compare: {
    Term left = translate(expr.first);
    for (const Link &link : expr.links)
      left = apply(left, link);
    return left;
  }
  case ExprKind::True:
  case ExprKind::False:
    return terms.truth(expr.kind == ExprKind::True);
  case ExprKind::Not:
    return negation(translate(expr.first));
  case ExprKind::Logic:
    return connect(expr);
  case ExprKind::Forall:
  case ExprKind::Exists:
    return quantify(expr);
  case ExprKind::Invalid:
    break;
  }
  llvm_unreachable("unknown kind of expression");
}

} // namespace imp::verify
