#include "Logic/Notation.h"
#include "Solver/Bounds.h"
#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Each round rebuilds the whole query.
static constexpr int maxRounds = 3;
/// Each pair of divisions by a variable gets a lemma.
static constexpr size_t maxRelatedDivisions = 40;

Query::Query(Term asserted, ArrayRef<Term> others) : roots({asserted}) {
  llvm::append_range(roots, others);
}

Term Query::whole() const {
  Term all = roots.front();
  for (Term root : llvm::drop_begin(roots))
    all = terms().make(Op::And, {all, root});
  return all;
}

/// Substitutes the symbols to which a conjunct gives a constant. Those conjuncts go to `fixed`.
static bool substituteConstants(Query &query, Term &fixed) {
  TermMap<Term> values;
  for (Term fact : conjuncts(query.roots[0])) {
    Term symbol = fact.is(Op::Not) ? fact[0] : fact;
    Term value = query.terms().truth(!fact.is(Op::Not));
    if (fact.is(Op::Eq) && (fact[0].is(Op::Numeral) || fact[1].is(Op::Numeral))) {
      symbol = fact[fact[0].is(Op::Numeral)];
      value = fact[!fact[0].is(Op::Numeral)];
    }
    if (symbol.is(Op::Symbol) && values.try_emplace(symbol.key(), value).second)
      fixed = fixed && fact;
  }
  if (!values.empty())
    query.roots = substituteAll(query.roots, values);
  return !values.empty();
}

void propagate(Query &query) {
  Terms &terms = query.terms();
  Term fixed = terms.truth(true);
  for (int round = 0; round < maxRounds && substituteConstants(query, fixed);)
    ++round;
  Bounds bounds(query.roots[0], query.roots);
  if (bounds.isContradictory())
    return query.add(terms.truth(false));
  for (Term term : subterms(query.roots)) {
    bool isProduct = term.is(Op::Mul) && !term[0].is(Op::Numeral);
    if ((!term.is(Op::Ite) && !term.is(Op::Apply) && !isProduct) || !term.isInteger() ||
        !term->isClosed())
      continue;
    if (std::optional<Integer> low = lowOf(bounds.of(term)))
      query.add(term >= terms.numeral(*low));
    if (std::optional<Integer> high = highOf(bounds.of(term)))
      query.add(term <= terms.numeral(*high));
  }
  query.add(fixed);
}

namespace {

struct Division {
  Term dividend;
  Term divisor;
  DivMode mode;
  Term quotient;
  Term remainder;
  bool defined = false;
};

class Purifier {
public:
  explicit Purifier(Terms &terms) : terms(terms), lemmas(terms.truth(true)) {}

  Term replaceWrap(Term value) {
    Term word = terms.symbol("word");
    lemmas = lemmas && fitsWord(word) &&
             equal(value, word + Integer(2 * wordLimit()) * terms.symbol("carry"));
    // The usual case stays visible to the algebra.
    return terms.make(Op::Ite, {fitsWord(value), value, word});
  }

  Division &divisionFor(Term term) {
    auto [entry, isNew] = places.try_emplace(
        terms.make(Op::Quot, term->operands(), term->divMode).key(), divisions.size());
    if (isNew)
      divisions.push_back(
          {term[0], term[1], term->divMode, terms.symbol("quotient"), terms.symbol("remainder")});
    return divisions[entry->second];
  }

  void finish(Query &query) {
    std::vector<const Division *> nonlinear;
    for (const Division &division : divisions) {
      lemmas = lemmas && implies(negation(isZero(division.divisor)), meaningOf(division));
      if (!division.divisor.is(Op::Numeral) && nonlinear.size() < maxRelatedDivisions)
        nonlinear.push_back(&division);
    }
    for (auto [i, a] : llvm::enumerate(nonlinear))
      for (const Division *b : ArrayRef(nonlinear).take_front(i))
        if (a->mode == b->mode)
          query.keepInReserve(
              implies(equal(a->dividend, b->dividend) && equal(a->divisor, b->divisor),
                      equal(a->quotient, b->quotient) && equal(a->remainder, b->remainder)));
    query.add(lemmas);
  }

private:
  Term meaningOf(const Division &division) {
    auto [a, b, mode, q, r, defined] = division;
    Term zero = terms.numeral(0);
    Term small = ite(b > zero, r < b && -b < r, r < -b && b < r);
    Term sign = mode == DivMode::Euclid  ? isNatural(r)
                : mode == DivMode::Floor ? ite(b > zero, isNatural(r), r <= zero)
                                         : ite(isNatural(a), isNatural(r), r <= zero);
    Term meaning = small && sign;
    if (defined)
      meaning = meaning && equal(a, b * q + r);
    if (b.is(Op::Numeral))
      return meaning;
    return meaning &&
           implies(isNatural(a) && b > zero,
                   isNatural(q) && q + r <= a && ite(a < b, equal(r, a), r + b <= a) &&
                       equal(a < b, isZero(q)) && implies(b >= terms.numeral(2), 2 * q <= a));
  }

  Terms &terms;
  Term lemmas;
  std::deque<Division> divisions;
  TermMap<size_t> places;
};

} // namespace

void purify(Query &query, const llvm::DenseSet<const Node *> &opaque) {
  Purifier purifier(query.terms());
  query.roots = rewrite(query.roots, [&](Term original, Term term) {
    if (!term->isClosed() || term->op != original->op)
      return term;
    if (term.is(Op::Wrap))
      return purifier.replaceWrap(term[0]);
    if (!term.is(Op::Quot) && !term.is(Op::Rem))
      return term;
    Division &division = purifier.divisionFor(term);
    division.defined |= !opaque.contains(original.key());
    return term.is(Op::Quot) ? division.quotient : division.remainder;
  });
  purifier.finish(query);
  query.roots = toStandardArithmetic(query.roots);
}

} // namespace imp::verify
