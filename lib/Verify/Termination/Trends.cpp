#include "Termination/Trends.h"

#include "Solver/Algebra.h"
#include "Symbolic/Translator.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

// Each fact is a goal for the solver in every round of weakening.
static constexpr size_t maxTests = 40;
static constexpr size_t maxQuantities = 70;
static constexpr size_t maxPaired = 5;
static constexpr size_t maxMarks = 4;
/// The solver seldom shows that a fact of a higher degree is kept.
static constexpr unsigned maxDegree = 2;
/// A larger modulus makes the solver go through too many cases.
static constexpr int maxModulus = 64;

static Term withoutWrapping(Term term) {
  return rewrite(term,
                 [](Term, Term rebuilt) { return rebuilt.is(Op::Wrap) ? rebuilt[0] : rebuilt; })
      .front();
}

static bool hasBranch(Term term) {
  return llvm::any_of(subterms(term), [](Term part) { return part.is(Op::Ite); });
}

std::vector<Polynomial> polynomialsOf(Term term) {
  std::vector<Polynomial> values;
  if (term->degree <= maxDegree)
    for (Case &each : Expander().casesOf(withoutWrapping(term)))
      if (!each.value.isOversized() && !llvm::is_contained(values, each.value))
        values.push_back(std::move(each.value));
  return values;
}

/// The symbols of the state that bear on whether the loop goes on.
static std::vector<Term> relevantSymbols(const Move &move) {
  std::vector<Term> found;
  auto add = [&](Term term) {
    for (Term symbol : freeSymbols(term))
      if (move.next.contains(symbol.key()) && !llvm::is_contained(found, symbol))
        found.push_back(symbol);
  };
  add(move.escapes);
  add(move.returns);
  for (size_t done = 0; done < found.size();)
    add(move.after(found[done++]));
  return found;
}

Trends::Trends(const Turn &turn, const Move &move) : turn(turn), move(move) {
  std::vector<Term> integers = relevantSymbols(move);
  addTests(move.goesOn);
  size_t guardCount = tests.size();
  for (const core::Specification &claim : turn.head.site
                                              ? turn.head.site->loop.invariants
                                              : turn.program[turn.head.procedure].preconditions)
    addTests(Translator(turn.terms, turn.program, {turn.start}).translate(claim.condition));
  addTests(integers);
  addTests(substituteAll(integers, move.next));
  llvm::erase_if(integers, [](Term symbol) { return !symbol.isInteger(); });

  for (Term test : tests)
    if (test.comparesIntegers())
      addQuantity(test[0] - test[1]);
  for (Term x : integers)
    addQuantity(x);
  ArrayRef<Term> paired = ArrayRef(integers).take_front(maxPaired);
  for (auto [place, x] : llvm::enumerate(paired))
    for (Term y : paired.take_front(place)) {
      addQuantity(y - x);
      addQuantity(y + x);
    }
  for (Term test : ArrayRef(tests).take_front(guardCount)) {
    if (test.comparesIntegers())
      addChanges(test[0] - test[1], 3);
    if (Term later = withoutWrapping(move.after(test));
        later->degree <= maxDegree && turn.textOf(later))
      laterTests.push_back(later);
  }
  for (Term x : integers)
    addChanges(x, 1);
  for (Term test : ArrayRef(tests).drop_front(guardCount))
    if (test.comparesIntegers())
      addChanges(test[0] - test[1], 1);
}

void Trends::addTests(ArrayRef<Term> roots) {
  for (Term part : subterms(roots)) {
    if (tests.size() == maxTests)
      return;
    if (!part->isFormula || part.is(Op::Not) || part.is(Op::True) || part.is(Op::False) ||
        !part->isClosed())
      continue;
    if (Term test = withoutWrapping(part); !llvm::is_contained(tests, test) && turn.textOf(test))
      tests.push_back(test);
  }
}

void Trends::addQuantity(Term term) {
  for (Polynomial value : polynomialsOf(term)) {
    if (value.isConstant())
      continue;
    Integer constant = value.constantTerm().get_num();
    value = value - Polynomial(value.constantTerm());
    Integer factor = 0;
    for (const Polynomial::Addend &addend : value.terms())
      factor = gcd(factor, addend.coefficient.get_num());
    factor *= sgn(value.terms().front().coefficient);
    value = value.scaled(1 / Rational(factor));
    auto known = llvm::find_if(quantities, [&](const Quantity &it) { return it.value == value; });
    if (known == quantities.end()) {
      Term whole = toTerm(turn.terms, value);
      if (quantities.size() == maxQuantities || hasBranch(whole) || !turn.textOf(whole))
        continue;
      known = quantities.insert(known, {value, {0}, Evaluator(whole)});
    }
    known->marks.insert(-constant / factor);
  }
}

/// Adds the term's next value, its change, the change of that, and so on.
void Trends::addChanges(Term term, unsigned order) {
  for (; order > 0; --order) {
    Term next = move.after(term);
    term = next - term;
    addQuantity(term);
    addQuantity(next);
  }
}

/// The part with positive coefficients, and what is taken from it.
static std::pair<Term, Term> sidesOf(Terms &terms, const Polynomial &value) {
  Polynomial gains;
  for (const Polynomial::Addend &addend : value.terms())
    if (addend.coefficient > 0)
      gains = gains + Polynomial({addend});
  return {toTerm(terms, gains), toTerm(terms, gains - value)};
}

/// Neither side has a minus, which --int=nat would read in its own way.
Term Trends::atLeast(const Polynomial &value, const Integer &least) const {
  auto [left, right] = sidesOf(turn.terms, value);
  if (least == 1)
    return left > right;
  if (left.is(Op::Numeral))
    return right <= turn.terms.numeral(-least);
  return least > 0 || right.is(Op::Numeral) ? left >= right + least
                                            : left + Integer(-least) >= right;
}

/// Adds lower bounds of the quantity times `sign`.
void Trends::addBounds(const Quantity &quantity, int sign, std::vector<Integer> values,
                       Facts &facts) const {
  for (Integer &value : values)
    value *= sign;
  auto leastOfThird = [&](size_t i) {
    return *llvm::min_element(ArrayRef(values).slice(i * (values.size() / 3), values.size() / 3));
  };
  if (values.size() >= 3 && leastOfThird(0) > leastOfThird(1) && leastOfThird(1) > leastOfThird(2))
    return;
  Integer least = *llvm::min_element(values);
  std::set<Integer> marks;
  for (const Integer &mark : quantity.marks)
    for (int beyond : {0, 1})
      if (sign * mark + beyond <= least)
        marks.insert(sign * mark + beyond);
  Polynomial value = quantity.value.scaled(sign);
  for (const Integer &mark :
       llvm::drop_begin(marks, marks.size() - std::min(marks.size(), maxMarks)))
    facts.coarse.push_back(atLeast(value, mark));
  // A short numeral reads better than one that the run happened to reach.
  for (int round : {-1, 2, 10, 1000})
    if (round < least && (marks.empty() || round > *marks.rbegin()))
      facts.fine.push_back(atLeast(value, round));
  if (abs(least) <= wordLimit() && !marks.contains(least))
    facts.fine.push_back(atLeast(value, least));
}

void Trends::addResidues(const Quantity &quantity, ArrayRef<Integer> values, Facts &facts) const {
  Integer stride = 0;
  for (const Integer &value : values)
    stride = gcd(stride, Integer(value - values.front()));
  // Those of sums and differences mostly follow.
  if (stride <= 1 || (quantity.value.terms().size() > 1 && quantity.marks.size() == 1 &&
                      &quantity != quantities.data()))
    return;
  for (const Integer &modulus : std::set<Integer>{2, 3, 5, stride}) {
    if (modulus > maxModulus || stride % modulus != 0)
      continue;
    // A remainder of zero is the same under every --div.
    Integer lack = (modulus - values.front() % modulus) % modulus;
    auto [gains, losses] = sidesOf(turn.terms, quantity.value);
    Term value = turn.meaning.naturals ? gains + Integer(modulus - 1) * losses : gains - losses;
    facts.fine.push_back(
        isZero(rem(value + lack, turn.terms.numeral(modulus), turn.meaning.divMode)));
  }
}

Trends::Facts Trends::factsOf(ArrayRef<const Model *> states) {
  auto valuesOf = [&](Evaluator &evaluator) {
    std::vector<Integer> values;
    for (const Model *state : states) {
      std::optional<Integer> value = evaluator.valueIn(*state);
      if (!value)
        return std::vector<Integer>();
      values.push_back(std::move(*value));
    }
    return values;
  };
  auto addIfSteady = [&](Term test, std::vector<Term> &list) {
    Evaluator evaluator(test);
    if (std::vector<Integer> values = valuesOf(evaluator);
        !values.empty() && llvm::all_equal(values))
      list.push_back(values.front() != 0 ? test : negation(test));
  };
  Facts facts;
  for (Term test : tests)
    addIfSteady(test, test->degree > 1 ? facts.involved : facts.coarse);
  Facts residues;
  Facts ofProducts;
  for (Quantity &quantity : quantities) {
    std::vector<Integer> values = valuesOf(quantity.evaluator);
    if (values.empty())
      continue;
    bool isLinear = leadingTerm(quantity.value).monomial.size() == 1;
    addBounds(quantity, 1, values, isLinear ? facts : ofProducts);
    addBounds(quantity, -1, values, isLinear ? facts : ofProducts);
    addResidues(quantity, values, isLinear ? residues : ofProducts);
    auto [gains, losses] = sidesOf(turn.terms, quantity.value);
    if (llvm::all_equal(values))
      equations.push_back({atLeast(quantity.value, values.front()),
                           atLeast(-quantity.value, -values.front()),
                           equal(gains, losses + values.front())});
  }
  llvm::append_range(facts.fine, residues.fine);
  for (Term test : laterTests)
    addIfSteady(test, hasBranch(test) || test->degree > 1 ? facts.involved : facts.fine);
  llvm::append_range(facts.involved, llvm::concat<Term>(ofProducts.coarse, ofProducts.fine));
  // A bound says more than that two values differ, and both read better than a compound test.
  auto rankOf = [](Term fact) {
    Term test = fact.is(Op::Not) ? fact[0] : fact;
    return test.is(Op::And) || test.is(Op::Or) ? 2 : test != fact && test.is(Op::Eq);
  };
  std::vector<Term> unordered = std::exchange(facts.coarse, {});
  for (int rank : {0, 1, 2})
    llvm::copy_if(unordered, std::back_inserter(facts.coarse),
                  [&](Term fact) { return rankOf(fact) == rank; });
  return facts;
}

void Trends::joinBounds(std::vector<Term> &facts) const {
  for (auto [lower, upper, equation] : equations)
    if (llvm::is_contained(facts, lower) && llvm::is_contained(facts, upper)) {
      *llvm::find(facts, lower) = equation;
      llvm::erase(facts, upper);
    }
}

} // namespace imp::verify
