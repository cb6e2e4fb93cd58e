// Candidates that relate the variables of two loops which run in step.
#include "Inference/Candidates.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// In fewer samples, variables of different names are too often equal by chance.
static constexpr size_t minSamples = 20;
/// Of each kind in each loop. The monomials to fit grow with its square.
static constexpr size_t maxSymbols = 10;
/// Enough for strength reduction, which relates a sum to a product.
static constexpr FitLimits quadratic = {2, 100};

std::vector<Term> guessRelations(const Vocabulary &first, const Vocabulary &second,
                                 ArrayRef<Sample> samples) {
  std::vector<Term> relations;
  for (const LoopVariable &a : first.site.variables)
    for (const LoopVariable &b : second.site.variables) {
      if (a.isFlag != b.isFlag ||
          first.site.program[a.variable].shape != second.site.program[b.variable].shape)
        continue;
      Evaluator same(equal(a.now, b.now));
      auto agrees = [&](const Sample &sample) { return same.holdsIn(sample.values); };
      if ((a.modified || b.modified) &&
          (a.now->name == b.now->name ||
           (!a.isFlag && !a.isStream && !b.isStream && samples.size() > minSamples)) &&
          llvm::all_of(samples, agrees))
        relations.push_back(equal(a.now, b.now));
    }
  std::vector<Term> symbols;
  for (auto list : {&Vocabulary::past, &Vocabulary::steady, &Vocabulary::changing})
    for (const Vocabulary *side : {&first, &second})
      for (Term symbol : ArrayRef(side->*list).take_front(maxSymbols))
        if (!side->temporary.contains(symbol.key()) && !llvm::is_contained(symbols, symbol))
          symbols.push_back(symbol);
  llvm::append_range(
      relations,
      fitEquations(symbols, llvm::to_vector(llvm::make_pointer_range(samples)), quadratic));
  // A flag may stand for the other loop's guard.
  Term a = first.guard();
  Term b = a ? second.guard() : Term();
  if (b && equal(a, b)->degree <= 1) {
    Evaluator same(equal(a, b));
    if (llvm::all_of(samples, [&](const Sample &sample) { return same.holdsIn(sample.values); }))
      relations.push_back(equal(a, b));
  }
  return relations;
}

} // namespace imp::verify
