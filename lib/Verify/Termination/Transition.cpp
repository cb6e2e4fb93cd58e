#include "Termination/Transition.h"

#include "Inference/Invariants.h"
#include "Inference/Vocabulary.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

static Term valueOf(Term measure, ArrayRef<Transition::Variable> state,
                    Term Transition::Variable::*moment) {
  TermMap<Term> values;
  for (const Transition::Variable &variable : state)
    values[variable.symbol.key()] = variable.*moment;
  return substitute(measure, values);
}

Term Transition::before(Term measure) const { return valueOf(measure, state, &Variable::before); }
Term Transition::after(Term measure) const { return valueOf(measure, state, &Variable::after); }

std::vector<Term> Transition::changing() const {
  std::vector<Term> symbols;
  for (const Variable &variable : state)
    if (variable.before != variable.after)
      symbols.push_back(variable.symbol);
  return symbols;
}

std::vector<Term> Transition::steady() const {
  std::vector<Term> symbols;
  for (const Variable &variable : state)
    if (variable.before == variable.after && !variable.before.is(Op::Numeral))
      symbols.push_back(variable.symbol);
  return symbols;
}

Transition iterationsOf(const Invariants &known, const Cut &cut, const Vocabulary &vocabulary,
                        Term condition) {
  Term happens = cut.reach(Back) && condition;
  // Quantified invariants are slow to use and seldom bear on a measure.
  Term context = rewrite(known.contextOf(happens), [&](Term original, Term term) {
                   return original.is(Op::Forall) && original->isClosed()
                              ? vocabulary.terms.symbol("all", Sort::Bool)
                              : term;
                 }).front();
  Transition step{happens, context, {}, vocabulary.guardLiterals(), vocabulary.branchLiterals()};
  std::vector<Term> symbols = vocabulary.changing;
  llvm::append_range(symbols, vocabulary.steady);
  for (ArrayRef<Term> literals : {ArrayRef(step.guards), ArrayRef(step.branches)})
    for (Term symbol : freeSymbols(literals))
      if (!llvm::is_contained(symbols, symbol))
        symbols.push_back(symbol);
  for (auto [symbol, before, after] :
       llvm::zip(symbols, cut.at(Head, symbols), cut.at(Back, symbols)))
    step.state.push_back({symbol, before, after});
  return step;
}

} // namespace imp::verify
