#include "ExprBuilder.h"

#include <algorithm>

namespace imp::transforms {

using Addend = Polynomial::Addend;

Expr ExprBuilder::symbol(Symbol symbol) const {
  if (auto found = bound.find(symbol); found != bound.end())
    return variable(found->second);
  if (symbol.kind == Symbol::Kind::Variable)
    return variable(symbol.variable());
  assert(symbol.kind == Symbol::Kind::Division && "the symbol has no variable");
  const Division &division = algebra.divisionOf(symbol);
  return binary(value(division.dividend),
                division.kind == Division::Kind::Remainder ? ArithmeticOp::Mod : ArithmeticOp::Div,
                value(division.divisor));
}

Expr ExprBuilder::product(const Integer &coefficient, ArrayRef<Expr> factors) const {
  bool isBare = coefficient == 1 && !factors.empty();
  Expr result = isBare ? factors[0] : number(coefficient);
  for (const Expr &factor : factors.drop_front(isBare ? 1 : 0))
    result = binary(std::move(result), ArithmeticOp::Mul, factor);
  return result;
}

Expr ExprBuilder::sum(std::vector<Part> parts) const {
  if (parts.empty())
    return number(0);
  auto added = std::ranges::find(parts, false, &Part::second);
  if (added != parts.end())
    std::rotate(parts.begin(), added, added + 1);
  Expr result = std::move(parts[0].first);
  if (parts[0].second && result.root().kind == core::Node::Kind::Word)
    result = number(-result.root().numeral());
  else if (parts[0].second)
    result = negate(std::move(result));
  for (const auto &[magnitude, isSubtracted] : ArrayRef(parts).drop_front())
    result =
        binary(std::move(result), isSubtracted ? ArithmeticOp::Sub : ArithmeticOp::Add, magnitude);
  return result;
}

/// The symbol that occurs in the most terms, if any occurs in two.
static std::optional<Symbol> commonest(ArrayRef<Addend> terms) {
  std::map<Symbol, size_t> counts;
  for (const Addend &term : terms)
    for (size_t i = 0; i < term.monomial.size(); ++i)
      if (i == 0 || term.monomial[i] != term.monomial[i - 1])
        ++counts[term.monomial[i]];
  std::optional<Symbol> best;
  size_t most = 2;
  for (auto [symbol, count] : counts)
    if (count >= most)
      std::tie(best, most) = std::pair(symbol, count);
  return best;
}

// Horner's rule, on integer coefficients.
std::vector<ExprBuilder::Part> ExprBuilder::factorOut(std::vector<Addend> terms) const {
  std::vector<Part> parts;
  while (std::optional<Symbol> common = commonest(terms)) {
    std::vector<Addend> inner;
    std::vector<Addend> rest;
    for (Addend &term : terms) {
      auto *found = std::ranges::find(term.monomial, *common);
      bool has = found != term.monomial.end();
      if (has)
        term.monomial.erase(found);
      (has ? inner : rest).push_back(std::move(term));
    }
    bool isNegative = std::ranges::all_of(inner, [](Addend &term) { return term.coefficient < 0; });
    if (isNegative)
      for (Addend &term : inner)
        term.coefficient = -term.coefficient;
    parts.emplace_back(product(1, {symbol(*common), sum(factorOut(std::move(inner)))}), isNegative);
    terms = std::move(rest);
  }
  std::vector<Part> plain;
  for (const Addend &term : terms) {
    std::vector<Expr> factors;
    for (Symbol factor : term.monomial)
      factors.push_back(symbol(factor));
    (factors.empty() ? parts : plain)
        .emplace_back(product(abs(term.coefficient.get_num()), factors), term.coefficient < 0);
  }
  parts.insert(parts.begin(), plain.begin(), plain.end());
  return parts;
}

Expr ExprBuilder::value(const Polynomial &polynomial) const {
  assert(!polynomial.isOversized());
  Integer denominator = polynomial.denominator();
  if (denominator == 1)
    return sum(factorOut(polynomial.terms().vec()));
  // A running total stays outside the fraction, where it cannot make the numerator overflow.
  std::set<Symbol> inFractions;
  for (const Addend &term : polynomial.terms())
    if (term.coefficient.get_den() != 1)
      inFractions.insert(term.monomial.begin(), term.monomial.end());
  std::vector<Addend> whole;
  std::vector<Addend> numerator;
  for (const Addend &term : polynomial.terms())
    if (term.coefficient.get_den() == 1 &&
        std::ranges::none_of(term.monomial, [&](Symbol s) { return inFractions.contains(s); }))
      whole.push_back(term);
    else
      numerator.push_back({term.monomial, term.coefficient * denominator});
  std::vector<Part> parts = factorOut(std::move(whole));
  Expr dividend = sum(factorOut(std::move(numerator)));
  parts.emplace_back(binary(dividend, ArithmeticOp::Div, number(denominator)), false);
  return sum(std::move(parts));
}

Condition ExprBuilder::comparison(const Constraint &condition) const {
  std::vector<Addend> left;
  std::vector<Addend> right;
  for (const Addend &term : condition.form.terms())
    (term.coefficient > 0 ? left : right).push_back({term.monomial, abs(term.coefficient)});
  Comparison op = condition.op;
  Integer constant = condition.bound;
  if (op == Comparison::Geq && constant == 1)
    std::tie(op, constant) = std::pair(Comparison::Greater, 0);
  else if (op == Comparison::Leq && constant == -1)
    std::tie(op, constant) = std::pair(Comparison::Less, 0);
  if (constant < 0 && !right.empty())
    left.push_back({{}, -constant});
  else if (constant != 0)
    right.push_back({{}, constant});
  return compare(sum(factorOut(std::move(left))), op, sum(factorOut(std::move(right))));
}

Condition ExprBuilder::formula(const Constraints &conditions) const {
  // Members of different origins may imply each other.
  Constraints merged;
  for (Constraint condition : conditions.items()) {
    condition.origin = Origin::Body;
    merged.require(condition);
  }
  if (!conditions.isPossible() || !merged.isPossible())
    return {.truth = false};
  Constraints tested;
  std::vector<Condition> operands;
  auto test = [&](const Constraint &condition) {
    Constraints before = tested;
    tested.require(condition);
    if (tested != before || !tested.isPossible())
      operands.push_back(comparison(condition));
  };
  for (const Constraint &condition : merged.items()) {
    // A division is made after those inside it, so this order tests inner divisors first.
    std::set<Symbol> symbols;
    algebra.addSymbols(condition.form, symbols);
    for (Symbol symbol : symbols) {
      if (symbol.kind != Symbol::Kind::Division)
        continue;
      Constraints nonZero;
      nonZero.require(algebra.divisionOf(symbol).divisor, Comparison::Neq);
      std::ranges::for_each(nonZero.items(), test);
    }
    test(condition);
  }
  return allOf(std::move(operands));
}

} // namespace imp::transforms
