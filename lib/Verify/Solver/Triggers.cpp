#include "Solver/Triggers.h"

#include "Solver/Algebra.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Of one quantifier. Their number is a power of that of the indices.
static constexpr size_t maxInstances = 400;

static std::vector<Term> allIndicesIn(Term formula) {
  std::vector<Term> indices;
  for (Term term : subterms(formula)) {
    ArrayRef<Term> operands = term->operands();
    if (term.is(Op::Select) || term.is(Op::Store))
      operands = operands[1];
    else if (!term.is(Op::Apply))
      continue;
    for (Term index : operands)
      if (index.isInteger() && !llvm::is_contained(indices, index))
        indices.push_back(index);
  }
  return indices;
}

std::vector<Term> indicesIn(Term formula) {
  std::vector<Term> indices = allIndicesIn(formula);
  llvm::erase_if(indices, [](Term index) { return !index->isClosed(); });
  return indices;
}

/// The value of `variable` at which `pattern` equals `index`, if it is that variable or its
/// negative, plus something closed.
static Term solveFor(Term variable, Term pattern, Term index) {
  if (pattern == variable)
    return index;
  Expander expander;
  std::vector<Case> cases = expander.casesOf(pattern - index);
  for (int sign : {1, -1}) {
    Term value = toTerm(*index->store, atom(variable) - Polynomial(sign) * cases.front().value);
    if (value->isClosed())
      return value;
  }
  return {};
}

std::optional<std::vector<Term>> triggeredInstances(Term quantifier, ArrayRef<Term> indices) {
  std::vector<Term> patterns = allIndicesIn(quantifier);
  Term body = quantifier;
  std::vector<TermMap<Term>> choices(1);
  for (; body.is(Op::Forall); body = body[1]) {
    std::vector<Term> own = patterns;
    llvm::erase_if(own, [&](Term pattern) {
      return pattern->isClosed() || !solveFor(body[0], pattern, body->store->numeral(0));
    });
    if (own.empty())
      return std::nullopt;
    std::vector<Term> values;
    for (Term index : indices)
      for (Term pattern : own)
        if (Term value = solveFor(body[0], pattern, index);
            value && !llvm::is_contained(values, value))
          values.push_back(value);
    std::vector<TermMap<Term>> longer;
    for (Term value : values)
      for (size_t i = 0; i < choices.size() && longer.size() < maxInstances; ++i)
        longer.emplace_back(choices[i])[body[0].key()] = value;
    choices = std::move(longer);
  }
  std::vector<Term> instances;
  instances.reserve(choices.size());
  for (const TermMap<Term> &choice : choices)
    instances.push_back(substitute(body, choice));
  return instances;
}

} // namespace imp::verify
