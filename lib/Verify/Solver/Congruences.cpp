// Arithmetic modulo a divisor d. Under every --div, a = (a / d) * d + a % d, so a remainder is
// congruent to its dividend. Two terms that differ by a multiple of d are equal or |d| apart, and
// that is linear: with the ranges of remainders it decides whether they are equal.
#include "Solver/Algebra.h"
#include "Solver/Passes.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

// Each pair of divisions by one divisor, and each comparison, costs a search of rewritings.
static constexpr size_t maxDivisors = 6;
static constexpr size_t maxDivisions = 10;
static constexpr size_t maxComparisons = 30;

/// |gap| >= |d|
static Term isAsLarge(Term gap, Term d) {
  return (gap >= d && gap >= -d) || (gap <= d && gap <= -d);
}

static void relateRemainders(Query &query, Term formula, ArrayRef<Term> remainders,
                             ArrayRef<Term> doubted) {
  Term d = remainders[0][1];
  Expander modulo(d);
  modulo.learnEquations(formula);
  llvm::DenseSet<const Node *> tried;
  auto relate = [&](Term equation) {
    if (!equation.is(Op::Eq) || tried.size() >= 2 * maxComparisons ||
        !tried.insert(equation.key()).second)
      return;
    Term gap = equation[0] - equation[1];
    for (const Case &each : modulo.casesOf(gap))
      modulo.search(each, equation, [&](const Case &result) {
        if (result.value.isZero())
          query.keepInReserve(
              implies(result.condition && negation(isZero(d)), equation || isAsLarge(gap, d)));
        return result.value.isZero();
      });
  };
  for (Term equation : doubted) {
    modulo.casesOf(equation[0]);
    modulo.casesOf(equation[1]);
    if (modulo.hasRemainder(equation[0]) || modulo.hasRemainder(equation[1]))
      relate(equation);
  }
  for (auto [i, b] : llvm::enumerate(remainders)) {
    relate(isZero(b));
    for (Term a : remainders.take_front(i))
      relate(equal(a, b));
  }
}

/// If two dividends differ by about k times the divisor, their quotients differ by about k. The
/// lemma, that d * t is as large as d unless t is zero, is true of any t.
static void relateQuotients(Query &query, ArrayRef<Term> quotients) {
  Terms &terms = query.terms();
  Term d = quotients[0][1];
  Expander expander;
  Polynomial divisor = expander.casesOf(d).front().value;
  auto relate = [&](Term ofQuotients, Term ofDividends) {
    for (Case &each : expander.casesOf(ofDividends))
      if (Polynomial k = takeMultiples(each.value, divisor); !k.terms().empty()) {
        Term t = ofQuotients - toTerm(terms, k);
        query.keepInReserve(isZero(t) || isAsLarge(d * t, d));
      }
  };
  for (auto [i, b] : llvm::enumerate(quotients)) {
    relate(b, b[0]);
    for (Term a : quotients.take_front(i))
      relate(b - a, b[0] - a[0]);
  }
}

void addCongruenceLemmas(Query &query) {
  Term formula = query.whole();
  if (formula->degree < 2)
    return;
  struct Divisions {
    std::vector<Term> remainders;
    std::vector<Term> quotients;
  };
  llvm::MapVector<const Node *, Divisions> byDivisor;
  auto note = [](std::vector<Term> &list, Term term) {
    if (list.size() < maxDivisions && !llvm::is_contained(list, term))
      list.push_back(term);
  };
  std::vector<Term> doubted;
  TermMap<Polarity> polarity = polarities(formula);
  for (Term term : subterms(formula)) {
    if (!term->isClosed())
      continue;
    if (term.is(Op::Eq) && term[0].isInteger() && polarity[term.key()].negative)
      doubted.push_back(term);
    // Z3 itself decides what is linear.
    if ((!term.is(Op::Rem) && !term.is(Op::Quot)) || term->degree < 2)
      continue;
    Divisions &divisions = byDivisor[term[1].key()];
    note(divisions.remainders, query.terms().make(Op::Rem, term->operands(), term->divMode));
    if (term.is(Op::Quot) && !term[1].is(Op::Numeral))
      note(divisions.quotients, term);
  }
  auto list = byDivisor.takeVector();
  for (const auto &[divisor, divisions] : ArrayRef(list).take_front(maxDivisors)) {
    relateRemainders(query, formula, divisions.remainders, doubted);
    if (!divisions.quotients.empty())
      relateQuotients(query, divisions.quotients);
  }
}

} // namespace imp::verify
