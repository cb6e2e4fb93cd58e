// Walking and rewriting terms, all without recursion.
#pragma once

#include "Logic/Evaluator.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <optional>

namespace imp::verify {

/// The roots and everything inside them, operands first.
std::vector<Term> subterms(ArrayRef<Term> roots);

/// The symbols that no quantifier binds.
std::vector<Term> freeSymbols(ArrayRef<Term> roots);

/// Formulas whose conjunction is `formula`, from left to right.
std::vector<Term> conjuncts(Term formula);

/// Rebuilds from the leaves up. `change` gets each original node and its rebuilt form.
std::vector<Term> rewrite(ArrayRef<Term> roots,
                          llvm::function_ref<Term(Term original, Term rebuilt)> change);

/// Replaces all at once. The new terms must be closed.
std::vector<Term> substituteAll(ArrayRef<Term> roots, const TermMap<Term> &replacements);
Term substitute(Term root, const TermMap<Term> &replacements);

/// The same for new terms that may be open. The quantifiers of the roots get new variables, since
/// they come to lie inside those that bind the new terms.
std::vector<Term> substituteOpen(ArrayRef<Term> roots, TermMap<Term> replacements);

/// That the formula holds whatever these integer symbols stand for.
Term forallOf(ArrayRef<Term> symbols, Term formula);

/// A formula that can be true exactly where `formula` can: each outermost quantifier that an
/// instance would settle gives way to that instance, at a symbol that `witness` gives for its
/// variable.
Term skolemize(Term formula, llvm::function_ref<Term(Term variable)> witness);

/// Whether a subformula helps its root to be true, to be false, or both.
struct Polarity {
  bool positive = false;
  bool negative = false;
};
TermMap<Polarity> polarities(Term root);

} // namespace imp::verify
