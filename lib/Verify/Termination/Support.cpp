#include "Termination/Support.h"

#include "Termination/Paths.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Each candidate slows the solver's check of all the others.
static constexpr size_t maxOfOneKind = 12;

static void offer(std::vector<Term> &candidates, const Vocabulary &vocabulary, Term formula) {
  auto changes = [&](Term symbol) { return llvm::is_contained(vocabulary.changing, symbol); };
  if (candidates.size() < maxOfOneKind && llvm::any_of(freeSymbols(formula), changes) &&
      !llvm::is_contained(candidates, formula))
    candidates.push_back(formula);
}

static std::vector<Term> boundsOnEntry(const Transition &entry, const Vocabulary &vocabulary,
                                       Z3Context &context) {
  StateSpace space(vocabulary.terms, entry.state);
  std::vector<Term> bounds;
  for (const Polyhedron &path : pathsOf(entry, space, context).value_or(std::vector<Polyhedron>()))
    for (const Vector &form : path.shadow(space.width()))
      offer(bounds, vocabulary, space.testOf(tightened(form)));
  return bounds;
}

static std::vector<Term> sumsThatNeverRise(const Transition &step, const Vocabulary &vocabulary,
                                           Z3Context &context) {
  StateSpace space(vocabulary.terms, step.state);
  std::optional<std::vector<Polyhedron>> paths = pathsOf(step, space, context);
  if (!paths)
    return {};
  Cone forms(space.width());
  for (const Polyhedron &path : *paths)
    for (const Vector &generator : path.generators()) {
      Vector fall(space.width());
      for (size_t i = 1; i < fall.size(); ++i)
        fall[i] = generator[i] - generator[i + space.variables.size()];
      forms.cut(fall);
    }
  std::vector<Term> sums;
  for (const Vector &form : forms.generators())
    offer(sums, vocabulary, space.termOf(form));
  return sums;
}

std::vector<Term> guessSupport(const Invariants &known, const Cut &cut,
                               const Vocabulary &vocabulary, double seconds) {
  Terms &terms = vocabulary.terms;
  Transition step = iterationsOf(known, cut, vocabulary, terms.truth(true));
  Transition entry{cut.reach(Entry), known.contextOf(cut.reach(Entry)), step.state};
  for (Transition::Variable &variable : entry.state)
    variable.before = variable.after = cut.at(Entry, variable.symbol).front();
  std::vector<Term> candidates =
      known.solver
          .search(terms, seconds,
                  [&](Z3Context &context) {
                    std::vector<Term> found =
                        boundsOnEntry(entry.withLinearContext(), vocabulary, context);
                    llvm::append_range(
                        found, sumsThatNeverRise(step.withLinearContext(), vocabulary, context));
                    return found;
                  })
          .value_or(std::vector<Term>());
  for (Term &candidate : candidates)
    if (!candidate->isFormula)
      candidate = candidate <= vocabulary.earlier(candidate);
  if (Term guard = vocabulary.guard())
    for (Term x : ArrayRef(vocabulary.changing).take_front(maxOfOneKind))
      candidates.push_back(vocabulary.earlier(guard) || equal(x, vocabulary.earlier(x)));
  return candidates;
}

} // namespace imp::verify
