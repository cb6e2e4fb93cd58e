// Replacing quantifiers by witnesses and instances.
#include "Solver/Passes.h"
#include "Solver/Triggers.h"
#include "Solver/Witnesses.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

// Instances multiply with each nested quantifier, and a round opens one level of nesting.
static constexpr int maxRounds = 4;
static constexpr size_t maxValues = 10;
static constexpr size_t maxSolved = 40;
static constexpr size_t maxGuessed = 120;
static constexpr size_t maxIndices = 24;
static constexpr size_t maxTriggered = 4000;
/// While there are fewer indices than this, those that instances bring in are used too.
static constexpr size_t fewIndices = 8;

/// The terms worth putting for a universal variable, the most promising first.
static std::vector<Term> instanceTerms(ArrayRef<Term> order, ArrayRef<Term> witnesses) {
  std::vector<Term> found = witnesses;
  auto add = [&](Term term) {
    if (term->isClosed() && term.isInteger() && !llvm::is_contained(found, term) &&
        found.size() < maxValues)
      found.push_back(term);
  };
  for (Term term : order)
    if (term.is(Op::Rem) && !term[1].is(Op::Numeral))
      add(term[1]);
  // For `exists k. x = 2 * k`, the next witness is often one away from the last.
  if (found.size() == witnesses.size())
    for (Term witness : witnesses) {
      add(witness + 1);
      add(witness + -1);
    }
  for (Term term : order)
    if (term.is(Op::Leq) && !term->isClosed())
      for (Term side : term->operands())
        add(side);
  for (Term term : order)
    if (term.is(Op::Symbol))
      add(term);
  for (int small : {0, 1})
    add(order[0]->store->numeral(small));
  return found;
}

void instantiate(Query &query) {
  Terms &terms = query.terms();
  std::vector<Term> witnesses;
  llvm::DenseSet<const Node *> refuted;
  llvm::DenseSet<std::pair<const Node *, const Node *>> made;
  // The lemmas mention each quantifier itself, so polarities come from their other halves.
  Term claims = query.whole();
  // The same without the instances made blindly, which are too many to solve for witnesses in.
  Term core = claims;
  Expander expander;
  size_t solved = 0;
  llvm::DenseSet<const Node *> triggered;
  std::vector<Term> indices;
  for (int round = 0; round < maxRounds && claims->hasQuantifier; ++round) {
    TermMap<Polarity> polarity = polarities(claims);
    std::vector<Term> order = subterms(claims);
    std::vector<Term> candidates = instanceTerms(order, witnesses);
    TermMap<Polarity> inCore = polarities(core);
    expander.learnEquations(core);
    for (Term source : {core, claims})
      for (Term index : source->isArithmetic() ? std::vector<Term>() : indicesIn(source))
        if (indices.size() < (source == core ? maxIndices : fewIndices) &&
            !llvm::is_contained(indices, index))
          indices.push_back(index);
    for (Term term : order) {
      if (!term.is(Op::Forall) || !term->isClosed())
        continue;
      auto at = [&](Term value) { return substitute(term[1], {{term[0].key(), value}}); };
      if (polarity[term.key()].negative && refuted.insert(term.key()).second) {
        auto witness = [&](Term) { return witnesses.emplace_back(terms.symbol("witness")); };
        Term failure =
            term->isArithmetic() ? negation(at(witness(term))) : skolemize(negation(term), witness);
        query.add(term || failure);
        claims = claims && failure;
        core = core && failure;
      }
      if (round == 0 || !polarity[term.key()].positive)
        continue;
      if (auto instances = term->isArithmetic() ? std::nullopt : triggeredInstances(term, indices);
          instances && !instances->empty()) {
        for (Term instance : *instances)
          if (Term lemma = implies(term, instance);
              triggered.size() < maxTriggered && triggered.insert(lemma.key()).second) {
            query.add(lemma);
            claims = claims && instance;
          }
        continue;
      }
      if (inCore.lookup(term.key()).positive && solved < maxSolved)
        for (Term instance : solvedInstances(term, expander))
          if (made.insert({term.key(), instance.key()}).second) {
            query.add(implies(term, instance));
            claims = claims && instance;
            core = core && instance;
            ++solved;
          }
      for (Term value : candidates)
        if (made.size() < maxGuessed + solved && made.insert({term.key(), value.key()}).second) {
          query.add(implies(term, at(value)));
          claims = claims && at(value);
        }
    }
  }
  query.roots = rewrite(query.roots, [&](Term original, Term term) {
    return original.is(Op::Forall) && original->isClosed() ? terms.symbol("all", Sort::Bool) : term;
  });
}

} // namespace imp::verify
