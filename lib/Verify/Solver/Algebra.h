// Terms as polynomials with integer coefficients, and rewriting them by a formula's equations.
#pragma once

#include "Logic/TermWalk.h"

#include "imp/Summary/Polynomial.h"

#include "llvm/ADT/DenseSet.h"

namespace imp::verify {

/// A numeral as itself, and any other term as an unknown.
Polynomial atom(Term term);
Term toTerm(Terms &terms, const Polynomial &p);

/// A term of the highest degree. `p` is not zero.
const Polynomial::Addend &leadingTerm(const Polynomial &p);
std::optional<Monomial> divided(const Monomial &whole, const Monomial &part);

/// Takes multiples of `by` out of `p`, and gives how many. The factor has integer coefficients.
Polynomial takeMultiples(Polynomial &p, const Polynomial &by);

/// What a term equals wherever `condition` holds.
struct Case {
  Term condition;
  Polynomial value;
};

class Expander {
public:
  Expander() = default;
  /// Works modulo `modulus`: what it gives is congruent, provided that the modulus is not zero.
  explicit Expander(Term modulus);

  /// A case for each way through the term's branches, as long as those are few.
  std::vector<Case> casesOf(Term term) { return expand(term, 0); }
  /// After `casesOf`: whether it met a remainder by the modulus.
  bool hasRemainder(Term term) const { return withRemainder.contains(term.key()); }

  /// Collects the equations that may help `formula` to hold.
  void learnEquations(Term formula);
  /// Rewrites `start` by a few of those other than `excluded`, the shortest ways first. It does not
  /// go on from a result that `accept` takes, and stops after a few such.
  void search(const Case &start, Term excluded, llvm::function_ref<bool(const Case &)> accept);

private:
  std::vector<Case> expand(Term term, unsigned depth);
  Polynomial reduced(Polynomial p) const;

  Term modulus;
  Polynomial vanishing;
  TermMap<std::vector<Case>> known;
  llvm::DenseSet<const Node *> withRemainder;
  /// Each value is zero where its condition holds.
  std::vector<Case> equations;
  /// The rewritings that all searches together may still try.
  size_t room = 1500;
};

} // namespace imp::verify
