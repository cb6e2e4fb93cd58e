#include "Solver/AbstractSolver.h"

#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

AbstractSolver::AbstractSolver(Z3Context &context, Term formula, ArrayRef<Term> later,
                               Strategy strategy)
    : Z3Solver(context, strategy) {
  Query query(formula, later);
  propagate(query);
  unfold(query);
  instantiate(query);
  // Instances have applications of their own, whose laws may have quantifiers.
  unfold(query);
  instantiate(query);
  meanings = nameApplications(query);
  addResidueLemmas(query);
  addCongruenceLemmas(query);
  purify(query, addDivisibilityLemmas(query));
  linearize(query);
  add(query.roots[0]);
  for (auto [symbol, meaning] : meanings)
    add(equal(symbol, meaning));
  others = ArrayRef(query.roots).slice(1, later.size());
  ArrayRef<Term> lemmas = ArrayRef(query.roots).drop_front(1 + later.size());
  symbols = freeSymbols(lemmas);
  for (Term lemma : lemmas)
    reserve.emplace_back(lemma, Evaluator(lemma));
}

bool AbstractSolver::addBrokenLemmas(size_t most) {
  Model model = modelOf(symbols);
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

bool AbstractSolver::correctApplications() {
  std::vector<Term> lemmas;
  for (auto [symbol, meaning] : meanings) {
    if (!meaning.is(Op::Apply) || meaning->hasArray)
      continue;
    Model model = modelOf(freeSymbols(meaning));
    std::optional<Integer> value = Evaluator(meaning).valueIn(model);
    if (!value || *value == valueOf(symbol))
      continue;
    Term lemma = equal(asInteger(symbol), symbol->store->numeral(*value));
    for (Term argument : meaning->operands())
      lemma = implies(equal(argument, specialize(argument, model)), lemma);
    lemmas.push_back(lemma);
  }
  for (Term lemma : lemmas)
    add(lemma);
  return !lemmas.empty();
}

Outcome AbstractSolver::check(ArrayRef<Term> assumptions, unsigned effort) {
  for (size_t most = 16;; most += most / 4) {
    Outcome outcome = Z3Solver::check(assumptions, effort);
    if (outcome != Outcome::Sat || reserve.empty() || !addBrokenLemmas(most))
      return outcome;
  }
}

} // namespace imp::verify
