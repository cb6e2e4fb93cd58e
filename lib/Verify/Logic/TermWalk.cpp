#include "Logic/TermWalk.h"

#include "imp/Support/Division.h"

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
    std::array<Term, 3> operands;
    for (size_t i = 0; i < term->arity; ++i)
      operands[i] = done.lookup(term[i].key());
    Term result = change(term, rebuild(term, {operands.data(), term->arity}));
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

Evaluator::Evaluator(Term root) {
  TermMap<uint32_t> place;
  for (Term term : subterms(root)) {
    place[term.key()] = steps.size();
    Step &step = steps.emplace_back(Step{.term = term});
    for (size_t i = 0; i < term->arity; ++i)
      step.operand[i] = place.lookup(term[i].key());
  }
}

bool Evaluator::compute(Step &step, const Model &model) {
  const Step &first = steps[step.operand[0]];
  const Step &second = steps[step.operand[1]];
  const Integer &a = first.value;
  const Integer &b = second.value;
  bool bothKnown = first.known && second.known;
  Integer &result = step.value;
  switch (step.term->op) {
  case Op::Numeral:
    result = *step.term->value;
    return true;
  case Op::Symbol:
    if (auto found = model.find(step.term.key()); found != model.end())
      result = found->second;
    else
      result = 0;
    return step.term->isClosed();
  case Op::Add:
    result = a + b;
    return bothKnown;
  case Op::Mul:
    if (!bothKnown || !canMultiply(a, b))
      return false;
    result = a * b;
    return true;
  case Op::Quot:
  case Op::Rem:
    if (!bothKnown || b == 0)
      return false;
    result = quotient(a, b, step.term->divMode);
    if (step.term.is(Op::Rem))
      result = a - result * b;
    return true;
  case Op::Wrap:
    result = wrapped(a);
    return first.known;
  case Op::Ite: {
    const Step &chosen = a != 0 ? second : steps[step.operand[2]];
    result = chosen.value;
    return first.known && chosen.known;
  }
  case Op::True:
  case Op::False:
    result = step.term.is(Op::True);
    return true;
  case Op::Leq:
    result = a <= b;
    return bothKnown;
  case Op::Eq:
    result = a == b;
    return bothKnown;
  case Op::Not:
    result = a == 0;
    return first.known;
  case Op::And:
  case Op::Or: {
    int decisive = step.term.is(Op::Or);
    bool settled = (first.known && a == decisive) || (second.known && b == decisive);
    result = settled ? decisive : 1 - decisive;
    return settled || bothKnown;
  }
  case Op::Forall:
    break;
  }
  return false;
}

std::optional<Integer> Evaluator::valueIn(const Model &model) {
  for (Step &step : steps)
    step.known = compute(step, model);
  return steps.back().known ? std::optional(steps.back().value) : std::nullopt;
}

} // namespace imp::verify
