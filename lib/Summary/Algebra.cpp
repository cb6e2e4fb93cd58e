#include "imp/Summary/Algebra.h"

#include "imp/Support/Division.h"

#include <algorithm>

namespace imp {

/// Divisions are written out wherever they occur, so a nest of them could double at each level.
static constexpr size_t maxDivisionSize = 256;

std::optional<Polynomial> Algebra::simplify(const Division &division) const {
  const auto &[kind, dividend, divisor] = division;
  // Nothing is divided by zero on a path that is taken, so any value will do.
  if (dividend.isZero() || divisor.isZero())
    return Polynomial();
  if (!divisor.isConstant())
    return std::nullopt;
  Integer by = divisor.constantTerm().get_num();
  // Where the dividend keeps its sign or the sign does not matter, a multiple of the divisor
  // comes out whole. An exact division is the same in every mode.
  DivMode rounding = kind == Division::Kind::Count ? DivMode::Floor : mode;
  bool splits = dividend.isConstant() || rounding != DivMode::Trunc;
  Integer rest = splits ? dividend.constantTerm().get_num() : Integer(0);
  Polynomial whole = (dividend - Polynomial(Rational(rest))).scaled(1 / Rational(by));
  if (!whole.isIntegerValued())
    return std::nullopt;
  Integer quotient = imp::quotient(rest, by, rounding);
  if (kind == Division::Kind::Remainder)
    return Polynomial(Rational(rest - quotient * by));
  return whole + Polynomial(Rational(quotient));
}

Polynomial Algebra::divide(Division division) {
  if (division.dividend.isOversized() || division.divisor.isOversized())
    return Polynomial::makeOversized();
  if (std::optional<Polynomial> simple = simplify(division))
    return *simple;
  size_t size = sizeOf(division.dividend) + sizeOf(division.divisor) + 1;
  if (size > maxDivisionSize)
    return Polynomial::makeOversized();
  auto [place, isNew] =
      indices.try_emplace({division.kind, division.dividend, division.divisor}, entries.size());
  if (isNew) {
    std::set<Symbol> symbols;
    addSymbols(division.dividend, symbols);
    addSymbols(division.divisor, symbols);
    entries.push_back({std::move(division), std::move(symbols), size});
  }
  return Symbol{Symbol::Kind::Division, place->second};
}

Polynomial Algebra::imageOf(Symbol symbol, const Substitution &values) {
  if (auto found = values.find(symbol); found != values.end())
    return found->second;
  const Division &division = divisionOf(symbol);
  return divide(
      {division.kind, substitute(division.dividend, values), substitute(division.divisor, values)});
}

Polynomial Algebra::substitute(const Polynomial &polynomial, const Substitution &values) {
  auto isReplaced = [&](Symbol symbol) { return values.contains(symbol); };
  auto changes = [&](Symbol symbol) {
    return isReplaced(symbol) || (symbol.kind == Symbol::Kind::Division &&
                                  std::ranges::any_of(entries[symbol.index].symbols, isReplaced));
  };
  if (!mentions(polynomial, isReplaced))
    return polynomial;

  // The powers of each image, from the first.
  std::map<Symbol, std::vector<Polynomial>> powers;
  std::vector<Polynomial::Addend> terms;
  for (auto &[monomial, coefficient] : polynomial.collect(changes)) {
    Polynomial product = std::move(coefficient);
    for (const Symbol *factor = monomial.begin(); factor != monomial.end();) {
      size_t exponent = std::count(factor, monomial.end(), *factor);
      std::vector<Polynomial> &known = powers[*factor];
      while (known.size() < exponent)
        known.push_back(known.empty() ? imageOf(*factor, values) : known.back() * known[0]);
      if (!spend(product.terms().size() * known[exponent - 1].terms().size()))
        return Polynomial::makeOversized();
      product = product * known[exponent - 1];
      factor += exponent;
    }
    if (product.isOversized())
      return product;
    terms.insert(terms.end(), product.terms().begin(), product.terms().end());
  }
  return Polynomial(std::move(terms));
}

void Algebra::addSymbols(const Polynomial &polynomial, std::set<Symbol> &symbols) const {
  for (const Polynomial::Addend &term : polynomial.terms())
    for (Symbol symbol : term.monomial)
      if (symbols.insert(symbol).second && symbol.kind == Symbol::Kind::Division)
        symbols.insert(entries[symbol.index].symbols.begin(), entries[symbol.index].symbols.end());
}

bool Algebra::mentions(const Polynomial &polynomial,
                       llvm::function_ref<bool(Symbol)> chosen) const {
  for (const Polynomial::Addend &term : polynomial.terms())
    for (Symbol symbol : term.monomial)
      if (chosen(symbol) || (symbol.kind == Symbol::Kind::Division &&
                             std::ranges::any_of(entries[symbol.index].symbols, chosen)))
        return true;
  return false;
}

bool Algebra::dividesIterations(const Polynomial &polynomial) const {
  return mentions(polynomial, [&](Symbol symbol) {
    return symbol.kind == Symbol::Kind::Division &&
           entries[symbol.index].symbols.contains(iterationsSymbol);
  });
}

size_t Algebra::sizeOf(const Polynomial &polynomial) const {
  size_t size = 0;
  for (const Polynomial::Addend &term : polynomial.terms()) {
    size += term.monomial.size() > 1 ? 2 : 1;
    for (Symbol symbol : term.monomial)
      if (symbol.kind == Symbol::Kind::Division)
        size += entries[symbol.index].size;
  }
  return size;
}

} // namespace imp
