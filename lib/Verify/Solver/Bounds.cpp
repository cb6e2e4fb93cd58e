#include "Solver/Bounds.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

using End = std::optional<Integer>;

Interval point(const Integer &value) { return {value, value}; }
bool isPoint(const Interval &a) { return a.isFinite() && *a.low == *a.high; }
bool atLeast(const Interval &a, int bound) { return a.low && *a.low >= bound; }
bool atMost(const Interval &a, int bound) { return a.high && *a.high <= bound; }
bool isBelow(const Interval &a, const Interval &b) { return a.high && b.low && *a.high < *b.low; }

End plus(const End &a, const End &b) { return a && b ? End(*a + *b) : End(); }
End minus(const End &a) { return a ? End(-*a) : End(); }
Interval sum(const Interval &a, const Interval &b) {
  return {plus(a.low, b.low), plus(a.high, b.high)};
}
Interval opposite(const Interval &a) { return {minus(a.high), minus(a.low)}; }

Interval hull(const Interval &a, const Interval &b) {
  return {a.low && b.low ? std::min(a.low, b.low) : End(),
          a.high && b.high ? std::max(a.high, b.high) : End()};
}

End magnitude(const Interval &a) { return hull(a, opposite(a)).high; }
Interval within(const End &magnitude) { return {minus(magnitude), magnitude}; }

End times(const End &a, const End &b) {
  return a && b && canMultiply(*a, *b) ? End(*a * *b) : End();
}

Interval product(const Interval &a, const Interval &b) {
  if (!atLeast(a, 0) && atMost(a, 0))
    return opposite(product(opposite(a), b));
  if (!atLeast(a, 0))
    return atLeast(b, 0) || atMost(b, 0) ? product(b, a)
                                         : within(times(magnitude(a), magnitude(b)));
  return {times(atLeast(b, 0) ? a.low : a.high, b.low),
          times(atMost(b, 0) ? a.low : a.high, b.high)};
}

/// Where one factor lies, given the product and the other factor.
Interval factor(const Interval &whole, const Interval &other) {
  if (atMost(other, -1))
    return opposite(factor(whole, opposite(other)));
  if (!atLeast(other, 1))
    return atLeast(whole, 1) || atMost(whole, -1) ? within(magnitude(whole)) : Interval();
  auto most = [&](const End &end) -> End {
    if (!end || (*end < 0 && !other.high))
      return end ? End(-1) : End();
    return quotientOf(*end, *end >= 0 ? *other.low : *other.high, DivMode::Floor);
  };
  return {minus(most(minus(whole.low))), most(whole.high)};
}

Interval ofDivision(Term term, const Interval &a, const Interval &b) {
  if (!atLeast(b, 1))
    return {};
  if (term.is(Op::Rem)) {
    End most = plus(b.high, Integer(-1));
    return atLeast(a, 0) || term->divMode != DivMode::Trunc ? Interval{0, most} : within(most);
  }
  if (!isPoint(b))
    return hull(a, point(0));
  auto divided = [&](const End &end) {
    return end ? End(quotientOf(*end, *b.low, term->divMode)) : End();
  };
  return {divided(a.low), divided(a.high)};
}

} // namespace

Bounds::Bounds(ArrayRef<Term> facts, ArrayRef<Term> others) {
  std::vector<Term> roots = facts;
  llvm::append_range(roots, others);
  std::vector<Term> order = subterms(roots);
  for (Term fact : facts)
    narrow(fact, point(1));
  // An empty interval would mislead the arithmetic, so stop at the first.
  for (int round = 0; round < 4; ++round) {
    for (Term term : order)
      if (!contradictory)
        narrow(term, fromOperands(term));
    for (Term term : llvm::reverse(order))
      if (!contradictory)
        toOperands(term);
  }
}

void Bounds::narrow(Term term, const Interval &interval) {
  Interval &known = intervals[term.key()];
  known.low = std::max(known.low, interval.low);
  if (interval.high && (!known.high || *interval.high < *known.high))
    known.high = interval.high;
  contradictory |= known.isEmpty();
}

Interval Bounds::fromOperands(Term term) const {
  Interval a = term->arity > 0 ? of(term[0]) : Interval();
  Interval b = term->arity > 1 ? of(term[1]) : Interval();
  Interval either{0, 1};
  switch (term->op) {
  case Op::Numeral:
    return point(*term->value);
  case Op::Symbol:
    return term->isFormula ? either : Interval();
  case Op::Add:
    return sum(a, b);
  case Op::Mul: {
    Interval result = product(a, b);
    if (term[0] == term[1])
      result.low = std::max(result.low, End(0));
    return result;
  }
  case Op::Quot:
  case Op::Rem:
    return ofDivision(term, a, b);
  case Op::Wrap:
    return a.isFinite() && *a.low >= -wordLimit() && *a.high < wordLimit()
               ? a
               : Interval{-wordLimit(), wordLimit() - 1};
  case Op::Ite:
    return atLeast(a, 1) ? b : atMost(a, 0) ? of(term[2]) : hull(b, of(term[2]));
  case Op::True:
  case Op::False:
    return point(term.is(Op::True));
  case Op::Leq:
    return isBelow(b, a) ? point(0) : isBelow(a, sum(b, point(1))) ? point(1) : either;
  case Op::Eq:
    return isBelow(a, b) || isBelow(b, a) ? point(0) : isPoint(a) && isPoint(b) ? point(1) : either;
  case Op::Not:
    return sum(point(1), opposite(a));
  case Op::And:
    return {std::min(a.low, b.low), std::min(a.high, b.high)};
  case Op::Or:
    return {std::max(a.low, b.low), std::max(a.high, b.high)};
  case Op::Forall:
    break;
  }
  return either;
}

void Bounds::toOperands(Term term) {
  if (term->arity == 0)
    return;
  Interval whole = of(term);
  Interval a = of(term[0]);
  Interval b = term->arity > 1 ? of(term[1]) : Interval();
  auto both = [&](const Interval &first, const Interval &second) {
    narrow(term[0], first);
    narrow(term[1], second);
  };
  bool holds = atLeast(whole, 1);
  bool fails = atMost(whole, 0);
  if (term.is(Op::Add)) {
    both(sum(whole, opposite(b)), sum(whole, opposite(a)));
  } else if (term.is(Op::Mul)) {
    both(factor(whole, b), factor(whole, a));
    if (term[0] == term[1] && whole.high && *whole.high >= 0)
      narrow(term[0], within(Integer(sqrt(*whole.high))));
  } else if (term.is(Op::Not)) {
    narrow(term[0], sum(point(1), opposite(whole)));
  } else if ((term.is(Op::And) && holds) || (term.is(Op::Or) && fails)) {
    both(whole, whole);
  } else if (term.is(Op::Eq) && holds) {
    both(b, a);
  } else if (term.is(Op::Leq) && holds) {
    both({End(), b.high}, {a.low, End()});
  } else if (term.is(Op::Leq) && fails) {
    both({plus(b.low, Integer(1)), End()}, {End(), plus(a.high, Integer(-1))});
  }
}

} // namespace imp::verify
