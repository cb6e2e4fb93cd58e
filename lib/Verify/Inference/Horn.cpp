// The verification conditions as Horn clauses, with an unknown relation at each loop's markers.
#include "Inference/Candidates.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

static bool isLinear(Term term) {
  return term->degree <= 1 && !term->hasQuantifier && term->isArithmetic();
}

/// Forgets what the Horn engine cannot handle, by putting a new symbol in its place.
static Term withoutProducts(Term original, Term term) {
  if (!original->isClosed() || term->rank > 0 || isLinear(term))
    return term;
  return term->store->symbol("unknown", term->isFormula ? Sort::Bool : Sort::Int);
}

std::vector<std::vector<Term>> guessByHornClauses(const Invariants &known,
                                                  ArrayRef<Vocabulary> vocabularies,
                                                  ArrayRef<Term> failures, double seconds) {
  Terms &terms = vocabularies.front().terms;
  HornProblem problem;
  TermMap<Term> meaningOfMarkers;
  // The bodies and heads of the clauses, then all arguments: they lose their products together.
  std::vector<Term> parts;
  for (auto [place, vocabulary] : llvm::enumerate(vocabularies)) {
    const Cut &cut = known.cuts[place];
    std::vector<Term> &parameters = problem.relations.emplace_back(vocabulary.changing);
    llvm::append_range(parameters, vocabulary.steady);
    llvm::append_range(parameters, vocabulary.past);
    llvm::append_range(parameters, vocabulary.changingTruths);
    std::vector<Term> linear = cut.invariants;
    llvm::erase_if(linear, [](Term invariant) { return !isLinear(invariant); });
    for (Moment moment : {Entry, Head, Back, Exit}) {
      Term holds = terms.symbol("holds", Sort::Bool);
      problem.applications.push_back({holds, place, cut.at(moment, parameters)});
      if (moment == Entry || moment == Back)
        parts.insert(parts.end(), {cut.reach(moment), holds});
      else
        meaningOfMarkers[cut.marker(moment).key()] =
            holds && terms.all(cut.at(moment, linear)) &&
            (moment == Exit ? vocabulary.site.atExit : terms.truth(true));
    }
  }
  for (Term failure : failures)
    parts.insert(parts.end(), {failure, terms.truth(false)});
  size_t clauseParts = parts.size();
  parts = substituteAll(parts, meaningOfMarkers);
  for (size_t i = 0; i < clauseParts; i += 2)
    parts[i] = parts[i] && factsAbout(parts[i], known.executions);
  for (const Application &application : problem.applications)
    llvm::append_range(parts, application.arguments);

  parts = rewrite(parts, withoutProducts);
  for (size_t i = 0; i < clauseParts; i += 2)
    problem.clauses.emplace_back(parts[i], parts[i + 1]);
  size_t next = clauseParts;
  for (Application &application : problem.applications)
    for (Term &argument : application.arguments)
      argument = parts[next++];

  std::vector<std::vector<Term>> candidates;
  for (Term solution : known.solver.solveHorn(terms, problem, seconds))
    candidates.push_back(conjuncts(solution));
  return candidates;
}

} // namespace imp::verify
