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

std::vector<Term> Transition::facts() const {
  std::vector<Term> all;
  // A loop's invariants come together, under its marker.
  for (Term fact : conjuncts(context))
    if (fact.is(Op::Or))
      for (Term part : conjuncts(fact[1]))
        all.push_back(fact[0] || part);
    else
      all.push_back(fact);
  llvm::erase_if(all, [](Term fact) { return fact->hasQuantifier; });
  return all;
}

Term Transition::premise() const {
  return happens && rewrite(context, [&](Term original, Term term) {
                      return original.is(Op::Forall) && original->isClosed()
                                 ? terms().symbol("all", Sort::Bool)
                                 : term;
                    }).front();
}

Transition Transition::withLinearContext() const {
  std::vector<Term> linear = facts();
  llvm::erase_if(linear, [](Term fact) { return fact->degree > 1; });
  Transition lean = *this;
  lean.context = terms().all(linear);
  return lean;
}

Chain::Chain(const Transition &step, unsigned span) : whole(step), renamings(span) {
  std::vector<Term> roots = {step.happens, step.context};
  for (const Transition::Variable &variable : step.state)
    roots.insert(roots.end(), {variable.before, variable.after});
  // Steps have nothing in common but the state that one hands to the next.
  for (Term symbol : freeSymbols(roots))
    for (TermMap<Term> &renaming : renamings)
      renaming[symbol.key()] = step.terms().symbolLike(symbol, symbol->name);
  whole.happens = inEachStep(step.happens);
  whole.context = step.terms().truth(true);
  for (Term fact : step.facts())
    whole.context = whole.context && inEachStep(fact);
  for (auto [variable, overall] : llvm::zip(step.state, whole.state)) {
    Term handed = variable.after;
    for (const TermMap<Term> &renaming : renamings) {
      whole.happens = whole.happens && equal(handed, substitute(variable.before, renaming));
      if (variable.before != variable.after)
        overall.after = handed;
      handed = substitute(variable.after, renaming);
    }
  }
}

Term Chain::inEachStep(Term formula) const {
  Term all = formula;
  for (const TermMap<Term> &renaming : renamings)
    all = all && substitute(formula, renaming);
  return all;
}

std::vector<Term> measuresOf(ArrayRef<Term> literals) {
  std::vector<Term> measures;
  for (Term literal : literals) {
    Term comparison = literal.is(Op::Not) ? literal[0] : literal;
    if (comparison.is(Op::Eq) || literal.is(Op::Not))
      measures.push_back(comparison[0] - comparison[1]);
    if (comparison.is(Op::Eq) || !literal.is(Op::Not))
      measures.push_back(comparison[1] - comparison[0]);
  }
  return measures;
}

Transition iterationsOf(const Invariants &known, const Cut &cut, const Vocabulary &vocabulary,
                        Term condition) {
  Term happens = cut.reach(Back) && condition;
  Transition step{happens,
                  known.contextOf(happens),
                  {},
                  vocabulary.guardLiterals(),
                  vocabulary.branchLiterals()};
  for (std::vector<Term> *literals : {&step.guards, &step.branches})
    llvm::erase_if(*literals, [](Term literal) {
      return !llvm::all_of(freeSymbols(literal), std::mem_fn(&Term::isInteger));
    });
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
