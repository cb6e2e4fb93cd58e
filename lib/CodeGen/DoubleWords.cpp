// Arithmetic on double words. Each node takes as many words as its range needs, and a dividend may
// use all 128 bits for its magnitude.
#include "Emitter.h"

namespace imp::native {
namespace {

class DoubleWordEmitter {
public:
  DoubleWordEmitter(Emitter &emit, const ExprFacts &expr, const WordContext &context)
      : emit(emit), expr(expr), context(context) {}

  Value *emitAll() {
    for (const NodeFacts &node : expr.nodes) {
      Value *value = emitNode(node);
      if (node.mayOverflow && !node.isWide)
        check(emit.isOutside(value, expr.limit, Interval::all()), node);
      values.push_back(node.isWide ? value : cast(value, bitsOf(node.range)));
    }
    return cast(values.back(), 128);
  }

private:
  static unsigned bitsOf(Interval range) { return range.within(Interval::words()) ? 64 : 128; }
  static unsigned bitsOf(Value *value) { return value->getType()->getIntegerBitWidth(); }
  Value *cast(Value *value, unsigned bits) {
    return emit.CreateSExtOrTrunc(value, emit.getIntNTy(bits));
  }
  Value *valueOf(const NodeFacts &node) const { return values[&node - expr.nodes.data()]; }
  void check(Value *failed, const NodeFacts &node) {
    context.check(failed, ImpOverflow, *node.node);
  }

  Value *isNegative(Value *value, Interval range) {
    return range.low >= 0 ? emit.getFalse() : emit.CreateIsNeg(value);
  }
  Value *negatedIf(Value *condition, Value *value) {
    return emit.CreateSelect(condition, emit.CreateNeg(value), value);
  }

  /// In 128 bits, without a sign.
  Value *magnitudeOf(const NodeFacts &node, Interval range) {
    Value *value = negatedIf(isNegative(valueOf(node), range), valueOf(node));
    if (bitsOf(value) > 128)
      check(emit.CreateIsNotNull(emit.CreateLShr(value, 128)), node);
    // That LLVM may see how many words a product needs.
    if (abs(range).within(Interval::unsignedBits(64)))
      value = emit.CreateTrunc(value, emit.getInt64Ty());
    return emit.CreateZExtOrTrunc(value, emit.getInt128Ty());
  }

  Value *emitNode(const NodeFacts &node) {
    switch (node->kind) {
    case Node::Kind::Word:
    case Node::Kind::Large:
      return emit.constant(emit.getInt128Ty(), node.range.low);
    case Node::Kind::Variable:
      return context.read(node, {});
    case Node::Kind::Negate:
      return emit.CreateNeg(cast(valueOf(node.operand()), 128));
    case Node::Kind::Abs:
      return magnitudeOf(node.operand(), node.operand().range);
    case Node::Kind::Binary:
      return node->divides()                                   ? divide(node)
             : node->is(ArithmeticOp::Mul) && node.mayOverflow ? multiply(node)
                                                               : combine(node);
    case Node::Kind::Read:
    case Node::Kind::Factorial:
    case Node::Kind::Element:
    case Node::Kind::Length:
      break;
    }
    llvm_unreachable("not computed on double words");
  }

  /// For a result that cannot wrap.
  Value *combine(const NodeFacts &node) {
    unsigned bits =
        std::max({bitsOf(node.range), bitsOf(valueOf(node.left())), bitsOf(valueOf(node.right()))});
    Value *a = cast(valueOf(node.left()), bits);
    Value *b = cast(valueOf(node.right()), bits);
    if (node->is(ArithmeticOp::Min) || node->is(ArithmeticOp::Max))
      return emit.CreateBinaryIntrinsic(
          node->is(ArithmeticOp::Min) ? llvm::Intrinsic::smin : llvm::Intrinsic::smax, a, b);
    return node->is(ArithmeticOp::Add)   ? emit.CreateAdd(a, b)
           : node->is(ArithmeticOp::Sub) ? emit.CreateSub(a, b)
                                         : emit.CreateMul(a, b);
  }

  /// In three words.
  Value *multiply(const NodeFacts &node) {
    Interval left = node.left().range;
    Interval right = node.right().range;
    Value *first = magnitudeOf(node.left(), left);
    Value *pair = emit.CreateBinaryIntrinsic(llvm::Intrinsic::umul_with_overflow, first,
                                             magnitudeOf(node.right(), right));
    check(emit.CreateExtractValue(pair, 1), node);
    Value *sign = isNegative(valueOf(node.left()), left);
    return negatedIf(emit.CreateXor(sign, isNegative(valueOf(node.right()), right)),
                     emit.CreateZExt(emit.CreateExtractValue(pair, 0), emit.getIntNTy(192)));
  }

  /// Magnitudes below 2^64 need no call. That takes in the values on both sides of 2^63.
  Value *divideMagnitudes(Value *a, Value *b) {
    if (auto *constant = llvm::dyn_cast<llvm::ConstantInt>(b);
        constant && constant->getValue().isPowerOf2())
      return emit.CreateUDiv(a, b);
    BasicBlock *narrow = emit.block("divide.word");
    BasicBlock *wide = emit.block("divide.wide");
    BasicBlock *end = emit.block("divide.end");
    emit.CreateCondBr(emit.CreateIsNull(emit.CreateLShr(emit.CreateOr(a, b), 64)), narrow, wide);
    emit.enter(narrow);
    Value *low = emit.CreateTrunc(a, emit.getInt64Ty());
    Value *fromWords =
        emit.CreateZExt(emit.CreateUDiv(low, emit.CreateTrunc(b, emit.getInt64Ty())), a->getType());
    emit.jump(end);
    emit.enter(wide);
    Value *fromWide = emit.CreateUDiv(a, b);
    emit.enter(end);
    return emit.merge(fromWords, narrow, fromWide, wide);
  }

  Value *divide(const NodeFacts &node) {
    Interval left = node.wideDividend.value_or(node.left().range);
    Interval right = node.right().range;
    if (node.mayFail()) {
      check(emit.CreateIsNull(valueOf(node.right())), node);
      if (right.isConstant())
        return cast(valueOf(node.right()), 128);
    }
    if (bitsOf(valueOf(node.left())) == 64 && bitsOf(right) == 64)
      return cast(
          emitDivision(emit, expr, node, valueOf(node.left()), valueOf(node.right()), context),
          128);

    Value *a = magnitudeOf(node.left(), left);
    Value *b = right.isConstant() ? emit.constant(a->getType(), abs(right).high)
                                  : magnitudeOf(node.right(), right);
    Value *quotient = divideMagnitudes(a, b);
    Value *remainder = emit.CreateSub(a, emit.CreateMul(quotient, b));
    Value *isBelow = isNegative(valueOf(node.left()), left);
    Value *differs = emit.CreateXor(isBelow, isNegative(valueOf(node.right()), right));
    DivMode mode = expr.expr->divMode;
    Value *roundsAway = mode == DivMode::Trunc
                            ? emit.getFalse()
                            : emit.CreateAnd(mode == DivMode::Floor ? differs : isBelow,
                                             emit.CreateIsNotNull(remainder));
    if (node->is(ArithmeticOp::Mod))
      return negatedIf(isBelow,
                       emit.CreateSelect(roundsAway, emit.CreateSub(remainder, b), remainder));
    llvm::Type *type = emit.getIntNTy(node.mayOverflow ? 192 : 128);
    return negatedIf(differs, emit.CreateAdd(emit.CreateZExt(quotient, type),
                                             emit.CreateZExt(roundsAway, type)));
  }

  Emitter &emit;
  const ExprFacts &expr;
  const WordContext &context;
  std::vector<Value *> values;
};

} // namespace

Value *emitDoubleWords(Emitter &emit, const ExprFacts &expr, const WordContext &context) {
  return DoubleWordEmitter(emit, expr, context).emitAll();
}

} // namespace imp::native
