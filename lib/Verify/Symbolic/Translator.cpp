#include "Symbolic/Translator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ErrorHandling.h"

namespace imp::verify {

void Translator::demand(std::optional<ObligationKind> kind, SourceRange range, Term safe) {
  hazards.push_back({kind, range, implies(evaluated, safe)});
}

Term Translator::allSafe() const {
  Term safe = terms.truth(true);
  for (const Hazard &hazard : hazards)
    safe = safe && hazard.safe;
  return safe;
}

Term Translator::fit(Term exact, const Meaning &meaning, SourceRange place) {
  if (meaning.intMode == IntMode::Checked)
    demand(ObligationKind::Overflow, place, fitsWord(exact));
  return meaning.intMode == IntMode::Wrap ? wrap(exact) : exact;
}

Term Translator::apply(ArithmeticOp op, Term left, Term right, const Meaning &meaning,
                       SourceRange place) {
  bool checks = meaning.intMode == IntMode::Checked;
  bool wraps = meaning.intMode == IntMode::Wrap;
  // Wrapping commutes with sums and products, so an operand of one need not be wrapped. It stays
  // wrapped at a high degree, or repeated squaring would make a huge polynomial.
  auto unwrapped = [&](Term term) {
    return wraps && term.is(Op::Wrap) && term->degree <= 4 ? term[0] : term;
  };
  auto fit = [&](Term exact) { return this->fit(exact, meaning, place); };
  if (isDivision(op))
    demand(ObligationKind::Divisor, place, negation(isZero(right)));
  switch (op) {
  case ArithmeticOp::Add:
    return fit(unwrapped(left) + unwrapped(right));
  case ArithmeticOp::Sub:
    return fit(unwrapped(left) - unwrapped(right));
  case ArithmeticOp::Mul:
    return fit(unwrapped(left) * unwrapped(right));
  case ArithmeticOp::Div: {
    // Only the least word over -1 leaves the range.
    Term quotient = quot(left, right, meaning.divMode);
    Term leaves = equal(left, terms.numeral(-wordLimit())) && equal(right, terms.numeral(-1));
    if (checks)
      demand(ObligationKind::Overflow, place, negation(leaves));
    return wraps ? ite(leaves, left, quotient) : quotient;
  }
  case ArithmeticOp::Mod:
    return rem(left, right, meaning.divMode);
  case ArithmeticOp::Pow:
    demand(ObligationKind::Exponent, place, isNatural(right));
    return fit(power(left, right));
  case ArithmeticOp::Min:
    return minimum(left, right);
  case ArithmeticOp::Max:
    return maximum(left, right);
  case ArithmeticOp::Gcd:
    return fit(gcd(left, right));
  }
  llvm_unreachable("unknown operator");
}

/// Whether it is what `asInteger` makes of a formula.
static bool isBit(Term term) { return term.is(Op::Ite) && term == asInteger(asFormula(term)); }

static Term compare(Term left, Comparison op, Term right) {
  bool areTruths = isBit(left) && (isBit(right) || right == asInteger(left->store->truth(true)) ||
                                   isZero(right).is(Op::True));
  if (areTruths && (op == Comparison::Eq || op == Comparison::Neq)) {
    left = asFormula(left);
    right = asFormula(right);
  }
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

/// An And or an Or. De Morgan's law is undone, so that an invariant reads like the claim it is
/// from.
Term Translator::connect(const core::Condition &junction) {
  bool isAnd = junction.kind == core::Condition::Kind::And;
  auto written = [&](Term term) { return junction.isNegated ? negation(term) : term; };
  Term outer = evaluated;
  Term left = terms.truth(isAnd);
  for (const core::Condition &part : junction.parts) {
    if (!junction.isEager)
      evaluated = outer && (isAnd ? left : negation(left));
    Term right = written(translate(part));
    left = written(isAnd != junction.isNegated ? written(left) && right : written(left) || right);
  }
  evaluated = outer;
  return left;
}

Term Translator::quantify(const core::Condition &quantifier) {
  Term symbol = terms.symbol(program[quantifier.variable].name, Sort::BoundInt);
  bound[quantifier.variable] = symbol;
  size_t outerHazards = hazards.size();
  Term body = translate(quantifier.parts[0]);
  // What surrounds the quantifier may mention outer bound symbols; they are closed over later.
  for (Hazard &hazard : llvm::drop_begin(hazards, outerHazards))
    hazard.safe = forall(symbol, hazard.safe);
  return quantifier.kind == core::Condition::Kind::Forall
             ? forall(symbol, body)
             : negation(forall(symbol, negation(body)));
}

Term Translator::lookup(const core::Node &node) {
  if (program[node.variable].role == core::Role::Bound)
    return bound.lookup(node.variable);
  uint32_t index = indexOf(node.variable);
  if (node.checksSet && !environment.isSet.empty()) {
    demand(std::nullopt, node.place, equal(environment.isSet[index], terms.numeral(1)));
    hazards.back().variable = node.variable;
  }
  return asInteger(partsOf(node.variable).front());
}

Term Translator::read(bool isChoice) {
  Term &place = isChoice ? choicePosition : position;
  readings.push_back({inputAt ? inputAt(place) : terms.symbol(isChoice ? "choice" : "read"),
                      evaluated, place, isChoice});
  if (inputAt)
    place = place + (isChoice ? -1 : 1) * asInteger(evaluated);
  return readings.back().symbol;
}

Term Translator::translate(const core::Expr &expr) {
  return evaluate(expr, expr.nodes.size()).back();
}

llvm::SmallVector<Term> Translator::evaluate(const core::Expr &expr, size_t count) {
  using Kind = core::Node::Kind;
  Meaning meaning{environment.overZ ? IntMode::Exact : expr.intMode, expr.divMode};
  llvm::SmallVector<Term> stack;
  auto termOf = [&](const core::Node &node) {
    switch (node.kind) {
    case Kind::Word:
    case Kind::Large:
      return terms.numeral(node.numeral());
    case Kind::Variable:
      return lookup(node);
    case Kind::Read:
      return read(/*isChoice=*/false);
    case Kind::Negate:
      return apply(ArithmeticOp::Sub, terms.numeral(0), stack.pop_back_val(), meaning, node.place);
    case Kind::Abs:
      return fit(absolute(stack.pop_back_val()), meaning, node.place);
    case Kind::Factorial:
      demand(ObligationKind::Factorial, node.place, isNatural(stack.back()));
      return fit(factorial(stack.pop_back_val()), meaning, node.place);
    case Kind::Element:
    case Kind::Length: {
      auto indices = llvm::to_vector(ArrayRef(stack).take_back(node.indexCount));
      stack.pop_back_n(node.indexCount);
      checkIndices(node, indices);
      std::vector<Term> parts = partsOf(node.variable);
      if (node.kind == Kind::Length)
        return parts[1 + node.word];
      Term element = select(parts[0], indices);
      return program[node.variable].shape.isTruth ? asInteger(asFormula(element)) : element;
    }
    case Kind::Binary:
      Term right = stack.pop_back_val();
      return apply(node.op, stack.pop_back_val(), right, meaning, node.place);
    }
    llvm_unreachable("unknown node");
  };
  for (const core::Node &node : ArrayRef(expr.nodes).take_front(count))
    stack.push_back(termOf(node));
  return stack;
}

Term Translator::translate(const core::Condition &condition) {
  using Kind = core::Condition::Kind;
  switch (condition.kind) {
  case Kind::Constant:
    return terms.truth(condition.truth);
  case Kind::Compare: {
    Term left = translate(condition.left);
    return compare(left, condition.op, translate(condition.right));
  }
  case Kind::And:
  case Kind::Or:
    return connect(condition);
  case Kind::Iff: {
    Term left = translate(condition.parts[0]);
    for (const core::Condition &part : llvm::drop_begin(condition.parts))
      left = equal(left, translate(part));
    return left;
  }
  case Kind::Forall:
  case Kind::Exists:
    return quantify(condition);
  }
  llvm_unreachable("unknown condition");
}

} // namespace imp::verify
