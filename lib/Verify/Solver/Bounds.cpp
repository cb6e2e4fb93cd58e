#include "Solver/Bounds.h"

#include "Logic/Function.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

using analysis::Wide;

/// Each round carries a bound up the terms and down again. Narrowing need not converge.
constexpr int rounds = 4;

constexpr Interval no = Interval::only(0);
constexpr Interval yes = Interval::only(1);
constexpr Interval maybe = {0, 1};

Integer toInteger(Wide value) {
  return (Integer(static_cast<int64_t>(value >> 64)) << 64) + static_cast<uint64_t>(value);
}

Wide saturate(const Integer &value) {
  if (mpz_sizeinbase(value.get_mpz_t(), 2) > 126)
    return sgn(value) * Interval::far;
  Integer size = abs(value);
  return sgn(value) * (Wide{Integer(size >> 64).get_ui()} << 64 | size.get_ui());
}

/// Outside its domain a function may have any value.
Interval ofCall(Function::Kind kind, Interval a, Interval b) {
  bool rises = kind == Function::Kind::Power ? a.low >= 1 && b.low >= 0
                                             : kind == Function::Kind::Factorial && a.low >= 0;
  if (!rises)
    return Interval::all();
  std::vector<Integer> greatest = {toInteger(a.high), toInteger(b.high)};
  greatest.resize(kind == Function::Kind::Power ? 2 : 1);
  // At an end that is no bound the value saturates too, or else is 1 whatever that end is.
  std::optional<Integer> most = compute(kind, greatest);
  return {1, most ? saturate(*most) : Interval::far};
}

/// Where one factor lies, given the product and the other factor.
Interval factor(Interval whole, Interval other) {
  if (other.has(0))
    return whole.has(0) ? Interval::all() : hull(whole, -whole);
  Interval a = solveProduct(whole, other.low);
  Interval b = solveProduct(whole, other.high);
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

} // namespace

std::optional<Integer> lowOf(Interval interval) {
  return interval.low > -Interval::far ? std::optional(toInteger(interval.low)) : std::nullopt;
}

std::optional<Integer> highOf(Interval interval) {
  return interval.high < Interval::far ? std::optional(toInteger(interval.high)) : std::nullopt;
}

Bounds::Bounds(ArrayRef<Term> facts, ArrayRef<Term> others) {
  std::vector<Term> roots = facts;
  llvm::append_range(roots, others);
  std::vector<Term> order = subterms(roots);
  for (Term fact : facts)
    narrow(fact, yes);
  // An empty interval would mislead the arithmetic, so stop at the first.
  for (int round = 0; round < rounds; ++round) {
    for (Term term : order)
      if (!contradictory)
        narrow(term, fromOperands(term));
    for (Term term : llvm::reverse(order))
      if (!contradictory)
        toOperands(term);
  }
}

void Bounds::narrow(Term term, Interval interval) {
  Interval narrower = meet(of(term), interval);
  intervals[term.key()] = narrower;
  contradictory |= narrower.isEmpty();
}

Interval Bounds::fromOperands(Term term) const {
  Interval a = term->arity > 0 ? of(term[0]) : Interval::all();
  Interval b = term->arity > 1 ? of(term[1]) : Interval::all();
  switch (term->op) {
  case Op::Numeral:
    return Interval::only(saturate(*term->value));
  case Op::Symbol:
  case Op::Filled:
  case Op::Store:
  case Op::Select:
    return term->isFormula ? maybe : Interval::all();
  case Op::Apply:
    return term->isFormula ? maybe : ofCall(term->function->kind, a, b);
  case Op::Add:
    return a + b;
  case Op::Mul:
    return term[0] == term[1] ? square(a) : a * b;
  case Op::Quot:
  case Op::Rem:
    // With a zero divisor the term may be any integer.
    return b.has(0) ? Interval::all()
                    : apply(term.is(Op::Quot) ? ArithmeticOp::Div : ArithmeticOp::Mod, a, b,
                            term->divMode);
  case Op::Wrap:
    return a.within(Interval::words()) ? a : Interval::words();
  case Op::Ite:
    return a == yes ? b : a == no ? of(term[2]) : hull(b, of(term[2]));
  case Op::True:
    return yes;
  case Op::False:
    return no;
  case Op::Leq:
    return (a - b).low > 0 ? no : (a - b).high <= 0 ? yes : maybe;
  case Op::Eq:
    return !(a - b).has(0) ? no : a - b == Interval::only(0) ? yes : maybe;
  case Op::Not:
    return yes - a;
  case Op::And:
    return {std::min(a.low, b.low), std::min(a.high, b.high)};
  case Op::Or:
    return {std::max(a.low, b.low), std::max(a.high, b.high)};
  case Op::Forall:
    break;
  }
  return maybe;
}

void Bounds::toOperands(Term term) {
  if (term->arity == 0)
    return;
  Interval whole = of(term);
  Interval a = of(term[0]);
  Interval b = term->arity > 1 ? of(term[1]) : Interval::all();
  auto both = [&](Interval first, Interval second) {
    narrow(term[0], first);
    narrow(term[1], second);
  };
  if (term.is(Op::Add)) {
    both(whole - b, whole - a);
  } else if (term.is(Op::Mul)) {
    both(factor(whole, b), factor(whole, a));
    if (term[0] == term[1])
      narrow(term[0], analysis::solveSquare(whole.high));
  } else if (term.is(Op::Not)) {
    narrow(term[0], yes - whole);
  } else if ((term.is(Op::And) && whole == yes) || (term.is(Op::Or) && whole == no)) {
    both(whole, whole);
  } else if (term.is(Op::Eq) && whole == yes) {
    both(b, a);
  } else if (term.is(Op::Leq) && whole != maybe) {
    Interval difference = whole == yes ? Interval::atMost(0) : Interval::atLeast(1);
    both(b + difference, a - difference);
  }
}

} // namespace imp::verify
