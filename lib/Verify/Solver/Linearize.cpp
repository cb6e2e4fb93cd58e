// Each monomial becomes a symbol, which leaves a linear problem that Z3 decides quickly. What is
// lost comes back as lemmas of three kinds, each true of any integers:
//
//   a branch in a product    x * ite(c, a, b) = ite(c, x * a, x * b)
//   equals for equals        p = 0  ->  m * p = 0
//   signs                    p >= 0 and q >= 0  ->  p * q >= 0
//
// where p and q come from the formula's comparisons. The limits below only cost completeness.
#include "Solver/Algebra.h"
#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

#include <set>

namespace imp::verify {
namespace {

// Each monomial is a column of Z3's simplex and each lemma a row. Lemmas come from pairs of facts,
// and bring new monomials for the next round.
constexpr int maxRounds = 4;
constexpr size_t maxExpandedTerms = 100;
constexpr size_t maxSignFacts = 300;
constexpr size_t maxPartners = 6;
constexpr size_t maxMonomials = 1200;
constexpr size_t maxLemmasOfAKind = 500;
constexpr size_t maxTermsOfAFact = 24;

size_t degreeOf(const Polynomial &p) {
  size_t degree = 0;
  for (const Polynomial::Addend &term : p.terms())
    degree = std::max(degree, term.monomial.size());
  return degree;
}

/// Polynomials in the order found, each once.
struct Facts {
  std::vector<Polynomial> list;
  std::set<Polynomial> seen;

  void add(const Polynomial &p) {
    if (!p.isOversized() && !p.isConstant() && p.terms().size() <= maxTermsOfAFact &&
        seen.insert(p).second)
      list.push_back(p);
  }
  void addSigns(const Polynomial &p) {
    for (const Polynomial &side : {p, -p}) {
      add(side);
      add(side - 1);
    }
  }
};

class Linearizer {
public:
  explicit Linearizer(Query &query)
      : query(query), terms(query.terms()), polarity(polarities(query.whole())) {}

  void run() {
    query.roots = rewrite(query.roots, [&](Term original, Term term) {
      return original->isFormula ? noteComparison(original, term) : flatten(original, term);
    });
    liftBranches();
    for (const Monomial &monomial : monomials)
      maxDegree = std::max(maxDegree, monomial.size());
    std::vector<Monomial> own = monomials;
    noteDifferences(own);
    substituteEquals();
    multiplySigns(own);
    liftBranches();
    for (Term lemma : lemmas)
      query.keepInReserve(lemma);
  }

private:
  struct Branching {
    Term condition;
    std::array<Polynomial, 2> values;
  };

  Term termOf(const Monomial &monomial) {
    if (monomial.size() < 2)
      return monomial.empty() ? terms.numeral(1) : terms.byId(monomial[0].index);
    auto [entry, isNew] = symbols.try_emplace(monomial);
    if (isNew) {
      entry->second = terms.symbol("product");
      monomials.push_back(monomial);
    }
    return entry->second;
  }

  /// A positive multiple of `p`, which is `p` itself if its coefficients are integers.
  Term termOf(const Polynomial &p) {
    Term sum = terms.numeral(0);
    Integer scale = p.denominator();
    for (const Polynomial::Addend &term : llvm::reverse(p.terms()))
      sum = sum + Rational(term.coefficient * scale).get_num() * termOf(term.monomial);
    return sum;
  }

  Term flatten(Term original, Term term) {
    auto operand = [&](size_t i) { return expanded.lookup(original[i].key()); };
    Polynomial p = original.is(Op::Add)   ? operand(0) + operand(1)
                   : original.is(Op::Mul) ? operand(0) * operand(1)
                                          : atom(term);
    bool isProduct = term.is(Op::Mul) && original.is(Op::Mul) && !term[0].is(Op::Numeral);
    if (p.isOversized() || p.terms().size() > maxExpandedTerms)
      p = isProduct ? atom(term[0]) * atom(term[1]) : atom(term);
    if (original.is(Op::Ite) && term.is(Op::Ite) && term[0] == flat.lookup(original[0].key()))
      branchings.try_emplace(term->id, Branching{term[0], {operand(1), operand(2)}});
    if (isProduct) {
      factors.addSigns(operand(0));
      factors.addSigns(operand(1));
      term = termOf(p);
    }
    expanded[original.key()] = std::move(p);
    return term;
  }

  Term noteComparison(Term original, Term term) {
    flat[original.key()] = term;
    if ((!original.is(Op::Leq) && !original.is(Op::Eq)) || original[0]->isFormula)
      return term;
    Polynomial p = expanded.lookup(original[1].key()) - expanded.lookup(original[0].key());
    Polarity use = polarity.lookup(original.key());
    if (use.positive)
      (original.is(Op::Eq) ? zeros : naturals).add(p);
    if (use.negative && original.is(Op::Leq))
      naturals.add(-p - 1);
    return term;
  }

  void liftBranches() {
    for (; lifted < std::min(monomials.size(), maxMonomials); ++lifted) {
      Monomial monomial = monomials[lifted];
      Term condition;
      std::array<Polynomial, 2> values = {1, 1};
      for (Symbol symbol : llvm::reverse(monomial)) {
        auto found = branchings.find(symbol.index);
        if (found != branchings.end() && !condition)
          condition = found->second.condition;
        bool splits = found != branchings.end() && found->second.condition == condition;
        for (size_t side : {0, 1})
          values[side] = values[side] * (splits ? found->second.values[side] : Polynomial(symbol));
      }
      if (condition && !values[0].isOversized() && !values[1].isOversized())
        lemmas.push_back(
            equal(termOf(monomial), ite(condition, termOf(values[0]), termOf(values[1]))));
    }
  }

  /// To compare `m * u` with `m * v`, the sign of `u - v` is wanted.
  void noteDifferences(ArrayRef<Monomial> own) {
    std::map<Monomial, std::set<Symbol>> partners;
    for (const Monomial &monomial : own)
      for (Symbol symbol : monomial) {
        Monomial rest = *divided(monomial, {symbol});
        factors.addSigns(symbol);
        factors.addSigns(Polynomial::of(rest));
        partners[rest].insert(symbol);
      }
    for (const auto &[rest, others] : partners)
      for (Symbol u : others)
        for (Symbol v : others)
          if (u < v && others.size() <= maxPartners && !branchings.contains(u.index) &&
              !branchings.contains(v.index))
            differences.addSigns(Polynomial(u) - Polynomial(v));
  }

  /// The multiple of `p` that replaces the part `pivot` of `monomial`; for a linear `p`, in all
  /// its powers at once.
  static Polynomial eliminating(const Polynomial &p, const Polynomial::Addend &pivot,
                                const Monomial &monomial) {
    Polynomial replacement = Polynomial::of(pivot.monomial) - p.scaled(1 / pivot.coefficient);
    Polynomial result = 1;
    Monomial rest = monomial;
    while (std::optional<Monomial> less = divided(rest, pivot.monomial)) {
      result = result * replacement;
      rest = std::move(*less);
      if (degreeOf(p) > 1)
        break;
    }
    return Polynomial::of(monomial) - result * Polynomial::of(rest);
  }

  /// Works `p = 0` into the monomials from `first` to `last`. Unless `inEveryWay`, only to remove
  /// its greatest monomial, so that the rewriting comes to an end.
  void substituteZero(const Polynomial &p, size_t first, size_t last, bool inEveryWay) {
    const Polynomial::Addend *greatest = &leadingTerm(p);
    for (const Polynomial::Addend &pivot : p.terms())
      for (size_t i = first; i < last && (inEveryWay || &pivot == greatest); ++i) {
        if (room == 0 || pivot.monomial.empty() || pivot.monomial == monomials[i] ||
            !divided(monomials[i], pivot.monomial))
          continue;
        Polynomial multiple = eliminating(p, pivot, monomials[i]);
        if (multiple.isOversized() || degreeOf(multiple) > maxDegree + inEveryWay)
          continue;
        lemmas.push_back(implies(isZero(termOf(p)), isZero(termOf(multiple))));
        --room;
      }
  }

  void substituteEquals() {
    // Two inequalities can make an equation, as at the end of a loop.
    Facts tight;
    for (bool single : {true, false})
      for (const Facts *facts : {&naturals, &differences})
        for (const Polynomial &p : facts->list)
          if (degreeOf(p) == 1 && abs(p.constantTerm()) < 1 << 30 && p.terms().size() <= 4 &&
              single == ((p - Polynomial(p.constantTerm())).terms().size() < 2) &&
              (facts == &naturals || p.constantTerm() == 0) && !tight.seen.contains(-p))
            tight.add(p);
    size_t first = 0;
    for (int round = 0; round < maxRounds && first < std::min(monomials.size(), maxMonomials);
         ++round) {
      size_t last = monomials.size();
      room = maxLemmasOfAKind >> round;
      for (const Polynomial &p : zeros.list)
        substituteZero(p, first, last, round == 0);
      room = round < 2 ? maxLemmasOfAKind >> (2 * round) : 0;
      for (const Polynomial &p : tight.list)
        substituteZero(p, first, last, false);
      first = last;
    }
  }

  /// How many monomials of `p * q` are not in `own`, or more than one if none of them is.
  static size_t newMonomials(const Polynomial &p, const Polynomial &q,
                             const std::set<Monomial> &own) {
    size_t count = 0;
    bool meetsOwn = false;
    for (const Polynomial::Addend &a : llvm::reverse(p.terms()))
      for (const Polynomial::Addend &b : llvm::reverse(q.terms())) {
        Monomial product;
        std::merge(a.monomial.begin(), a.monomial.end(), b.monomial.begin(), b.monomial.end(),
                   std::back_inserter(product));
        if (product.size() < 2)
          continue;
        bool isOwn = own.contains(product);
        meetsOwn |= isOwn;
        if (!isOwn && ++count > 1)
          return count;
      }
    return meetsOwn ? count : 2;
  }

  void multiplySigns(ArrayRef<Monomial> ownList) {
    std::set<Monomial> own(ownList.begin(), ownList.end());
    std::set<Symbol> involved;
    for (const Monomial &monomial : ownList)
      involved.insert(monomial.begin(), monomial.end());
    Facts signs;
    for (const Facts *facts : {&factors, &naturals, &differences})
      for (const Polynomial &p : facts->list)
        if (signs.list.size() < maxSignFacts && degreeOf(p) < maxDegree &&
            llvm::all_of(p.terms(), [&](const Polynomial::Addend &term) {
              return term.monomial.empty() || involved.contains(term.monomial[0]);
            }))
          signs.add(p);
    std::array<std::vector<std::pair<const Polynomial *, const Polynomial *>>, 2> pairs;
    for (const Polynomial &p : signs.list)
      for (const Polynomial *q = signs.list.data(); q <= &p; ++q)
        if (size_t count = newMonomials(p, *q, own); count < 2)
          pairs[count].emplace_back(&p, q);
    pairs[0].resize(std::min(pairs[0].size(), 2 * maxLemmasOfAKind));
    if (pairs[1].size() < maxLemmasOfAKind)
      llvm::append_range(pairs[0], pairs[1]);
    for (auto [p, q] : pairs[0])
      if (Polynomial product = *p * *q; !product.isOversized())
        lemmas.push_back(
            implies(isNatural(termOf(*p)) && isNatural(termOf(*q)), isNatural(termOf(product))));
    // A factor of zero: the signs alone give this only for products that were paired above.
    for (const Monomial &monomial : ownList)
      for (Symbol symbol : monomial)
        lemmas.push_back(implies(isZero(terms.byId(symbol.index)), isZero(termOf(monomial))));
  }

  Query &query;
  Terms &terms;
  TermMap<Polarity> polarity;
  TermMap<Polynomial> expanded;
  TermMap<Term> flat;
  std::map<uint32_t, Branching> branchings;
  std::map<Monomial, Term> symbols;
  std::vector<Monomial> monomials;
  Facts zeros;
  Facts naturals;
  Facts factors;
  Facts differences;
  std::vector<Term> lemmas;
  size_t lifted = 0;
  size_t maxDegree = 0;
  size_t room = 0;
};

} // namespace

void linearize(Query &query) {
  if (query.whole()->degree > 1)
    Linearizer(query).run();
}

} // namespace imp::verify
