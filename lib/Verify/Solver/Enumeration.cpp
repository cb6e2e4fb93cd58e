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

struct Range {
  std::optional<Integer> low, high;

  bool isFinite() const { return low && high; }
  Integer count() const { return *high - *low + 1; }
};

/// Intervals saturate, so a few values near a huge numeral show only in the facts that state them.
Range rangeOf(Term symbol, const Bounds &bounds, ArrayRef<Term> facts) {
  Range range{lowOf(bounds.of(symbol)), highOf(bounds.of(symbol))};
  for (Term fact : facts) {
    bool isNegated = fact.is(Op::Not);
    Term atom = isNegated ? fact[0] : fact;
    if (!atom.is(Op::Leq) && !fact.is(Op::Eq))
      continue;
    bool isLeft = atom[0] == symbol;
    if (atom[!isLeft] != symbol || !atom[isLeft].is(Op::Numeral))
      continue;
    const Integer &end = *atom[isLeft]->value;
    if (Integer high = end - isNegated; atom.is(Op::Eq) || isLeft != isNegated)
      range.high = std::min(range.high.value_or(high), high);
    if (Integer low = end + isNegated; atom.is(Op::Eq) || isLeft == isNegated)
      range.low = std::max(range.low.value_or(low), low);
  }
  return range;
}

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
    std::vector<Term> facts = conjuncts(formula);
    Term narrowest;
    Range best;
    for (Term symbol : symbols)
      if (Range range = rangeOf(symbol, bounds, facts);
          !narrowest || (range.isFinite() && (!best.isFinite() || range.count() < best.count())))
        std::tie(narrowest, best) = std::pair(symbol, range);
    return split(formula, narrowest, best, model, tries);
  }

private:
  Outcome split(Term formula, Term symbol, const Range &range, Model &model, unsigned tries) {
    Terms &terms = *formula->store;
    const auto &[low, high] = range;
    bool exhaustive = range.isFinite() && range.count() <= maxValues;
    Integer count = exhaustive ? range.count() : Integer(tries);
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
