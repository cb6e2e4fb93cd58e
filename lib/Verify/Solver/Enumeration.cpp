// Deciding by enumeration, which settles bounded questions that are hard for algebra.
#include "Solver/Bounds.h"
#include "Solver/Passes.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

/// How many values of an unbounded variable the outermost search tries.
constexpr unsigned blindTries = 64;
/// More values of one variable cannot be tried within a time-out.
constexpr int maxValues = 1 << 24;

class Enumerator {
public:
  Outcome solve(Term formula, Model &model, unsigned tries) {
    if (formula.is(Op::True) || formula.is(Op::False))
      return formula.is(Op::True) ? Outcome::Sat : Outcome::Unsat;
    formula = openExistentials(formula);
    std::vector<Term> symbols = freeSymbols(formula);
    if (symbols.empty())
      return solveClosed(formula, tries);
    Bounds bounds(formula, {});
    if (bounds.isContradictory())
      return Outcome::Unsat;
    Term narrowest = *std::min_element(symbols.begin(), symbols.end(), [&](Term a, Term b) {
      Interval x = bounds.of(a);
      Interval y = bounds.of(b);
      return x.isBounded() && (!y.isBounded() || x.high - x.low < y.high - y.low);
    });
    return split(formula, narrowest, bounds.of(narrowest), model, tries);
  }

private:
  Outcome split(Term formula, Term symbol, Interval range, Model &model, unsigned tries) {
    Terms &terms = *formula->store;
    std::optional<Integer> low = lowOf(range);
    std::optional<Integer> high = highOf(range);
    bool exhaustive = low && high && *high - *low < maxValues;
    Integer count = exhaustive ? Integer(*high - *low + 1) : Integer(tries);
    Outcome outcome = exhaustive ? Outcome::Unsat : Outcome::Unknown;
    for (long i = 0; i < count; ++i) {
      Integer value = low && (exhaustive || *low > -1000) ? Integer(*low + i)
                      : high && *high < 1000              ? Integer(*high - i)
                      : i % 2                             ? Integer((i + 1) / 2)
                                                          : Integer(-i / 2);
      Term constant = symbol->isFormula ? terms.truth(value != 0) : terms.numeral(value);
      Outcome inner = solve(substitute(formula, {{symbol.key(), constant}}), model,
                            exhaustive ? tries : std::max(3U, tries / 2));
      if (inner == Outcome::Sat) {
        model[symbol.key()] = value;
        return inner;
      }
      if (inner == Outcome::Unknown)
        outcome = inner;
    }
    return outcome;
  }

  static Term openExistentials(Term formula) {
    auto isExistential = [](Term part) { return part.is(Op::Not) && part[0].is(Op::Forall); };
    for (;;) {
      std::vector<Term> parts = conjuncts(formula);
      if (llvm::none_of(parts, isExistential))
        return formula;
      for (Term &part : parts)
        if (isExistential(part))
          part = negation(
              substitute(part[0][1], {{part[0][0].key(), formula->store->symbol("witness")}}));
      formula = formula->store->all(parts);
    }
  }

  /// Settles one outermost quantifier after another.
  Outcome solveClosed(Term formula, unsigned tries) {
    std::vector<Term> order = subterms(formula);
    for (Term term : llvm::reverse(order)) {
      if (!term.is(Op::Forall) || !term->isClosed())
        continue;
      Model unused;
      Outcome refuted = solve(negation(term), unused, tries);
      if (refuted != Outcome::Unknown)
        formula = substitute(formula, {{term.key(), term->store->truth(refuted != Outcome::Sat)}});
      if (!formula->hasQuantifier)
        break;
    }
    return formula.is(Op::True)    ? Outcome::Sat
           : formula.is(Op::False) ? Outcome::Unsat
                                   : Outcome::Unknown;
  }
};

} // namespace

Outcome solveByEnumeration(Term formula, Model &model) {
  return Enumerator().solve(formula, model, blindTries);
}

} // namespace imp::verify
