#include "Solver/Algebra.h"

#include "llvm/ADT/STLExtras.h"

#include <set>

namespace imp::verify {

// Cases and terms multiply at each product, and rewriting by equations need not end.
static constexpr unsigned maxDepth = 16;
static constexpr int maxReductions = 4;
static constexpr size_t maxCases = 8;
static constexpr size_t maxTerms = 24;
static constexpr size_t maxEquations = 60;

Polynomial atom(Term term) {
  return term.is(Op::Numeral) ? Polynomial(Rational(*term->value))
                              : Polynomial(Symbol{Symbol::Kind::Variable, term->id});
}

Term toTerm(Terms &terms, const Polynomial &p) {
  Term sum = terms.numeral(0);
  for (const Polynomial::Addend &term : llvm::reverse(p.terms())) {
    Term product = terms.numeral(1);
    for (Symbol symbol : term.monomial)
      product = product * terms.byId(symbol.index);
    sum = sum + term.coefficient.get_num() * product;
  }
  return sum;
}

const Polynomial::Addend &leadingTerm(const Polynomial &p) {
  const Polynomial::Addend *greatest = &p.terms().front();
  for (const Polynomial::Addend &term : p.terms())
    if (term.monomial.size() >= greatest->monomial.size())
      greatest = &term;
  return *greatest;
}

std::optional<Monomial> divided(const Monomial &whole, const Monomial &part) {
  if (!std::includes(whole.begin(), whole.end(), part.begin(), part.end()))
    return std::nullopt;
  Monomial rest;
  std::set_difference(whole.begin(), whole.end(), part.begin(), part.end(),
                      std::back_inserter(rest));
  return rest;
}

static bool isSmall(const Polynomial &p) {
  return !p.isOversized() && p.terms().size() <= maxTerms;
}

/// The same, to remove `pivot`, which is a term of `by`.
static Polynomial takeMultiples(Polynomial &p, const Polynomial &by,
                                const Polynomial::Addend &pivot) {
  Polynomial taken;
  for (int round = 0; round < maxReductions; ++round) {
    std::vector<Polynomial::Addend> parts;
    for (const Polynomial::Addend &term : p.terms())
      if (std::optional<Monomial> rest = divided(term.monomial, pivot.monomial))
        if (Rational factor = term.coefficient / pivot.coefficient; factor.get_den() == 1)
          parts.push_back({*rest, factor});
    if (parts.empty())
      break;
    Polynomial factor(std::move(parts));
    Polynomial left = p - factor * by;
    if (!isSmall(left))
      break;
    p = std::move(left);
    taken = taken + factor;
  }
  return taken;
}

Polynomial takeMultiples(Polynomial &p, const Polynomial &by) {
  return by.terms().empty() ? Polynomial() : takeMultiples(p, by, leadingTerm(by));
}

Expander::Expander(Term modulus) : modulus(modulus) {
  std::vector<Case> cases = Expander().casesOf(modulus);
  if (cases.size() == 1 && cases[0].condition.is(Op::True))
    vanishing = cases[0].value;
}

Polynomial Expander::reduced(Polynomial p) const {
  takeMultiples(p, vanishing);
  return p;
}

std::vector<Case> Expander::expand(Term term, unsigned depth) {
  Term always = term->store->truth(true);
  if (term == modulus)
    return {{always, 0}};
  if (auto found = known.find(term.key()); found != known.end())
    return found->second;
  if (depth > maxDepth)
    return {{always, atom(term)}};
  std::vector<Case> cases;
  auto operand = [&](size_t i) {
    std::vector<Case> inner = expand(term[i], depth + 1);
    if (hasRemainder(term[i]))
      withRemainder.insert(term.key());
    return inner;
  };
  auto add = [&](Term condition, Polynomial value) {
    if (!condition.is(Op::False))
      cases.push_back({condition, reduced(std::move(value))});
  };
  auto addWhere = [&](Term condition, size_t i) {
    for (const Case &each : operand(i))
      add(condition && each.condition, each.value);
  };
  if (term.is(Op::Add) || term.is(Op::Mul)) {
    std::vector<Case> right = operand(1);
    for (const Case &a : operand(0))
      for (const Case &b : right)
        add(a.condition && b.condition, term.is(Op::Add) ? a.value + b.value : a.value * b.value);
  } else if (term.is(Op::Ite)) {
    addWhere(term[0], 1);
    addWhere(negation(term[0]), 2);
  } else if (term.is(Op::Wrap)) {
    addWhere(fitsWord(term[0]), 0);
  } else if (term.is(Op::Rem) && term[1] == modulus) {
    withRemainder.insert(term.key());
    addWhere(always, 0);
  }
  if (cases.empty() || cases.size() > maxCases ||
      !llvm::all_of(cases, [](const Case &each) { return isSmall(each.value); }))
    cases = {{always, atom(term)}};
  return known[term.key()] = std::move(cases);
}

void Expander::learnEquations(Term formula) {
  equations.clear();
  TermMap<Polarity> polarity = polarities(formula);
  std::vector<Term> found;
  // These are not in the formula, but may well be true.
  std::vector<Term> likely;
  for (Term term : subterms(formula)) {
    if (!term->isClosed())
      continue;
    if (term.is(Op::Eq) && term[0].isInteger() && polarity[term.key()].positive)
      found.push_back(term);
    // Two inequalities can make an equation, as at the end of a loop.
    if (term.is(Op::Leq) && term[0].is(Op::Symbol) && term[1].is(Op::Symbol))
      likely.push_back(equal(term[0], term[1]));
    if (term.is(Op::Rem) && term[1] != modulus) {
      likely.push_back(equal(term[0], term[1] * quot(term[0], term[1], term->divMode) + term));
      likely.push_back(isZero(term));
    }
  }
  llvm::append_range(found, likely);
  for (Term equation : found)
    if (equation.is(Op::Eq) && equations.size() < maxEquations)
      for (const Case &each : casesOf(equation[0] - equation[1]))
        if (!each.value.isConstant())
          equations.push_back({equation && each.condition, each.value});
}

void Expander::search(const Case &start, Term excluded,
                      llvm::function_ref<bool(const Case &)> accept) {
  if (accept(start))
    return;
  std::vector<Case> queue = {start};
  std::set<Polynomial> seen = {start.value};
  size_t least = room - std::min<size_t>(room, 200);
  unsigned accepted = 0;
  for (size_t next = 0; next < queue.size(); ++next)
    for (const Case &equation : equations)
      for (const Polynomial::Addend &pivot : llvm::reverse(equation.value.terms())) {
        auto isMultiple = [&](const Polynomial::Addend &term) {
          return std::ranges::includes(term.monomial, pivot.monomial);
        };
        if (pivot.monomial.empty() || equation.condition == excluded ||
            llvm::none_of(queue[next].value.terms(), isMultiple))
          continue;
        if (room == least || accepted == 3)
          return;
        --room;
        Polynomial value = queue[next].value;
        takeMultiples(value, equation.value, pivot);
        Case result{queue[next].condition && equation.condition, reduced(std::move(value))};
        if (seen.contains(result.value))
          continue;
        if (accept(result)) {
          ++accepted;
          // The other pivots would find the same.
          break;
        }
        seen.insert(result.value);
        queue.push_back(std::move(result));
      }
}

} // namespace imp::verify
