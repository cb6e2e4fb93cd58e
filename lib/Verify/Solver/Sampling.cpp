// Looking for a model by evaluation. The solver sees only a few facts about each function and each
// quantifier, so its own models are often none.
#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

#include <random>

namespace imp::verify {

/// Subterms to evaluate in all, which takes some hundredths of a second.
static constexpr size_t work = 400000;
static constexpr size_t maxTries = 4000;
/// Enough for a short sweep to go wrong, and few enough that a chance order is often sorted.
static constexpr int maxValue = 7;

Outcome solveBySampling(Term formula, Model &model) {
  formula = skolemize(formula, [](Term variable) { return variable->store->symbol("witness"); });
  std::vector<Term> symbols = freeSymbols(formula);
  // An equation would seldom hold by chance.
  std::vector<std::pair<Term, Evaluator>> solved;
  for (Term fact : conjuncts(formula))
    for (size_t side : {0, 1})
      if (fact.is(Op::Eq) && fact[side].is(Op::Symbol) && fact[side]->rank == 0 &&
          llvm::none_of(solved, [&](const auto &it) { return it.first == fact[side]; })) {
        solved.emplace_back(fact[side], Evaluator(fact[1 - side]));
        break;
      }

  std::mt19937 random{1}; // NOLINT(bugprone-random-generator-seed): verdicts must repeat.
  Evaluator evaluator(formula);
  size_t tries = std::min(maxTries, work / subterms(formula).size());
  for (size_t i = 0; i < tries; ++i) {
    // The smallest values come first.
    int spread = 2 + static_cast<int>(i * maxValue / tries);
    auto draw = [&] { return static_cast<int>(random() % spread) - (i % 3 == 2 ? spread / 2 : 0); };
    Model guess;
    for (Term symbol : symbols) {
      if (symbol->rank == 0)
        guess[symbol.key()] = symbol->isFormula ? static_cast<int>(random() % 2) : draw();
      for (int count = 0; count < spread * symbol->rank; ++count) {
        std::vector<Integer> place(symbol->rank);
        std::ranges::generate(place, draw);
        if (int value = draw(); value != 0)
          guess.arrays[symbol.key()][place] = value;
      }
    }
    for (int pass = 0; pass < 2; ++pass)
      for (auto &[symbol, value] : solved)
        guess[symbol.key()] = value.valueIn(guess).value_or(0);
    if (evaluator.holdsIn(guess)) {
      model = std::move(guess);
      return Outcome::Sat;
    }
  }
  return Outcome::Unknown;
}

} // namespace imp::verify
