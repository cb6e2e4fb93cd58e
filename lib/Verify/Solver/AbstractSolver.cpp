#include "Solver/AbstractSolver.h"

#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

AbstractSolver::AbstractSolver(Z3Context &context, Term formula, ArrayRef<Term> later,
                               Strategy strategy)
    : Z3Solver(context, strategy) {
  Query query(formula, later);
  propagate(query);
  instantiate(query);
  addResidueLemmas(query);
  addCongruenceLemmas(query);
  purify(query, addDivisibilityLemmas(query));
  linearize(query);
  add(query.roots[0]);
  others = ArrayRef(query.roots).slice(1, later.size());
  ArrayRef<Term> lemmas = ArrayRef(query.roots).drop_front(1 + later.size());
  symbols = freeSymbols(lemmas);
  for (Term lemma : lemmas)
    reserve.emplace_back(lemma, Evaluator(lemma));
}

bool AbstractSolver::addBrokenLemmas(size_t most) {
  Model model;
  for (Term symbol : symbols)
    model[symbol.key()] = valueOf(symbol);
  std::vector<Term> broken;
  llvm::erase_if(reserve, [&](std::pair<Term, Evaluator> &lemma) {
    if (broken.size() == most || lemma.second.holdsIn(model))
      return false;
    broken.push_back(lemma.first);
    return true;
  });
  for (Term lemma : broken)
    add(lemma);
  return !broken.empty();
}

Outcome AbstractSolver::check(ArrayRef<Term> assumptions, unsigned effort) {
  for (size_t most = 16;; most += most / 4) {
    Outcome outcome = Z3Solver::check(assumptions, effort);
    if (outcome != Outcome::Sat || reserve.empty() || !addBrokenLemmas(most))
      return outcome;
  }
}

} // namespace imp::verify
