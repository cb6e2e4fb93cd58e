// Between expressions and polynomials.
#include "Facts.h"

#include "imp/AST/Walk.h"
#include "imp/Support/Division.h"

namespace imp::hoare {

static Comparison swapped(Comparison op) {
  if (op == Comparison::Eq || op == Comparison::Neq)
    return op;
  bool isStrict = !holds(op, 0);
  if (holds(op, -1))
    return isStrict ? Comparison::Greater : Comparison::Geq;
  return isStrict ? Comparison::Less : Comparison::Leq;
}

bool Sums::isAtom(const Expr &expr) const {
  if (expr.kind != ExprKind::Arithmetic)
    return expr.kind != ExprKind::Numeral && expr.kind != ExprKind::Negate;
  return llvm::any_of(expr.links, [&](const Link &link) {
    const Integer *exponent = f.constant(link.operand);
    if (link.op == ArithmeticOp::Pow)
      return !exponent || *exponent < 0 || *exponent > Polynomial::maxDegree;
    return link.op != ArithmeticOp::Mul && imp::infoOf(link.op).precedence != Precedence::Sum;
  });
}

Symbol Sums::symbolOf(ExprId atom) {
  auto [entry, isNew] = atomsByKey.try_emplace(f.keyOf(atom), atoms.size());
  if (isNew)
    atoms.push_back(atom);
  return {Symbol::Kind::Variable, entry->second};
}

Polynomial Sums::polynomialOf(ExprId id) {
  if (auto known = polynomials.find(id); known != polynomials.end())
    return known->second;
  const Expr &expr = f[id];
  if (isAtom(expr))
    return symbolOf(id);
  if (const Integer *value = f.constant(id))
    return Polynomial(Rational(*value));
  Polynomial result = polynomialOf(expr.first);
  for (const Link &link : expr.links) {
    if (link.op == ArithmeticOp::Pow) {
      Polynomial base = std::exchange(result, 1);
      for (uint64_t count = f.constant(link.operand)->get_ui(); count > 0; --count)
        result = result * base;
      continue;
    }
    Polynomial right = polynomialOf(link.operand);
    result = link.op == ArithmeticOp::Add   ? result + right
             : link.op == ArithmeticOp::Sub ? result - right
                                            : result * right;
    f.spend(result.terms().size());
  }
  return polynomials[id] = expr.kind == ExprKind::Negate ? -result : result;
}

std::vector<ExprId> Sums::lostAtoms(ExprId id, const Polynomial &polynomial) {
  std::vector<ExprId> lost;
  std::vector<ExprId> pending{id};
  while (!pending.empty() && f.spend()) {
    ExprId part = pending.back();
    pending.pop_back();
    if (!isAtom(f[part]) || f[part].kind == ExprKind::Compare)
      forEachOperand(f[part], [&](ExprId operand) { pending.push_back(operand); });
    else if (polynomial.degreeIn(symbolOf(part)) == 0)
      lost.push_back(part);
  }
  return lost;
}

ExprId Sums::write(const Polynomial::Addend &term) {
  Integer coefficient = term.coefficient.get_num();
  std::vector<Link> factors;
  if (term.monomial.empty() || abs(coefficient) != 1)
    factors.push_back({ArithmeticOp::Mul, f.number(coefficient), {}});
  for (ArrayRef<Symbol> rest = term.monomial; !rest.empty();) {
    size_t power = llvm::count(rest, rest.front());
    ExprId factor = atomOf(rest.front());
    // A square is written as the core writes it.
    if (power > 2)
      factor = f.binary(factor, ArithmeticOp::Pow, f.number(power));
    factors.push_back({ArithmeticOp::Mul, factor, {}});
    rest = rest.drop_front(power > 2 ? power : 1);
  }
  ExprId first = factors.front().operand;
  if (coefficient == -1 && !term.monomial.empty())
    first = f.unary(ExprKind::Negate, first);
  return f.chain(first, ArrayRef(factors).drop_front());
}

ExprId Sums::write(const Polynomial &polynomial) {
  std::vector<Polynomial::Addend> terms = polynomial.terms();
  if (terms.empty())
    return f.number(0);
  llvm::sort(terms, [](const Polynomial::Addend &a, const Polynomial::Addend &b) {
    return a.monomial.size() != b.monomial.size() ? a.monomial.size() > b.monomial.size()
                                                  : a.monomial < b.monomial;
  });
  auto positive = llvm::find_if(terms, [](const auto &term) { return term.coefficient > 0; });
  if (positive != terms.end())
    std::rotate(terms.begin(), positive, positive + 1);
  std::vector<Link> links;
  for (const auto &[monomial, coefficient] : ArrayRef(terms).drop_front())
    links.push_back({coefficient > 0 ? ArithmeticOp::Add : ArithmeticOp::Sub,
                     write(Polynomial::Addend{monomial, abs(coefficient)}),
                     {}});
  return f.chain(write(terms.front()), links);
}

ExprId Sums::write(const Relation &relation) {
  auto [sum, op, bound, isSwapped] = relation;
  auto isNegative = [](const Polynomial::Addend &term) { return term.coefficient < 0; };
  if (isSwapped && llvm::any_of(sum.terms(), isNegative)) {
    sum = -sum;
    op = swapped(op);
    bound = -bound;
  }
  std::vector<Polynomial::Addend> moved;
  llvm::copy_if(sum.terms(), std::back_inserter(moved), isNegative);
  Polynomial right = -Polynomial(std::move(moved));
  // `i <= n - 1` is `i < n`, and `x > -1` is `x >= 0`.
  using enum Comparison;
  for (auto [from, step, to] : {std::tuple(Leq, -1, Less), std::tuple(Less, 1, Leq),
                                std::tuple(Geq, 1, Greater), std::tuple(Greater, -1, Geq)})
    if (op == from && bound == step && (!right.isZero() || step < 0)) {
      op = to;
      bound = 0;
    }
  return f.binary(write(sum + right), op, write(right + Polynomial(Rational(bound))));
}

std::optional<Relation> Sums::relationOf(ExprId comparison) {
  const Expr &expr = f[comparison];
  if (expr.kind != ExprKind::Compare || f.shapeOf(expr.first) != Shape{})
    return std::nullopt;
  Polynomial difference = polynomialOf(expr.first);
  difference = difference - polynomialOf(expr.links.front().operand);
  if (difference.isOversized())
    return std::nullopt;
  Rational constant = difference.constantTerm();
  Relation relation{difference - Polynomial(constant), expr.links.front().op.comparison(),
                    -constant.get_num()};
  auto &[sum, op, bound, isSwapped] = relation;
  if (sum.isZero())
    return relation;
  if (sum.terms().front().coefficient < 0)
    relation = {-sum, swapped(op), -bound, true};
  Integer factor;
  for (const Polynomial::Addend &term : sum.terms())
    factor = gcd(factor, term.coefficient.get_num());
  bool divides = bound % factor == 0;
  if (!divides && (op == Comparison::Eq || op == Comparison::Neq))
    return Relation{{}, op, 1};
  sum = sum.scaled(Rational(1, factor));
  bound = quotient<Integer>(bound, factor, DivMode::Floor);
  if (!divides && (op == Comparison::Less || op == Comparison::Geq))
    ++bound;
  return relation;
}

} // namespace imp::hoare
