// Walking, rewriting and evaluating terms, all without recursion.
#pragma once

#include "Logic/Term.h"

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

/// Whether a subformula helps its root to be true, to be false, or both.
struct Polarity {
  bool positive = false;
  bool negative = false;
};
TermMap<Polarity> polarities(Term root);

/// Values of symbols, with 1 and 0 for truth. One that is missing is 0.
using Model = TermMap<Integer>;

/// Evaluates one term in many models.
class Evaluator {
public:
  explicit Evaluator(Term root);
  /// Nothing where the value rests on a quantifier, a zero divisor or a huge product.
  std::optional<Integer> valueIn(const Model &model);
  bool holdsIn(const Model &model) { return valueIn(model) == 1; }

private:
  struct Step {
    Term term;
    std::array<uint32_t, 3> operand;
    Integer value;
    bool known;
  };
  bool compute(Step &step, const Model &model);

  std::vector<Step> steps;
};

} // namespace imp::verify
