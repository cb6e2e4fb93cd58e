#include "Logic/TermWalk.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

std::vector<Term> subterms(ArrayRef<Term> roots) {
  std::vector<Term> found;
  llvm::DenseSet<const Node *> seen;
  auto add = [&](ArrayRef<Term> terms) {
    for (Term term : terms)
      if (seen.insert(term.key()).second)
        found.push_back(term);
  };
  add(roots);
  for (size_t next = 0; next < found.size();)
    add(found[next++]->operands());
  std::sort(found.begin(), found.end(), [](Term a, Term b) { return a->id < b->id; });
  return found;
}

std::vector<Term> freeSymbols(ArrayRef<Term> roots) {
  std::vector<Term> found = subterms(roots);
  llvm::erase_if(found, [](Term term) { return !term.is(Op::Symbol) || !term->isClosed(); });
  return found;
}

std::vector<Term> conjuncts(Term formula) {
  std::vector<Term> found;
  std::vector<Term> pending = {formula};
  llvm::DenseSet<const Node *> seen;
  while (!pending.empty()) {
    Term next = pending.back();
    pending.pop_back();
    if (!seen.insert(next.key()).second || next.is(Op::True))
      continue;
    if (next.is(Op::And))
      pending.insert(pending.end(), {next[1], next[0]});
    else if (next.is(Op::Not) && next[0].is(Op::Or))
      pending.insert(pending.end(), {negation(next[0][1]), negation(next[0][0])});
    else
      found.push_back(next);
  }
  return found;
}

std::vector<Term> rewrite(ArrayRef<Term> roots, llvm::function_ref<Term(Term, Term)> change) {
  TermMap<Term> done;
  for (Term term : subterms(roots)) {
    llvm::SmallVector<Term, 3> operands;
    for (Term operand : term->operands())
      operands.push_back(done.lookup(operand.key()));
    Term result = change(term, rebuild(term, operands));
    done[term.key()] = result;
  }
  std::vector<Term> results;
  results.reserve(roots.size());
  for (Term root : roots)
    results.push_back(done.lookup(root.key()));
  return results;
}

std::vector<Term> substituteAll(ArrayRef<Term> roots, const TermMap<Term> &replacements) {
  // A quantifier may lie inside a copy of itself, whose instances must leave it alone.
  bool onlyBound =
      llvm::none_of(replacements, [](const auto &entry) { return entry.first->isClosed(); });
  return rewrite(roots, [&](Term original, Term rebuilt) {
    if (onlyBound && original->isClosed())
      return original;
    Term replacement = replacements.lookup(original.key());
    return replacement ? replacement : rebuilt;
  });
}

Term substitute(Term root, const TermMap<Term> &replacements) {
  return substituteAll(root, replacements).front();
}

std::vector<Term> substituteOpen(ArrayRef<Term> roots, TermMap<Term> replacements) {
  if (llvm::any_of(replacements, [](const auto &entry) { return !entry.second->isClosed(); }))
    for (Term term : subterms(roots))
      if (term.is(Op::Symbol) && !term->isClosed())
        replacements[term.key()] = term->store->symbol(term->name, Sort::BoundInt);
  return substituteAll(roots, replacements);
}

Term forallOf(ArrayRef<Term> symbols, Term formula) {
  TermMap<Term> variables;
  for (Term symbol : symbols)
    variables[symbol.key()] = symbol->store->symbol(symbol->name, Sort::BoundInt);
  formula = substituteOpen(formula, variables).front();
  for (Term symbol : llvm::reverse(symbols))
    formula = forall(variables[symbol.key()], formula);
  return formula;
}

/// The stack forces it. What lies deeper keeps its quantifiers.
static constexpr unsigned maxSkolemDepth = 2000;

static Term skolemize(Term formula, bool wanted, llvm::function_ref<Term(Term)> witness,
                      unsigned depth) {
  if (!formula->hasQuantifier || depth > maxSkolemDepth)
    return formula;
  if (formula.is(Op::Not))
    return negation(skolemize(formula[0], !wanted, witness, depth + 1));
  if (formula.is(Op::And) || formula.is(Op::Or)) {
    Term first = skolemize(formula[0], wanted, witness, depth + 1);
    return rebuild(formula, {first, skolemize(formula[1], wanted, witness, depth + 1)});
  }
  if (!formula.is(Op::Forall) || wanted)
    return formula;
  return skolemize(substitute(formula[1], {{formula[0].key(), witness(formula[0])}}), wanted,
                   witness, depth + 1);
}

Term skolemize(Term formula, llvm::function_ref<Term(Term)> witness) {
  return skolemize(formula, true, witness, 0);
}

TermMap<Polarity> polarities(Term root) {
  TermMap<Polarity> result;
  result[root.key()].positive = true;
  std::vector<Term> order = subterms(root);
  for (Term term : llvm::reverse(order)) {
    Polarity passed = result.lookup(term.key());
    if (term.is(Op::Not))
      std::swap(passed.positive, passed.negative);
    else if (!term.is(Op::And) && !term.is(Op::Or) && !term.is(Op::Forall))
      passed = {true, true};
    for (Term operand : term->operands()) {
      Polarity &polarity = result[operand.key()];
      polarity.positive |= passed.positive;
      polarity.negative |= passed.negative;
    }
  }
  return result;
}

} // namespace imp::verify
