// What is done to a question before Z3 sees it.
#pragma once

#include "Logic/TermWalk.h"
#include "Solver/Z3.h"

#include "llvm/ADT/DenseSet.h"

namespace imp::verify {

/// The first formula is asserted. The others are ones that may be asserted later.
class Query {
public:
  explicit Query(Term asserted, ArrayRef<Term> others = {});

  Terms &terms() const { return *roots[0]->store; }
  /// Adds what is true in every model, once new symbols are given their intended values.
  void add(Term lemma) { roots[0] = roots[0] && lemma; }
  /// The same for a lemma that is seldom needed. It goes to the end of `roots`.
  void keepInReserve(Term lemma) { roots.push_back(lemma); }
  /// For finding polarities. No root is folded away, even if another is false.
  Term whole() const;

  std::vector<Term> roots;
  /// Those that `unfold` has dealt with.
  llvm::DenseSet<const Node *> applications;
};

// These keep the models as they are.

/// Substitutes what the formula fixes, and states the bounds that branches would hide.
void propagate(Query &query);
/// States facts of number theory that Z3 does not find.
void addResidueLemmas(Query &query);
/// States which remainders and quotients by one divisor must agree.
void addCongruenceLemmas(Query &query);
/// States what the definitions of functions say of their applications, and how those are related.
void unfold(Query &query);
/// Replaces division and wrapping by new symbols and their definitions. Divisions in `opaque`
/// get only their ranges, which loses models' meaning but no soundness.
void purify(Query &query, const llvm::DenseSet<const Node *> &opaque = {});

// These may add models, so only Unsat carries over.

/// Replaces each quantifier by some of its instances.
void instantiate(Query &query);
/// Replaces each element, application and equation of arrays by a symbol, so that the passes after
/// it see arithmetic only. Gives each symbol with its meaning, whose scalar operands are plain.
std::vector<std::pair<Term, Term>> nameApplications(Query &query);
/// States how divisibility by a variable passes through sums and remainders. Gives the
/// remainders that it brought in.
llvm::DenseSet<const Node *> addDivisibilityLemmas(Query &query);
/// Replaces each product by a symbol, and states the consequences of algebra that bear on them.
void linearize(Query &query);

/// Decides a formula by trying each value of variables that have bounds. Without bounds it tries
/// small values, and can then only find a model.
Outcome solveByEnumeration(Term formula, Model &model);

/// Looks for a model among small random values.
Outcome solveBySampling(Term formula, Model &model);

/// Formulas, each of which can be true if `formula` can. Each says of a model that it is a least
/// one.
std::vector<Term> inductionsOn(Term formula);

} // namespace imp::verify
