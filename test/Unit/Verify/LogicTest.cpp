// Rewriting and solving formulas must keep their models.
#include "Seeds.h"

#include "Solver/Passes.h"
#include "Solver/Solver.h"

#include <gtest/gtest.h>

namespace imp::test {
namespace {

using namespace verify;

/// Makes formulas that are true in a model chosen first, so that none may be called impossible.
class TrueFormulas {
public:
  TrueFormulas(uint64_t seed, uint64_t stream)
      : random(seed, stream), mode(static_cast<DivMode>(random.below(3))) {
    for (int i = 0; i < 3; ++i)
      model[symbols.emplace_back(terms.symbol("x")).key()] = random.between(-4, 6);
  }

  Term conjunction() {
    Term all = terms.truth(true);
    for (int i = 0; i < 7; ++i)
      all = all && literal();
    // Bounds that pin a value down, without saying so, put every lemma to work.
    for (Term symbol : symbols)
      if (Term value = terms.numeral(model[symbol.key()]); random.percent(70))
        all = all && symbol <= value + random.between(0, 1) && symbol >= value;
    return all;
  }

  bool isFalse(Term formula) const { return Evaluator(formula).valueIn(model) == 0; }

  /// Comparisons of remainders and quotients by one divisor, with equations to rewrite them by.
  Term divisions() {
    Term d = term(random.below(2));
    auto division = [&] {
      Term a = random.percent(50) ? term(random.below(2)) : rem(term(0), d, mode) * term(0);
      a = random.percent(50) ? a : a + term(0) * d;
      return random.percent(70) ? rem(a, d, mode) : quot(a, d, mode);
    };
    Term all = terms.truth(true);
    for (int i = 0; i < 8; ++i)
      all = all && asItIs(equal(i < 2 ? term(1) : division(), i % 2 ? term(0) : division()));
    return all;
  }

private:
  /// The atom or its negation, whichever is true.
  Term asItIs(Term atom) {
    std::optional<Integer> truth = Evaluator(atom).valueIn(model);
    return !truth ? terms.truth(true) : *truth == 1 ? atom : negation(atom);
  }

  Term term(unsigned depth) {
    if (depth == 0)
      return random.percent(80) ? symbols[random.below(symbols.size())]
                                : terms.numeral(random.between(-3, 4));
    Term a = term(depth - 1);
    Term b = term(random.below(depth));
    switch (random.weighted({3, 2, 5, 1, 2, 1, 1})) {
    case 0:
      return a + b;
    case 1:
      return a - b;
    case 2:
      return a * b;
    case 3:
      return quot(a, b, mode);
    case 4:
      return rem(a, b, mode);
    case 5:
      return ite(a <= b, a, term(depth - 1));
    default:
      return wrap(a + Integer(wordLimit() - 2));
    }
  }

  Term literal() {
    Term a = term(1 + random.below(2));
    std::optional<Integer> value = Evaluator(a).valueIn(model);
    if (!value)
      return terms.truth(true);
    Term b = random.percent(50) ? terms.numeral(*value) : term(1);
    return asItIs(random.percent(50) ? equal(a, b) : a <= b);
  }

  difftest::Random random;
  DivMode mode;
  Terms terms;
  std::vector<Term> symbols;
  Model model;
};

TEST(Solver, NeverRulesOutAModel) {
  static uint64_t seed = 0;
  ++seed;
  Deadline deadline(3600);
  Solver solver(deadline);
  unsigned found = 0;
  for (uint64_t stream = 0; stream < 40; ++stream) {
    TrueFormulas formulas(seed, stream);
    Term formula = formulas.conjunction();
    Reply answer = solver.check(formula, 0.5);
    ASSERT_NE(answer.outcome, Outcome::Unsat) << "seed " << seed << ", formula " << stream;
    found += answer.outcome == Outcome::Sat;
  }
  EXPECT_GT(found, 25U);
}

TEST(Solver, StatesOnlyTrueCongruences) {
  static uint64_t seed = 0;
  ++seed;
  size_t lemmas = 0;
  for (uint64_t stream = 0; stream < 600; ++stream) {
    TrueFormulas formulas(seed, stream);
    Query query(formulas.divisions());
    addCongruenceLemmas(query);
    lemmas += query.roots.size() - 1;
    ASSERT_FALSE(formulas.isFalse(query.whole())) << "seed " << seed << ", formula " << stream;
  }
  EXPECT_GT(lemmas, 600U);
}

TEST(Substitution, LeavesAQuantifierInsideItsOwnCopyAlone) {
  Terms terms;
  Term k = terms.symbol("k", Sort::BoundInt);
  Term x = terms.symbol("x");
  Term all = forall(k, k <= x);
  Term value = ite(all, terms.numeral(1), terms.numeral(2));
  Term nested = substitute(all, {{x.key(), value}});
  Term zero = terms.numeral(0);
  EXPECT_EQ(substitute(nested[1], {{k.key(), zero}}), zero <= value);
}

} // namespace
} // namespace imp::test
