// Expressions and conditions in lanes, with the watches that range analysis has left.
#include "LaneEmitter.h"

namespace imp::native {

void LaneEmitter::fail(unsigned group, Value *lanes) {
  Value *peak = emit.CreateLoad(vectors.valueType, peaks[group]);
  Value *beyond = vectors.constant(failureMark());
  emit.CreateStore(vectors.hasMaskRegisters
                       ? vectors.select(lanes, beyond, peak)
                       : vectors.update(ArithmeticOp::Max, lanes, peak, beyond),
                   peaks[group]);
}

void LaneEmitter::failAll() {
  for (unsigned group = 0; group < groups; ++group)
    fail(group, mask[group]);
}

void LaneEmitter::watch(unsigned group, Value *active, Value *value, bool isNatural) {
  Value *peak = emit.CreateLoad(vectors.valueType, peaks[group]);
  emit.CreateStore(
      vectors.update(ArithmeticOp::Max, active, peak, isNatural ? value : vectors.abs(value)),
      peaks[group]);
}

void LaneEmitter::outgrow(unsigned group, Value *lanes) {
  watch(group, lanes, vectors.constant(facts.limits.values.high + 1), true);
}

void LaneEmitter::watchWithin(unsigned group, Value *active, Value *value, Wide most) {
  if (most == facts.limits.values.high)
    return watch(group, active, value, false);
  outgrow(group, emit.CreateAnd(active, vectors.compare(Comparison::Greater, vectors.abs(value),
                                                        vectors.constant(most))));
}

/// A product of words may wrap to any value, so its size is found with doubles.
Value *LaneEmitter::multiplyWords(const NodeFacts &node, Value *a, Value *b, unsigned group,
                                  Value *active) {
  Interval left = node.left().range;
  Interval right = node.right().range;
  if (!(left * right).within(Interval::words())) {
    llvm::Type *type = vectors.of(emit.getDoubleTy());
    Value *first = emit.CreateSIToFP(a, type);
    Value *size = emit.CreateUnaryIntrinsic(llvm::Intrinsic::fabs,
                                            emit.CreateFMul(first, emit.CreateSIToFP(b, type)));
    outgrow(group, emit.CreateAnd(active, vectors.maskOf(emit.CreateFCmpOGT(
                                              size, llvm::ConstantFP::get(type, 0x1.8p62)))));
  }
  // One instruction multiplies halves, where words take three.
  if (hull(left, right).within(Interval::signedBits(32)))
    for (Value **operand : {&a, &b})
      *operand = vectors.fromIntegers(vectors.toIntegers(*operand, emit.getInt32Ty()));
  return vectors.multiply(a, b);
}

/// A double that is too large stays so in a sum of natural numbers, where one watch then does for
/// all.
static bool isWatchedAbove(const ExprFacts &expr, const NodeFacts &node) {
  return std::any_of(&node + 1, &expr.root() + 1, [&](const NodeFacts &sum) {
    return sum->is(ArithmeticOp::Add) && (&sum.left() == &node || &sum.right() == &node) &&
           sum.mayOverflow && !sum.isWide && sum.left().range.low >= 0 &&
           sum.right().range.low >= 0;
  });
}

std::vector<Value *> LaneEmitter::evaluateNodes(const ExprFacts &expr, unsigned group,
                                                Value *active, size_t skipped) {
  std::vector<Value *> values;
  auto emitNode = [&](const NodeFacts &node) -> Value * {
    llvm::SmallVector<Value *, 4> operands;
    for (const Node *operand : node->operands())
      operands.push_back(values[operand - expr.expr->nodes.data()]);
    switch (node->kind) {
    case Node::Kind::Word: {
      // All that matters of a larger numeral is that it is larger than any value.
      Wide most = facts.limits.values.high + 1;
      return vectors.constant(std::clamp<Wide>(node->word, -most, most));
    }
    case Node::Kind::Variable:
      return read(node->variable, group);
    case Node::Kind::Element:
    case Node::Kind::Length:
      return readArray(*node.node, operands, group, active);
    case Node::Kind::Negate:
      return vectors.subtract(vectors.constant(0), operands[0]);
    case Node::Kind::Abs:
      return vectors.abs(operands[0]);
    case Node::Kind::Binary:
      if (node->is(ArithmeticOp::Mul) && version.type == transforms::LaneType::Int64)
        return multiplyWords(node, operands[0], operands[1], group, active);
      if (!node->divides())
        return vectors.apply(node->op, operands[0], operands[1]);
      if (node.mayFail())
        fail(group, emit.CreateAnd(
                        active, vectors.compare(Comparison::Eq, operands[1], vectors.constant(0))));
      return emitLaneDivision(emit, vectors, version, expr, node, values, [&](Value *value) {
        watchWithin(group, active, value, limitOf(transforms::LaneType::Double).high);
      });
    case Node::Kind::Large:
    case Node::Kind::Read:
    case Node::Kind::Factorial:
      break;
    }
    llvm_unreachable("not computed in lanes");
  };
  for (const NodeFacts &node : ArrayRef(expr.nodes).drop_back(skipped)) {
    values.push_back(node.isWide ? nullptr : emitNode(node));
    if (node.mayOverflow && !node.isWide && !(vectors.isDouble && isWatchedAbove(expr, node)))
      watch(group, active, values.back(), node.range.low >= 0);
  }
  return values;
}

Value *LaneEmitter::evaluate(const core::Expr &expr, unsigned group, Value *active) {
  return evaluateNodes(facts[expr], group, active).back();
}

Value *LaneEmitter::test(const Condition &condition, unsigned group, Value *active) {
  Value *result = condition.kind == Condition::Kind::Or ? vectors.none() : active;
  switch (condition.kind) {
  case Condition::Kind::Constant:
    return condition.truth ? active : vectors.none();
  case Condition::Kind::Compare: {
    Value *left = evaluate(condition.left, group, active);
    return emit.CreateAnd(
        vectors.compare(condition.op, left, evaluate(condition.right, group, active)), active);
  }
  case Condition::Kind::And:
    for (const Condition &part : condition.parts)
      result = condition.isEager ? emit.CreateAnd(result, test(part, group, active))
                                 : test(part, group, result);
    return result;
  case Condition::Kind::Or:
    for (const Condition &part : condition.parts)
      result = emit.CreateOr(
          test(part, group, condition.isEager ? active : vectors.without(active, result)), result);
    return result;
  case Condition::Kind::Iff:
    for (const Condition &part : condition.parts)
      result = vectors.without(active, emit.CreateXor(result, test(part, group, active)));
    return result;
  case Condition::Kind::Forall:
  case Condition::Kind::Exists:
    break;
  }
  llvm::report_fatal_error("a quantifier is about to run");
}

LaneEmitter::Values LaneEmitter::test(const Condition &condition) {
  return forGroups([&](unsigned group) { return test(condition, group, mask[group]); });
}

} // namespace imp::native
