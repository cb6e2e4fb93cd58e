// What is known when a loop is reached, and which the loop leaves alone. A proof about runs has
// that for free, and an outline must say it.
#include "Inference/Candidates.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// The path, with what is known of each loop on it in place of its marker.
static Term pathTo(const Site &site, const Invariants &known) {
  TermMap<Term> meanings;
  for (const Cut &cut : known.cuts) {
    const Site &other = *cut.sites.front();
    Terms &terms = *other.guard->store;
    meanings[cut.marker(Head).key()] = terms.all(cut.at(Head, cut.invariants));
    meanings[cut.marker(Exit).key()] = terms.all(cut.at(Exit, cut.invariants)) && other.atExit;
  }
  return substitute(site.reach[Entry], meanings);
}

std::vector<Term> guessFrame(const Invariants &known, const Vocabulary &vocabulary) {
  const Site &site = vocabulary.site;
  std::vector<Term> frame;
  auto add = [&](Term fact) {
    if (fact && !fact.is(Op::True) && !llvm::is_contained(frame, fact))
      frame.push_back(fact);
  };
  // What was counted up since a fact was learnt can be counted down again.
  TermMap<Term> earlier;
  for (const LoopVariable &variable : site.variables)
    if (Term start = variable.start; !variable.modified && start.is(Op::Add) &&
                                     start[0].is(Op::Symbol) && start[1].is(Op::Numeral) &&
                                     start[0] != variable.initial)
      earlier[start[0].key()] = variable.now - start[1];
  auto here = [&](Term term) { return vocabulary.generalize(substitute(term, earlier)); };
  for (Term fact : conjuncts(pathTo(site, known))) {
    add(here(fact));
    // The counter of an earlier sweep may be gone, where its bound is still at hand.
    std::vector<Term> lost = freeSymbols(fact);
    llvm::erase_if(lost,
                   [&](Term symbol) { return here(symbol) && !vocabulary.changes(here(symbol)); });
    if (lost.size() == 1 && lost[0].isInteger() && !fact->isArithmetic())
      for (const LoopVariable &bound : site.variables)
        if (!bound.modified && bound.start.isInteger())
          add(here(substitute(fact, {{lost[0].key(), bound.start}})));
  }

  auto isInitial = [&](Term symbol) {
    return llvm::any_of(site.variables,
                        [&](const LoopVariable &it) { return it.initial == symbol; });
  };
  for (const LoopVariable &variable : site.variables) {
    if (variable.modified || site.program[variable.variable].role == core::Role::Ghost)
      continue;
    Term start = variable.start;
    for (const LoopVariable &other : site.variables)
      if (&other < &variable && !other.modified && other.start == start && start.is(Op::Symbol))
        add(equal(variable.now, other.now));
    std::vector<Term> operands = start->operands();
    for (Term &operand : operands)
      operand = here(operand);
    if (!start.is(Op::Symbol) && !start.is(Op::Forall) && !llvm::is_contained(operands, Term()))
      add(equal(variable.now, rebuild(start, operands)));
    if (llvm::all_of(freeSymbols(start), isInitial))
      add(equal(variable.now, start));
  }
  return frame;
}

} // namespace imp::verify
