// Proof by induction, as a proof that there is no least counterexample.
#include "Logic/Function.h"
#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

// Each costs a question as large as several of the original.
static constexpr size_t maxInductions = 4;
static constexpr int maxEliminated = 30;

/// Without the symbols that an equation or a literal fixes. Held fixed while another symbol moves,
/// they would make the hypothesis say nothing.
static Term withoutDefinedSymbols(Term formula) {
  for (int count = 0; count < maxEliminated; ++count) {
    TermMap<Term> value;
    for (Term fact : conjuncts(formula)) {
      if (Term atom = fact.is(Op::Not) ? fact[0] : fact; atom.is(Op::Symbol))
        value = {{atom.key(), formula->store->truth(atom == fact)}};
      for (size_t side : {0, 1})
        if (fact.is(Op::Eq) && fact[side].is(Op::Symbol) &&
            !llvm::is_contained(freeSymbols(fact[1 - side]), fact[side]))
          value = {{fact[side].key(), fact[1 - side]}};
    }
    if (value.empty())
      break;
    formula = substitute(formula, value);
  }
  return formula;
}

/// No call that this one makes is a counterexample too. Nothing unless each argument is a symbol
/// of its own, or else is passed on as it is.
static Term alongRecursion(Term formula, Term call) {
  const Function &function = *call->function;
  Term hypothesis = formula->store->truth(true);
  for (const Function::Recursion &recursion : function.recursions) {
    std::vector<Term> next = atArguments(function, call->operands(), recursion.arguments);
    TermMap<Term> values;
    for (auto [argument, value] : llvm::zip(call->operands(), next))
      if (argument.is(Op::Symbol))
        values.try_emplace(argument.key(), value);
    if (substituteAll(call->operands(), values) != next)
      return {};
    Term happens =
        atArguments(function, call->operands(), function.domain && recursion.condition).front();
    hypothesis = hypothesis && implies(happens, negation(substitute(formula, values)));
  }
  return function.recursions.empty() ? Term() : expandMacros(hypothesis);
}

/// Neither of the two natural numbers below `n` is a counterexample too.
static Term alongNaturals(Term formula, Term n) {
  Term hypothesis = formula->store->truth(true);
  for (int step : {-1, -2})
    hypothesis = hypothesis &&
                 implies(isNatural(n + step), negation(substitute(formula, {{n.key(), n + step}})));
  return hypothesis;
}

std::vector<Term> inductionsOn(Term formula) {
  Terms &terms = *formula->store;
  formula = withoutDefinedSymbols(
      skolemize(formula, [&](Term variable) { return terms.symbol(variable->name); }));
  std::vector<Term> inductions;
  auto add = [&](Term hypothesis) {
    if (hypothesis && inductions.size() < maxInductions &&
        !llvm::is_contained(inductions, formula && hypothesis))
      inductions.push_back(formula && hypothesis);
  };
  std::vector<Term> calls = subterms(formula);
  llvm::erase_if(calls, [](Term term) { return !term.is(Op::Apply) || !term->isClosed(); });
  for (Term call : calls)
    add(alongRecursion(formula, call));
  for (Term call : calls) {
    Function::Kind kind = call->function->kind;
    if (kind == Function::Kind::Gcd || kind == Function::Kind::Unknown)
      continue;
    for (Term symbol : freeSymbols(call->operands().drop_front(kind == Function::Kind::Power)))
      if (symbol.isInteger() && inductions.size() < maxInductions)
        add(alongNaturals(formula, symbol));
  }
  return inductions;
}

} // namespace imp::verify
