// What the outcome of a condition tells about its variables, by backward propagation.
#include "AbstractState.h"

namespace imp::analysis {
namespace {

using core::Condition;
using enum ArithmeticOp;

/// Learns from the knowledge that a node's value lies in `range`.
void require(const ExprFacts &expr, const NodeFacts &node, Interval range, AbstractState &state) {
  range = meet(range, node.range);
  if (range.isEmpty())
    state.isReachable = false;
  if (!state.isReachable || (node.mayOverflow && expr.wraps()))
    return;
  auto pass = [&](const NodeFacts &operand, Interval wanted) {
    require(expr, operand, wanted, state);
  };
  if (isVariable(node)) {
    state.narrow(node->variable, range);
  } else if (node->kind == Node::Kind::Negate) {
    pass(node.operand(), -range);
  } else if (node->is(Add)) {
    pass(node.left(), range - node.right().range);
    pass(node.right(), range - node.left().range);
  } else if (node->is(Sub)) {
    pass(node.left(), range + node.right().range);
    pass(node.right(), node.left().range - range);
  } else if (isSquare(node)) {
    pass(node.left(), solveSquare(range.high));
  } else if (node->is(Mul)) {
    auto bound = [&](const NodeFacts &operand, Interval factor) {
      if (factor.isConstant() && factor.low != 0)
        pass(operand, solveProduct(range, factor.low));
      else if (factor.low > 0)
        pass(operand, solveProduct(hull(range, Interval::only(0)), factor.low));
    };
    bound(node.left(), node.right().range);
    bound(node.right(), node.left().range);
  }
}

Interval without(Interval range, Interval other) {
  if (!other.isConstant())
    return range;
  return {range.low + (range.low == other.low), range.high - (range.high == other.low)};
}

/// Learns from `left op right`.
void assume(Comparison op, const ExprFacts &left, const ExprFacts &right, AbstractState &state) {
  Interval a = left.root().range;
  Interval b = right.root().range;
  auto requireBoth = [&](Interval ofLeft, Interval ofRight) {
    require(left, left.root(), ofLeft, state);
    require(right, right.root(), ofRight, state);
  };
  auto order = [&](int gap) {
    // States are copied at each branch, and joined in quadratic time.
    constexpr size_t mostOrders = 16;
    requireBoth(Interval::atMost(b.high - gap), Interval::atLeast(a.low + gap));
    if (isVariable(left.root()) && isVariable(right.root()) && state.orders.size() < mostOrders)
      state.orders.push_back({right.root()->variable, left.root()->variable, gap});
  };
  switch (op) {
  case Comparison::Less:
    return order(1);
  case Comparison::Leq:
    return order(0);
  case Comparison::Eq:
    return requireBoth(b, a);
  case Comparison::Neq:
    return requireBoth(without(a, b), without(b, a));
  case Comparison::Geq:
    return assume(Comparison::Leq, right, left, state);
  case Comparison::Greater:
    return assume(Comparison::Less, right, left, state);
  }
}

/// Code can compare with a numeral that it cannot hold.
void analyseSide(ExprFacts &side, const AbstractState &state) {
  if (side.root()->kind == Node::Kind::Word)
    side.nodes.back().range = Interval::only(side.root()->word);
  else
    analyseExpr(side, state);
}

void analyseJunction(const Condition &condition, const AbstractState &state, LoopFacts &facts,
                     Outcomes &outcomes) {
  bool isAnd = condition.kind == Condition::Kind::And;
  AbstractState &undecided = isAnd ? outcomes.whenTrue : outcomes.whenFalse;
  AbstractState &decided = isAnd ? outcomes.whenFalse : outcomes.whenTrue;
  decided.isReachable = false;
  for (const Condition &part : condition.parts) {
    // An eager part runs whatever the earlier ones gave, so it may not rely on them.
    Outcomes next = analyseCondition(part, condition.isEager ? state : undecided, facts);
    decided.join(isAnd ? next.whenFalse : next.whenTrue);
    const AbstractState &onward = isAnd ? next.whenTrue : next.whenFalse;
    undecided.isReachable &= onward.isReachable;
    undecided.orders = onward.orders;
    for (VarId variable : onward.ranges.variables())
      if (undecided.isReachable)
        undecided.narrow(variable, onward.ranges[variable]);
  }
}

} // namespace

void learnFromIndices(const ExprFacts &expr, AbstractState &state) {
  for (const NodeFacts &node : expr.nodes)
    if (node->indexCount > 0)
      for (const Node *index : node->operands())
        require(expr, node.of(index), {0, Shape::mostElements - 1}, state);
}

Outcomes analyseCondition(const Condition &condition, const AbstractState &state,
                          LoopFacts &facts) {
  Outcomes outcomes{state, state};
  if (!state.isReachable) {
    // Code is made for it all the same, so it needs some facts.
    forEachExpr(condition, [&](const core::Expr &expr) {
      facts[expr] = analyseAlone(expr, facts.limits.values, facts.limits.values);
    });
    return outcomes;
  }
  switch (condition.kind) {
  case Condition::Kind::Constant:
    (condition.truth ? outcomes.whenFalse : outcomes.whenTrue).isReachable = false;
    break;
  case Condition::Kind::Compare: {
    ExprFacts &left = facts[condition.left];
    ExprFacts &right = facts[condition.right];
    analyseSide(left, state);
    analyseSide(right, state);
    learnFromIndices(left, outcomes.whenTrue);
    learnFromIndices(right, outcomes.whenTrue);
    outcomes.whenFalse = outcomes.whenTrue;
    assume(condition.op, left, right, outcomes.whenTrue);
    assume(negated(condition.op), left, right, outcomes.whenFalse);
    break;
  }
  case Condition::Kind::And:
  case Condition::Kind::Or:
    analyseJunction(condition, state, facts, outcomes);
    break;
  case Condition::Kind::Iff:
    for (const Condition &part : condition.parts)
      analyseCondition(part, state, facts);
    break;
  case Condition::Kind::Forall:
  case Condition::Kind::Exists:
    llvm::report_fatal_error("a quantifier is about to run");
  }
  return outcomes;
}

} // namespace imp::analysis
