// The ranges of an expression's nodes, from those of its variables.
#include "AbstractState.h"

namespace imp::analysis {
namespace {

using enum ArithmeticOp;

constexpr Interval anything{-Interval::far, Interval::far};

/// The variable x, if `node` is `-x` or `-1 * x`, as courses without subtraction write it.
const NodeFacts *negatedVariable(const NodeFacts &node) {
  const NodeFacts *operand = nullptr;
  if (node->kind == Node::Kind::Negate)
    operand = &node.operand();
  else if (node->is(Mul) && node.right().range == Interval::only(-1))
    operand = &node.left();
  else if (node->is(Mul) && node.left().range == Interval::only(-1))
    operand = &node.right();
  return operand && isVariable(*operand) && !node.mayOverflow ? operand : nullptr;
}

/// What the known orders say of a difference of two variables.
Interval orderedDifference(const NodeFacts &node, const AbstractState &state) {
  Interval range = anything;
  const NodeFacts *taken = node->is(Sub)   ? &node.right()
                           : node->is(Add) ? negatedVariable(node.right())
                                           : nullptr;
  for (AbstractState::Order order :
       taken ? ArrayRef(state.orders) : ArrayRef<AbstractState::Order>()) {
    if (node.left()->reads(order.greater) && (*taken)->reads(order.lesser))
      range = meet(range, Interval::atLeast(order.gap));
    if (node.left()->reads(order.lesser) && (*taken)->reads(order.greater))
      range = meet(range, Interval::atMost(-order.gap));
  }
  return range;
}

/// `x * c / n` with 0 <= x <= n scales c down, as in fixed-point code.
Interval scaledRange(const ExprFacts &expr, const NodeFacts &node, const AbstractState &state) {
  const NodeFacts &product = node.left();
  if (!node->is(Div) || !product->is(Mul) || (product.mayOverflow && expr.wraps()))
    return anything;
  for (auto [part, scale] :
       {std::pair(&product.left(), &product.right()), {&product.right(), &product.left()}})
    for (AbstractState::Order order : state.orders)
      if ((*part)->reads(order.lesser) && part->range.low >= 0 &&
          node.right()->reads(order.greater))
        return hull(scale->range, Interval::only(0));
  return anything;
}

/// Past this, a sum might not fit 128 bits, or its bound might be a saturated one.
constexpr Interval unsaturated{-Interval::far + 1, Interval::far - 1};

/// The true range of a product of words, or of a short sum of such; lists the nodes involved.
Interval wideRange(const NodeFacts &node, llvm::SmallVectorImpl<const NodeFacts *> &involved) {
  // Each is computed a second time, in two words.
  constexpr size_t mostInvolved = 6;
  if (!(node->is(Add) || node->is(Sub) || node->is(Mul)) || involved.size() >= mostInvolved)
    return node.range;
  involved.push_back(&node);
  if (node->is(Mul))
    return isSquare(node) ? square(node.left().range) : node.left().range * node.right().range;
  Interval left = wideRange(node.left(), involved);
  Interval right = wideRange(node.right(), involved);
  if (!left.within(unsaturated) || !right.within(unsaturated))
    return anything;
  return node->is(Add) ? left + right : left - right;
}

/// Lanes of doubles reduce each term of a dividend alone, and have room for the sum of three
/// remainders.
bool suitsLanes(const ExprFacts &expr, ArrayRef<const NodeFacts *> involved) {
  auto fitsWord = [](const NodeFacts *node) {
    llvm::SmallVector<const NodeFacts *, 8> unused;
    return wideRange(*node, unused).within(Interval::words());
  };
  return expr.limit.within(Interval::signedBits(53)) &&
         llvm::count_if(involved, [](const NodeFacts *node) { return !(*node)->is(Mul); }) <= 2 &&
         (expr.expr->isExact() || llvm::all_of(involved, fitsWord));
}

/// Gives `a * b % m` and its like a double word, where the product may overflow. The result is
/// the dividend's range. It is the wide one wherever there is a product, since a later pass over
/// the loop may choose otherwise.
Interval widenDividend(ExprFacts &expr, NodeFacts &division) {
  llvm::SmallVector<const NodeFacts *, 8> involved;
  Interval range = wideRange(division.left(), involved);
  auto products =
      llvm::make_filter_range(involved, [](const NodeFacts *node) { return (*node)->is(Mul); });
  if (products.empty())
    return division.left().range;
  // Two words give at most 2^126, which is the one saturated bound that is also exact.
  bool fits = involved.size() == 1 || range.within(unsaturated);
  if (!expr.isOnWords())
    fits = expr.limit == Interval::doubleWords() || suitsLanes(expr, involved);
  if (fits && llvm::any_of(products, [](const NodeFacts *node) { return node->mayOverflow; })) {
    for (const NodeFacts *node : involved)
      expr.nodes[node - expr.nodes.data()].isWide = true;
    division.wideDividend = range;
  }
  return range;
}

Interval binaryRange(ExprFacts &expr, NodeFacts &node, const AbstractState *state) {
  if (isSquare(node))
    return square(node.left().range);
  bool mayWiden = state && node->divides() && (expr.expr->isExact() || !expr.isOnWords());
  Interval left = mayWiden ? widenDividend(expr, node) : node.left().range;
  Interval range = apply(node->op, left, node.right().range, expr.expr->divMode);
  if (!state)
    return range;
  return meet(meet(range, orderedDifference(node, *state)), scaledRange(expr, node, *state));
}

/// For a number that fits.
Wide toWide(const Integer &number) {
  Wide magnitude =
      Wide{mpz_getlimbn(number.get_mpz_t(), 1)} << 64 | mpz_getlimbn(number.get_mpz_t(), 0);
  return number < 0 ? -magnitude : magnitude;
}

/// `state` is null where nothing is known but `variables`.
Interval trueRange(ExprFacts &expr, NodeFacts &node, const AbstractState *state,
                   Interval variables) {
  switch (node->kind) {
  case Node::Kind::Word:
    return Interval::only(node->word);
  case Node::Kind::Variable:
    return state ? state->ranges[node->variable] : variables;
  case Node::Kind::Large:
    return expr.limit == Interval::doubleWords() ? Interval::only(toWide(*node->large))
                                                 : Interval::words();
  case Node::Kind::Read:
    return Interval::words();
  case Node::Kind::Element: {
    Interval range = state ? state->ranges[node->variable] : Interval::words();
    // The least word stands for an element that is beyond a word.
    return expr.expr->isExact() && range.has(INT64_MIN) ? Interval{-Interval::far, range.high}
                                                        : range;
  }
  case Node::Kind::Length:
    return meet({0, Shape::mostElements}, expr.limit);
  case Node::Kind::Negate:
    return -node.operand().range;
  case Node::Kind::Abs:
    return abs(node.operand().range);
  case Node::Kind::Factorial: {
    constexpr Wide largestWordOperand = 20;
    return {1, node.operand().range.high <= largestWordOperand ? INT64_MAX : Interval::far};
  }
  case Node::Kind::Binary:
    return binaryRange(expr, node, state);
  }
  llvm_unreachable("unknown node");
}

void analyseNodes(ExprFacts &expr, const AbstractState *state, Interval variables) {
  for (NodeFacts &node : expr.nodes) {
    node.isWide = false;
    node.wideDividend.reset();
    Interval range = trueRange(expr, node, state, variables);
    node.mayOverflow = !range.within(expr.limit);
    bool wraps = node.mayOverflow && expr.wraps();
    node.range = wraps ? Interval::words() : meet(range, expr.limit);
    // The largest multiple of a constant may lie below the end of a word, leaving room for a sum.
    if (node->is(Mul) && !wraps)
      for (Interval factor : {node.left().range, node.right().range})
        if (factor.isConstant() && factor.low != 0)
          node.range = meet(node.range, solveProduct(expr.limit, factor.low) * factor);
    // The node always fails, but the nodes after it still need a range to work from.
    if (node.range.isEmpty()) {
      node.mayOverflow = true;
      node.range = expr.limit;
    }
  }
}

} // namespace

bool NodeFacts::mayFail() const {
  if (node->is(Pow) || node->kind == Node::Kind::Factorial)
    return right().range.low < 0;
  return (node->divides() && right().range.has(0)) ||
         llvm::any_of(llvm::seq<unsigned>(0, node->indexCount),
                      [&](unsigned index) { return node->checksIndex(index); });
}

Interval rangeOf(const core::Variable &variable) {
  if (variable.bounds)
    return {variable.bounds->first, variable.bounds->second};
  return variable.type == core::Type::Integer && !variable.shape.isArray() ? Interval::plainWords()
                                                                           : Interval::words();
}

ExprFacts::ExprFacts(const core::Expr &expr, Interval limit) : expr(&expr), limit(limit) {
  nodes.reserve(expr.nodes.size());
  for (const Node &node : expr.nodes)
    nodes.push_back({&node});
}

void analyseExpr(ExprFacts &expr, const AbstractState &state) { analyseNodes(expr, &state, {}); }

ExprFacts analyseAlone(const core::Expr &expr, Interval variables, Interval limit) {
  ExprFacts facts(expr, limit);
  analyseNodes(facts, nullptr, variables);
  return facts;
}

bool suitsWords(const core::Expr &expr) {
  return llvm::all_of(expr.nodes, [](const Node &node) {
    switch (node.kind) {
    case Node::Kind::Word:
    case Node::Kind::Variable:
    case Node::Kind::Negate:
    case Node::Kind::Abs:
    case Node::Kind::Factorial:
    case Node::Kind::Element:
    case Node::Kind::Length:
    case Node::Kind::Binary:
      return true;
    case Node::Kind::Large:
    case Node::Kind::Read:
      return false;
    }
    llvm_unreachable("unknown node");
  });
}

bool suitsDoubleWords(const core::Expr &expr) {
  return llvm::all_of(expr.nodes, [](const Node &node) {
    if (node.kind == Node::Kind::Large)
      return mpz_sizeinbase(node.large->get_mpz_t(), 2) < 124;
    return node.kind != Node::Kind::Read && node.kind != Node::Kind::Factorial && !node.is(Pow) &&
           !node.is(Gcd) && (node.kind == Node::Kind::Variable || !node.hasVariable());
  });
}

} // namespace imp::analysis
