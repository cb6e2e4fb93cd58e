#include "imp/Summary/Polynomial.h"

#include <algorithm>

namespace imp {

/// Bounds the time of one product, whatever cancels in it.
static constexpr size_t maxTermProducts = 16 * Polynomial::maxTerms;

static bool isTooLarge(const Polynomial::Addend &term) {
  size_t limbs =
      mpz_size(term.coefficient.get_num_mpz_t()) + mpz_size(term.coefficient.get_den_mpz_t());
  return term.monomial.size() > Polynomial::maxDegree ||
         limbs * GMP_NUMB_BITS > Polynomial::maxCoefficientBits;
}

Polynomial::Polynomial(std::vector<Addend> terms) : sorted(std::move(terms)) {
  auto byMonomial = [](const Addend &a, const Addend &b) { return a.monomial < b.monomial; };
  if (!std::ranges::is_sorted(sorted, byMonomial))
    std::ranges::sort(sorted, byMonomial);
  for (size_t i = 1; i < sorted.size(); ++i)
    if (sorted[i].monomial == sorted[i - 1].monomial) {
      sorted[i].coefficient += sorted[i - 1].coefficient;
      sorted[i - 1].coefficient = 0;
    }
  std::erase_if(sorted, [](const Addend &term) { return term.coefficient == 0; });
  if (sorted.size() > maxTerms || std::ranges::any_of(sorted, isTooLarge))
    *this = makeOversized();
}

Polynomial Polynomial::makeOversized() {
  Polynomial result;
  result.oversized = true;
  return result;
}

bool Polynomial::isConstant() const {
  return !oversized && (sorted.empty() || sorted.back().monomial.empty());
}

std::optional<Symbol> Polynomial::asSymbol() const {
  if (sorted.size() == 1 && sorted[0].monomial.size() == 1 && sorted[0].coefficient == 1)
    return sorted[0].monomial[0];
  return std::nullopt;
}

Rational Polynomial::constantTerm() const {
  return !sorted.empty() && sorted[0].monomial.empty() ? sorted[0].coefficient : Rational(0);
}

Integer Polynomial::denominator() const {
  Integer common = 1;
  for (const Addend &term : sorted)
    if (term.coefficient.get_den() != 1)
      common = lcm(common, term.coefficient.get_den());
  return common;
}

size_t Polynomial::degreeIn(Symbol symbol) const {
  size_t degree = 0;
  for (const Addend &term : sorted)
    degree = std::max<size_t>(degree, std::ranges::count(term.monomial, symbol));
  return degree;
}

// Products of binomials are a basis of the integer-valued polynomials, so the differences in one
// symbol must be integer-valued in the others.
bool Polynomial::isIntegerValued() const {
  std::vector<Addend> fractions;
  for (const Addend &term : sorted)
    if (term.coefficient.get_den() != 1)
      fractions.push_back(term);
  if (fractions.empty())
    return !oversized;
  // The first difference of a linear term is its coefficient, and so on for any product of
  // distinct symbols. Without this test a long product would take exponential time.
  auto hasPower = [](const Addend &term) {
    return std::ranges::adjacent_find(term.monomial) != term.monomial.end();
  };
  auto power = std::ranges::find_if(fractions, hasPower);
  if (power == fractions.end())
    return false;
  Symbol symbol = *std::ranges::adjacent_find(power->monomial);
  return std::ranges::all_of(Polynomial(std::move(fractions)).differences(symbol),
                             &Polynomial::isIntegerValued);
}

std::map<Monomial, Polynomial> Polynomial::collect(llvm::function_ref<bool(Symbol)> chosen) const {
  if (oversized)
    return {{Monomial(), *this}};
  std::map<Monomial, std::vector<Addend>> groups;
  for (const Addend &term : sorted) {
    Monomial key;
    Monomial rest;
    for (Symbol symbol : term.monomial)
      (chosen(symbol) ? key : rest).push_back(symbol);
    groups[key].push_back({std::move(rest), term.coefficient});
  }
  std::map<Monomial, Polynomial> coefficients;
  for (auto &[key, terms] : groups)
    coefficients.emplace(key, Polynomial(std::move(terms)));
  return coefficients;
}

std::vector<Polynomial> Polynomial::differences(Symbol symbol) const {
  if (oversized)
    return {*this};
  std::vector<std::vector<Addend>> parts(degreeIn(symbol) + 1);
  std::vector<Integer> weights;
  for (const Addend &term : sorted) {
    // x binomial(x, j) = j binomial(x, j) + (j + 1) binomial(x, j + 1).
    Monomial rest;
    weights.assign(1, 1);
    for (Symbol factor : term.monomial) {
      if (factor != symbol) {
        rest.push_back(factor);
        continue;
      }
      weights.emplace_back(0);
      for (size_t j = weights.size() - 1; j > 0; --j)
        weights[j] = j * (weights[j] + weights[j - 1]);
      weights[0] = 0;
    }
    for (size_t j = 0; j < weights.size(); ++j)
      if (weights[j] != 0)
        parts[j].push_back({rest, term.coefficient * weights[j]});
  }
  std::vector<Polynomial> result;
  result.reserve(parts.size());
  for (std::vector<Addend> &terms : parts)
    result.emplace_back(std::move(terms));
  return result;
}

Polynomial Polynomial::scaled(const Rational &factor) const {
  if (oversized || factor == 1)
    return *this;
  std::vector<Addend> terms = sorted;
  for (Addend &term : terms)
    term.coefficient *= factor;
  return Polynomial(std::move(terms));
}

static Polynomial merge(const Polynomial &left, const Polynomial &right, int sign) {
  if (left.isOversized() || right.isOversized())
    return Polynomial::makeOversized();
  std::vector<Polynomial::Addend> terms;
  terms.reserve(left.terms().size() + right.terms().size());
  const Polynomial::Addend *next = left.terms().begin();
  for (const Polynomial::Addend &term : right.terms()) {
    for (; next != left.terms().end() && next->monomial < term.monomial; ++next)
      terms.push_back(*next);
    Rational &coefficient = terms.emplace_back(term).coefficient;
    if (sign < 0)
      coefficient = -coefficient;
    if (next != left.terms().end() && next->monomial == term.monomial)
      coefficient += next++->coefficient;
    if (coefficient == 0)
      terms.pop_back();
  }
  terms.insert(terms.end(), next, left.terms().end());
  return Polynomial(std::move(terms));
}

Polynomial operator+(const Polynomial &left, const Polynomial &right) {
  return merge(left, right, 1);
}

Polynomial operator-(const Polynomial &left, const Polynomial &right) {
  return merge(left, right, -1);
}

Polynomial operator*(const Polynomial &left, const Polynomial &right) {
  size_t count = left.sorted.size() * right.sorted.size();
  if (left.oversized || right.oversized || count > maxTermProducts)
    return Polynomial::makeOversized();
  std::vector<Polynomial::Addend> terms;
  terms.reserve(count);
  for (const Polynomial::Addend &a : left.sorted)
    for (const Polynomial::Addend &b : right.sorted) {
      Polynomial::Addend &term = terms.emplace_back();
      term.coefficient = a.coefficient * b.coefficient;
      std::ranges::merge(a.monomial, b.monomial, std::back_inserter(term.monomial));
    }
  return Polynomial(std::move(terms));
}

bool Polynomial::operator<(const Polynomial &other) const {
  if (oversized != other.oversized)
    return other.oversized;
  return std::ranges::lexicographical_compare(sorted, other.sorted, [](auto &a, auto &b) {
    return a.monomial != b.monomial ? a.monomial < b.monomial : a.coefficient < b.coefficient;
  });
}

Polynomial binomial(const Polynomial &top, size_t count) {
  Polynomial result = count == 0 ? 1 : top;
  for (int i = 1; i < static_cast<int>(count); ++i)
    result = (result * (top - i)).scaled(Rational(1, i + 1));
  return result;
}

} // namespace imp
