#include "imp/Summary/ExprBuilder.h"

#include <algorithm>

namespace imp {

using Term = Polynomial::Term;

ExprId ExprBuilder::variable(VarId variable) {
  return program.add(Expr{.kind = ExprKind::Variable, .range = range, .variable = variable});
}

ExprId ExprBuilder::chain(ExprKind kind, ExprId first, ArrayRef<Link> links) {
  if (links.empty())
    return first;
  return program.add(
      Expr{.kind = kind, .range = range, .first = first, .links = program.keep(links)});
}

ExprId ExprBuilder::binary(ExprId left, Operator op, ExprId right) {
  Precedence precedence = infoOf(op).precedence;
  ExprKind kind = precedence > Precedence::Compare    ? ExprKind::Arithmetic
                  : precedence == Precedence::Compare ? ExprKind::Compare
                                                      : ExprKind::Logic;
  return chain(kind, left, Link{op, right, range});
}

ExprId ExprBuilder::join(Operator op, ArrayRef<ExprId> operands) {
  ExprKind neutral = op == Operator::And ? ExprKind::True : ExprKind::False;
  std::vector<Link> links;
  for (ExprId operand : operands)
    if (program[operand].kind != neutral)
      links.push_back({op, operand, range});
  if (links.empty())
    return program.add(Expr{.kind = neutral, .range = range});
  return chain(ExprKind::Logic, links[0].operand, ArrayRef(links).drop_front());
}

ExprId ExprBuilder::symbol(Symbol symbol) {
  if (auto found = bound.find(symbol); found != bound.end())
    return variable(found->second);
  if (symbol.kind == Symbol::Kind::Variable)
    return variable(symbol.variable());
  assert(symbol.kind == Symbol::Kind::Division && "the symbol has no variable");
  const Division &division = algebra.divisionOf(symbol);
  ExprId dividend = value(division.dividend);
  Operator op = division.kind == Division::Kind::Remainder ? Operator::Mod : Operator::Div;
  return binary(dividend, op, value(division.divisor));
}

ExprId ExprBuilder::product(const Integer &coefficient, ArrayRef<ExprId> factors) {
  bool isBare = coefficient == 1 && !factors.empty();
  ExprId first = isBare ? factors[0] : number(coefficient);
  std::vector<Link> links;
  for (ExprId factor : factors.drop_front(isBare ? 1 : 0))
    links.push_back({Operator::Mul, factor, range});
  return chain(ExprKind::Arithmetic, first, links);
}

ExprId ExprBuilder::sum(std::vector<Part> parts) {
  if (parts.empty())
    return number(0);
  auto added = std::ranges::find(parts, false, &Part::second);
  if (added != parts.end())
    std::rotate(parts.begin(), added, added + 1);
  ExprId first = parts[0].first;
  if (parts[0].second && program[first].kind == ExprKind::Numeral)
    first = number(-program.valueOf(program[first]));
  else if (parts[0].second)
    first = program.add(Expr{.kind = ExprKind::Negate, .range = range, .first = first});
  std::vector<Link> links;
  for (auto [magnitude, isSubtracted] : ArrayRef(parts).drop_front())
    links.push_back({isSubtracted ? Operator::Sub : Operator::Add, magnitude, range});
  return chain(ExprKind::Arithmetic, first, links);
}

/// The symbol that occurs in the most terms, if any occurs in two.
static std::optional<Symbol> commonest(ArrayRef<Term> terms) {
  std::map<Symbol, size_t> counts;
  for (const Term &term : terms)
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
std::vector<ExprBuilder::Part> ExprBuilder::factorOut(std::vector<Term> terms) {
  std::vector<Part> parts;
  while (std::optional<Symbol> common = commonest(terms)) {
    std::vector<Term> inner;
    std::vector<Term> rest;
    for (Term &term : terms) {
      auto *found = std::ranges::find(term.monomial, *common);
      bool has = found != term.monomial.end();
      if (has)
        term.monomial.erase(found);
      (has ? inner : rest).push_back(std::move(term));
    }
    bool isNegative = std::ranges::all_of(inner, [](Term &term) { return term.coefficient < 0; });
    if (isNegative)
      for (Term &term : inner)
        term.coefficient = -term.coefficient;
    parts.emplace_back(product(1, {symbol(*common), sum(factorOut(std::move(inner)))}), isNegative);
    terms = std::move(rest);
  }
  std::vector<Part> plain;
  for (const Term &term : terms) {
    std::vector<ExprId> factors;
    for (Symbol factor : term.monomial)
      factors.push_back(symbol(factor));
    (factors.empty() ? parts : plain)
        .emplace_back(product(abs(term.coefficient.get_num()), factors), term.coefficient < 0);
  }
  parts.insert(parts.begin(), plain.begin(), plain.end());
  return parts;
}

ExprId ExprBuilder::value(const Polynomial &polynomial) {
  assert(!polynomial.isOversized());
  Integer denominator = polynomial.denominator();
  if (denominator == 1)
    return sum(factorOut(polynomial.terms().vec()));
  // A running total stays outside the fraction, where it cannot make the numerator overflow.
  std::set<Symbol> inFractions;
  for (const Term &term : polynomial.terms())
    if (term.coefficient.get_den() != 1)
      inFractions.insert(term.monomial.begin(), term.monomial.end());
  std::vector<Term> whole;
  std::vector<Term> numerator;
  for (const Term &term : polynomial.terms())
    if (term.coefficient.get_den() == 1 &&
        std::ranges::none_of(term.monomial, [&](Symbol s) { return inFractions.contains(s); }))
      whole.push_back(term);
    else
      numerator.push_back({term.monomial, term.coefficient * denominator});
  std::vector<Part> parts = factorOut(std::move(whole));
  ExprId dividend = sum(factorOut(std::move(numerator)));
  parts.emplace_back(binary(dividend, Operator::Div, number(denominator)), false);
  return sum(std::move(parts));
}

ExprId ExprBuilder::comparison(const Condition &condition) {
  std::vector<Term> left;
  std::vector<Term> right;
  for (const Term &term : condition.form.terms())
    (term.coefficient > 0 ? left : right).push_back({term.monomial, abs(term.coefficient)});
  Operator op = condition.op;
  Integer constant = condition.bound;
  if (op == Operator::Geq && constant == 1)
    std::tie(op, constant) = std::pair(Operator::Greater, 0);
  else if (op == Operator::Leq && constant == -1)
    std::tie(op, constant) = std::pair(Operator::Less, 0);
  if (constant < 0 && !right.empty())
    left.push_back({{}, -constant});
  else if (constant != 0)
    right.push_back({{}, constant});
  ExprId first = sum(factorOut(std::move(left)));
  return binary(first, op, sum(factorOut(std::move(right))));
}

ExprId ExprBuilder::formula(const Conditions &conditions) {
  // Members of different origins may imply each other.
  Conditions merged;
  for (Condition condition : conditions.items()) {
    condition.origin = Origin::Body;
    merged.require(condition);
  }
  if (!conditions.isPossible() || !merged.isPossible())
    return join(Operator::Or, {});
  Conditions tested;
  std::vector<ExprId> operands;
  auto test = [&](const Condition &condition) {
    Conditions before = tested;
    tested.require(condition);
    if (tested != before || !tested.isPossible())
      operands.push_back(comparison(condition));
  };
  for (const Condition &condition : merged.items()) {
    // A division is made after those inside it, so this order tests inner divisors first.
    std::set<Symbol> symbols;
    algebra.addSymbols(condition.form, symbols);
    for (Symbol symbol : symbols) {
      if (symbol.kind != Symbol::Kind::Division)
        continue;
      Conditions nonZero;
      nonZero.require(algebra.divisionOf(symbol).divisor, Operator::Neq);
      std::ranges::for_each(nonZero.items(), test);
    }
    test(condition);
  }
  return join(Operator::And, operands);
}

} // namespace imp
