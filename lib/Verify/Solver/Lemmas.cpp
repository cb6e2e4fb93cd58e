// Instances of quantifiers, and of the number theory that textbook programs rest on.
#include "Solver/Passes.h"
#include "Solver/Witnesses.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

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
  if (parts.size() > 60 || llvm::any_of(parts, [](Term part) { return part->op > Op::Mul; }))
    return;
  std::vector<Term> symbols = freeSymbols(polynomial);
  Integer rows;
  mpz_pow_ui(rows.get_mpz_t(), modulus.get_mpz_t(), symbols.size());
  if (rows > 100)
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
  unsigned room = 8;
  for (Term term : subterms(query.roots)) {
    if (!term->isClosed() || term->degree < 2 || term->arity != 2 || room == 0)
      continue;
    Term number = term[term[1].is(Op::Numeral)];
    Term other = term[!term[1].is(Op::Numeral)];
    if (!number.is(Op::Numeral))
      continue;
    const Integer &value = *number->value;
    if (term.is(Op::Eq) && other.is(Op::Mul) && value != 0 && abs(value) < Integer(1) << 48) {
      query.add(implies(term, factorizations(other[0], other[1], value)));
      --room;
    } else if ((term.is(Op::Rem) || term.is(Op::Quot)) && number == term[1] && value > 1 &&
               value <= 100) {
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
    if (stated.size() > 60 || !stated.insert(result.key()).second)
      return result;
    auto part = [&](Term operand) { return divides(like, operand, depth + 1); };
    Term law = implies(isZero(term) || equal(term, d) || equal(term, -d), result) &&
               implies(result && negation(isZero(term)), d <= term || d <= -term);
    if (depth >= 5) {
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

/// The terms worth putting for a universal variable, the most promising first.
static std::vector<Term> instanceTerms(ArrayRef<Term> order, ArrayRef<Term> witnesses) {
  std::vector<Term> found = witnesses;
  auto add = [&](Term term) {
    if (term->isClosed() && !term->isFormula && !llvm::is_contained(found, term) &&
        found.size() < 10)
      found.push_back(term);
  };
  for (Term term : order)
    if (term.is(Op::Rem) && !term[1].is(Op::Numeral))
      add(term[1]);
  // For `exists k. x = 2 * k`, the next witness is often one away from the last.
  if (found.size() == witnesses.size())
    for (Term witness : witnesses) {
      add(witness + 1);
      add(witness + -1);
    }
  for (Term term : order)
    if (term.is(Op::Leq) && !term->isClosed())
      for (Term side : term->operands())
        add(side);
  for (Term term : order)
    if (term.is(Op::Symbol))
      add(term);
  for (int small : {0, 1})
    add(order[0]->store->numeral(small));
  return found;
}

void instantiate(Query &query) {
  Terms &terms = query.terms();
  std::vector<Term> witnesses;
  llvm::DenseSet<const Node *> refuted;
  llvm::DenseSet<std::pair<const Node *, const Node *>> made;
  // The lemmas mention each quantifier itself, so polarities come from their other halves.
  Term claims = query.whole();
  // The same without the instances made blindly, which are too many to solve for witnesses in.
  Term core = claims;
  Expander expander;
  size_t solved = 0;
  for (int round = 0; round < 4 && claims->hasQuantifier; ++round) {
    TermMap<Polarity> polarity = polarities(claims);
    std::vector<Term> order = subterms(claims);
    std::vector<Term> candidates = instanceTerms(order, witnesses);
    TermMap<Polarity> inCore = polarities(core);
    expander.learnEquations(core);
    for (Term term : order) {
      if (!term.is(Op::Forall) || !term->isClosed())
        continue;
      auto at = [&](Term value) { return substitute(term[1], {{term[0].key(), value}}); };
      if (polarity[term.key()].negative && refuted.insert(term.key()).second) {
        Term failure = negation(at(witnesses.emplace_back(terms.symbol("witness"))));
        query.add(term || failure);
        claims = claims && failure;
        core = core && failure;
      }
      if (round == 0 || !polarity[term.key()].positive)
        continue;
      if (inCore.lookup(term.key()).positive && solved < 40)
        for (Term instance : solvedInstances(term, expander))
          if (made.insert({term.key(), instance.key()}).second) {
            query.add(implies(term, instance));
            claims = claims && instance;
            core = core && instance;
            ++solved;
          }
      for (Term value : candidates)
        if (made.size() < 120 + solved && made.insert({term.key(), value.key()}).second) {
          query.add(implies(term, at(value)));
          claims = claims && at(value);
        }
    }
  }
  query.roots = rewrite(query.roots, [&](Term original, Term term) {
    return original.is(Op::Forall) && original->isClosed() ? terms.symbol("all", Sort::Bool) : term;
  });
}

} // namespace imp::verify
