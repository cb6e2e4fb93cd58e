// Lemmas on factors, residues and divisibility, which Z3 does not find.
#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

// Each table of residues or of factors is a case split for Z3, and each row copies its polynomial.
static constexpr unsigned maxTables = 8;
static constexpr int maxRows = 100;
static constexpr size_t maxPolynomialSize = 60;
/// Trial division takes up to 2^24 steps.
static constexpr unsigned maxFactoredBits = 48;
// Each lemma on divisibility brings in a remainder by a variable, which is a product.
static constexpr size_t maxRemainders = 60;
static constexpr unsigned maxDepth = 5;

/// `a * b = c` holds only at the divisors of c.
static Term factorizations(Term a, Term b, const Integer &c) {
  Terms &terms = *a->store;
  Term cases = terms.truth(false);
  uint64_t size = Integer(abs(c)).get_ui();
  for (uint64_t d = 1; d * d <= size; ++d)
    if (size % d == 0)
      for (const Integer &first : {Integer(d), Integer(-Integer(d))})
        for (auto [x, y] : {std::pair(a, b), std::pair(b, a)})
          cases = cases || (equal(x, terms.numeral(first)) && equal(y, terms.numeral(c / first)));
  return cases;
}

/// A polynomial's residue follows from those of its variables.
static void addResidueTable(Query &query, Term polynomial, const Integer &modulus) {
  std::vector<Term> parts = subterms(polynomial);
  if (parts.size() > maxPolynomialSize ||
      llvm::any_of(parts, [](Term part) { return part->op > Op::Mul; }))
    return;
  std::vector<Term> symbols = freeSymbols(polynomial);
  Integer rows;
  mpz_pow_ui(rows.get_mpz_t(), modulus.get_mpz_t(), symbols.size());
  if (rows > maxRows)
    return;
  Terms &terms = query.terms();
  auto residue = [&](Term term) { return rem(term, terms.numeral(modulus), DivMode::Euclid); };
  for (Integer row = 0; row < rows; ++row) {
    TermMap<Term> values;
    Term premise = terms.truth(true);
    Integer digits = row;
    for (Term symbol : symbols) {
      Term digit = values[symbol.key()] = terms.numeral(digits % modulus);
      premise = premise && equal(residue(symbol), digit);
      digits /= modulus;
    }
    query.add(
        implies(premise, equal(residue(polynomial), residue(substitute(polynomial, values)))));
  }
}

void addResidueLemmas(Query &query) {
  unsigned room = maxTables;
  for (Term term : subterms(query.roots)) {
    if (!term->isClosed() || term->degree < 2 || term->arity != 2 || room == 0)
      continue;
    Term number = term[term[1].is(Op::Numeral)];
    Term other = term[!term[1].is(Op::Numeral)];
    if (!number.is(Op::Numeral))
      continue;
    const Integer &value = *number->value;
    if (term.is(Op::Eq) && other.is(Op::Mul) && value != 0 &&
        abs(value) < Integer(1) << maxFactoredBits) {
      query.add(implies(term, factorizations(other[0], other[1], value)));
      --room;
    } else if ((term.is(Op::Rem) || term.is(Op::Quot)) && number == term[1] && value > 1 &&
               value <= maxRows) {
      addResidueTable(query, other, value);
      --room;
    }
  }
}

namespace {

class Divisibility {
public:
  explicit Divisibility(Query &query) : query(query) {}

  /// The formula that `like`'s divisor divides `term`, with lemmas on how that comes about.
  Term divides(Term like, Term term, unsigned depth) {
    Term d = like[1];
    Term result = isZero(rem(term, d, like->divMode));
    if (stated.size() > maxRemainders || !stated.insert(result.key()).second)
      return result;
    auto part = [&](Term operand) { return divides(like, operand, depth + 1); };
    Term law = implies(isZero(term) || equal(term, d) || equal(term, -d), result) &&
               implies(result && negation(isZero(term)), d <= term || d <= -term);
    if (depth >= maxDepth) {
      // Deeper structure is left to the definition of the remainder.
    } else if (term.is(Op::Add)) {
      Term a = part(term[0]);
      Term b = part(term[1]);
      law = law && implies(a, equal(b, result)) && implies(b, equal(a, result));
    } else if (term.is(Op::Mul) && term == -term[1]) {
      law = law && equal(part(term[1]), result);
    } else if (term.is(Op::Mul)) {
      law = law && implies(part(term[0]) || part(term[1]), result);
    } else if (term.is(Op::Rem)) {
      law =
          law && implies(negation(isZero(term[1])) && part(term[1]), equal(part(term[0]), result));
    } else if (term.is(Op::Ite)) {
      law = law && equal(result, ite(term[0], part(term[1]), part(term[2])));
    }
    query.add(implies(negation(isZero(d)), law));
    return result;
  }

private:
  Query &query;
  llvm::DenseSet<const Node *> stated;
};

} // namespace

llvm::DenseSet<const Node *> addDivisibilityLemmas(Query &query) {
  std::vector<Term> before = subterms(query.roots);
  Divisibility divisibility(query);
  for (Term term : before)
    if (term.is(Op::Eq) && term->isClosed() && term[0].is(Op::Rem) && term == isZero(term[0]) &&
        !term[0][1].is(Op::Numeral))
      divisibility.divides(term[0], term[0][0], 0);
  llvm::DenseSet<const Node *> added;
  for (Term term : subterms(query.roots))
    if (term.is(Op::Rem))
      added.insert(term.key());
  for (Term term : before)
    added.erase(term.key());
  return added;
}

} // namespace imp::verify
