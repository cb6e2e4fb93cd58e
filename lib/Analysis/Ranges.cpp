#include "imp/Analysis/Ranges.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::native {

void Facts::assign(uint32_t local, Interval range) {
  ranges[local] = range;
  llvm::erase_if(orders,
                 [&](Order order) { return order.greater == local || order.lesser == local; });
}

void Facts::narrow(uint32_t local, Interval range) {
  ranges[local] = meet(ranges[local], range);
  isReachable &= !ranges[local].isEmpty();
}

void Facts::join(const Facts &other) {
  if (!isReachable)
    *this = other;
  if (!other.isReachable)
    return;
  for (size_t i = 0; i < ranges.size(); ++i)
    ranges[i] = hull(ranges[i], other.ranges[i]);
  llvm::erase_if(orders, [&](Order mine) {
    return llvm::none_of(other.orders, [&](Order theirs) {
      return theirs.greater == mine.greater && theirs.lesser == mine.lesser &&
             theirs.gap >= mine.gap;
    });
  });
}

namespace {

bool isVariable(const Term &term) { return term.kind == Term::Kind::Variable; }

bool isSquare(const Terms &terms, const Term &term) {
  return term.is(Operator::Mul) && isVariable(terms[term.left]) && isVariable(terms[term.right]) &&
         terms[term.left].variable == terms[term.right].variable;
}

/// The variable x, if `term` is `-x` or `-1 * x`, as courses without subtraction write it.
const Term *negatedVariable(const Terms &terms, const Term &term) {
  const Term *operand = nullptr;
  auto isMinusOne = [&](uint32_t factor) {
    return term.is(Operator::Mul) && terms[factor].range == Interval::only(-1);
  };
  if (term.kind == Term::Kind::Negate || isMinusOne(term.right))
    operand = &terms[term.left];
  else if (isMinusOne(term.left))
    operand = &terms[term.right];
  return operand && isVariable(*operand) && !term.mayOverflow ? operand : nullptr;
}

/// What the known orders say of a difference of two variables.
Interval orderedDifference(const Terms &terms, const Term &term, const Facts &facts) {
  Interval range{-Interval::far, Interval::far};
  const Term &from = terms[term.left];
  const Term *taken = term.is(Operator::Sub)   ? &terms[term.right]
                      : term.is(Operator::Add) ? negatedVariable(terms, terms[term.right])
                                               : nullptr;
  if (!isVariable(from) || !taken || !isVariable(*taken))
    return range;
  for (Facts::Order order : facts.orders) {
    if (order.greater == from.local && order.lesser == taken->local)
      range = meet(range, Interval::atLeast(order.gap));
    if (order.greater == taken->local && order.lesser == from.local)
      range = meet(range, Interval::atMost(-order.gap));
  }
  return range;
}

/// `x * c / n` with 0 <= x <= n scales c down, as in fixed-point code.
Interval scaledRange(const Terms &terms, const Term &term, const Facts &facts, IntMode mode) {
  const Term &product = terms[term.left];
  const Term &whole = terms[term.right];
  if (term.is(Operator::Div) && product.is(Operator::Mul) && isVariable(whole) &&
      (!product.mayOverflow || mode != IntMode::Wrap))
    for (auto [part, scale] :
         {std::pair(product.left, product.right), {product.right, product.left}})
      for (Facts::Order order : facts.orders)
        if (isVariable(terms[part]) && terms[part].range.low >= 0 && order.greater == whole.local &&
            order.lesser == terms[part].local)
          return hull(terms[scale].range, Interval::only(0));
  return {-Interval::far, Interval::far};
}

/// The true range of a product of words, or of a short sum of such; lists the terms involved.
Interval wideRange(const Terms &terms, uint32_t index, llvm::SmallVectorImpl<uint32_t> &involved) {
  constexpr size_t mostInvolved = 6;
  const Term &term = terms[index];
  if (term.kind != Term::Kind::Binary || term.divides() || involved.size() >= mostInvolved)
    return term.range;
  involved.push_back(index);
  if (term.is(Operator::Mul))
    return isSquare(terms, term) ? square(terms[term.left].range)
                                 : terms[term.left].range * terms[term.right].range;
  Interval left = wideRange(terms, term.left, involved);
  Interval right = wideRange(terms, term.right, involved);
  // Past this, a sum might not fit 128 bits, or its bound might be a saturated one.
  Interval safe{-Interval::far + 1, Interval::far - 1};
  return left.within(safe) && right.within(safe) ? apply(term.op, left, right, DivMode::Trunc)
                                                 : Interval{-Interval::far, Interval::far};
}

/// Gives `a * b % m` and its like a double word, where the product may overflow. The result is
/// the dividend's range. It is the wide one wherever there is a product, since another pass may
/// choose otherwise.
Interval widenDividend(Terms &terms, Term &division) {
  llvm::SmallVector<uint32_t, 8> involved;
  Interval range = wideRange(terms, division.left, involved);
  auto products = llvm::make_filter_range(
      involved, [&](uint32_t index) { return terms[index].is(Operator::Mul); });
  if (products.empty())
    return terms[division.left].range;
  // Two words give at most 2^126, which is the one saturated bound that is also exact.
  bool fits = involved.size() == 1 || range.within({-Interval::far + 1, Interval::far - 1});
  if (fits && llvm::any_of(products, [&](uint32_t index) { return terms[index].mayOverflow; })) {
    for (uint32_t index : involved)
      terms[index].isWide = true;
    division.wideDividend = range;
  }
  return range;
}

/// `facts` is null where nothing is known but `variables`.
Interval trueRange(Terms &terms, Term &term, const Facts *facts, Interval variables,
                   const Meaning &meaning) {
  switch (term.kind) {
  case Term::Kind::Word:
    return Interval::only(term.word);
  case Term::Kind::Variable:
    return facts ? facts->ranges[term.local] : variables;
  case Term::Kind::Large:
  case Term::Kind::Read:
    return Interval::words();
  case Term::Kind::Negate:
    return -terms[term.left].range;
  case Term::Kind::Binary:
    break;
  }
  if (isSquare(terms, term))
    return square(terms[term.left].range);
  Interval left = facts && term.divides() && meaning.intMode == IntMode::Exact
                      ? widenDividend(terms, term)
                      : terms[term.left].range;
  Interval range = apply(term.op, left, terms[term.right].range, meaning.divMode);
  if (!facts)
    return range;
  return meet(meet(range, orderedDifference(terms, term, *facts)),
              scaledRange(terms, term, *facts, meaning.intMode));
}

Interval analyseTerms(Terms &terms, const Facts *facts, Interval variables,
                      const Meaning &meaning) {
  for (Term &term : terms) {
    term.isWide = false;
    term.wideDividend.reset();
    Interval range = trueRange(terms, term, facts, variables, meaning);
    term.mayOverflow = !range.within(Interval::words());
    bool wraps = term.mayOverflow && meaning.intMode == IntMode::Wrap;
    term.range = wraps ? Interval::words() : meet(range, Interval::words());
    // A multiple of 3 that fits a word leaves room to add 1.
    for (uint32_t factor : {term.left, term.right})
      if (Interval by = terms[factor].range;
          term.is(Operator::Mul) && !wraps && by.isConstant() && by.low != 0)
        term.range = meet(term.range, solveProduct(Interval::words(), by.low) * by);
    // It never has a value. Later terms still need a range to work from.
    if (term.range.isEmpty()) {
      term.mayOverflow = true;
      term.range = Interval::words();
    }
  }
  return terms.back().range;
}

/// Learns from the knowledge that a term's value lies in `range`.
void require(const Terms &terms, uint32_t index, Interval range, Facts &facts, IntMode mode) {
  const Term &term = terms[index];
  range = meet(range, term.range);
  if (range.isEmpty())
    facts.isReachable = false;
  if (!facts.isReachable || (term.mayOverflow && mode == IntMode::Wrap))
    return;
  auto pass = [&](uint32_t operand, Interval wanted) {
    require(terms, operand, wanted, facts, mode);
  };
  Interval left = terms[term.left].range;
  Interval right = terms[term.right].range;
  if (isVariable(term)) {
    facts.narrow(term.local, range);
  } else if (term.kind == Term::Kind::Negate) {
    pass(term.left, -range);
  } else if (term.is(Operator::Add)) {
    pass(term.left, range - right);
    pass(term.right, range - left);
  } else if (term.is(Operator::Sub)) {
    pass(term.left, range + right);
    pass(term.right, left - range);
  } else if (isSquare(terms, term)) {
    pass(term.left, solveSquare(range.high));
  } else if (term.is(Operator::Mul)) {
    auto bound = [&](uint32_t operand, Interval factor) {
      if (factor.isConstant() && factor.low != 0)
        pass(operand, solveProduct(range, factor.low));
      else if (factor.low > 0)
        pass(operand, solveProduct(hull(range, Interval::only(0)), factor.low));
    };
    bound(term.left, right);
    bound(term.right, left);
  }
}

Interval without(Interval range, Interval other) {
  if (!other.isConstant())
    return range;
  return {range.low + (range.low == other.low), range.high - (range.high == other.low)};
}

/// Learns from `left op right`.
void assume(Operator op, const Terms &left, const Terms &right, Facts &facts, IntMode mode) {
  if (op == Operator::Greater || op == Operator::Geq)
    return assume(op == Operator::Greater ? Operator::Less : Operator::Leq, right, left, facts,
                  mode);
  Interval a = left.back().range;
  Interval b = right.back().range;
  int gap = op == Operator::Less;
  bool isOrder = op == Operator::Less || op == Operator::Leq;
  require(left, left.size() - 1,
          isOrder              ? Interval::atMost(b.high - gap)
          : op == Operator::Eq ? b
                               : without(a, b),
          facts, mode);
  require(right, right.size() - 1,
          isOrder              ? Interval::atLeast(a.low + gap)
          : op == Operator::Eq ? a
                               : without(b, a),
          facts, mode);
  constexpr size_t mostOrders = 16;
  if (isOrder && isVariable(left.back()) && isVariable(right.back()) &&
      facts.orders.size() < mostOrders)
    facts.orders.push_back({right.back().local, left.back().local, gap});
}

/// For a part that never runs: code is made for it all the same, so it needs some facts.
void analyseUnreached(Condition &condition, const Meaning &meaning) {
  forEachTerms(condition, [&](Terms &terms) { analyseAlone(terms, Interval::words(), meaning); });
}

} // namespace

Interval analyse(Terms &terms, const Facts &facts, const Meaning &meaning) {
  return analyseTerms(terms, &facts, {}, meaning);
}

void analyseAlone(Terms &terms, Interval variables, const Meaning &meaning) {
  analyseTerms(terms, nullptr, variables, meaning);
}

Outcomes analyse(Condition &condition, const Facts &facts, const Meaning &meaning) {
  Outcomes outcomes{facts, facts};
  if (!facts.isReachable) {
    analyseUnreached(condition, meaning);
  } else if (condition.kind == Condition::Kind::Constant) {
    (condition.truth ? outcomes.whenFalse : outcomes.whenTrue).isReachable = false;
  } else if (condition.kind == Condition::Kind::Compare) {
    analyse(condition.left, facts, meaning);
    analyse(condition.right, facts, meaning);
    assume(condition.op, condition.left, condition.right, outcomes.whenTrue, meaning.intMode);
    assume(negated(condition.op), condition.left, condition.right, outcomes.whenFalse,
           meaning.intMode);
  } else if (condition.kind == Condition::Kind::Same) {
    for (Condition &part : condition.parts)
      analyse(part, facts, meaning);
  } else {
    bool isAll = condition.kind == Condition::Kind::All;
    Facts &undecided = isAll ? outcomes.whenTrue : outcomes.whenFalse;
    Facts &decided = isAll ? outcomes.whenFalse : outcomes.whenTrue;
    decided.isReachable = false;
    for (Condition &part : condition.parts) {
      // An eager part runs whatever the earlier ones gave, so it may not rely on them.
      Outcomes next = analyse(part, condition.isEager ? facts : undecided, meaning);
      decided.join(isAll ? next.whenFalse : next.whenTrue);
      const Facts &onward = isAll ? next.whenTrue : next.whenFalse;
      undecided.isReachable &= onward.isReachable;
      undecided.orders = onward.orders;
      for (size_t i = 0; undecided.isReachable && i < onward.ranges.size(); ++i)
        undecided.narrow(i, onward.ranges[i]);
    }
  }
  return outcomes;
}

} // namespace imp::native
