// Division in lanes, through floating point.
//
// Let p be the precision, 53 or 24 bits. For |a| < 2^p - 1, a / b is never so near an integer that
// rounding takes it there. And (a + 1/2) / b is at least 1 / 2b from one, so for |a| < 2^(p - 2) it
// may be computed with the reciprocal, which rounds twice.
#include "LaneEmitter.h"

namespace imp::native {
namespace {

using transforms::LaneDivision;
namespace Intrinsic = llvm::Intrinsic;

class Divider {
public:
  Divider(Emitter &emit, Vectors &vectors, const ExprFacts &expr, const NodeFacts &node,
          ArrayRef<Value *> values, llvm::function_ref<void(Value *)> watch)
      : emit(emit), vectors(vectors), expr(expr), node(node), values(values), watch(watch),
        left(node.wideDividend.value_or(node.left().range)), right(node.right().range),
        mode(left.low >= 0 && right.low >= 0 ? DivMode::Trunc : expr.expr->divMode),
        b(right.isConstant() ? vectors.constant(right.low) : valueOf(node.right())) {}

  Value *divide(LaneDivision how) {
    if (node.wideDividend || how.isInTwoSteps)
      return divideInTwoSteps();
    Value *a = valueOf(node.left());
    if (how.way == LaneDivision::Way::Integer && isByPowerOfTwo() &&
        (left.low >= 0 || mode != DivMode::Trunc))
      return isQuotient() ? emit.CreateAShr(a, llvm::Log2_64(right.low))
                          : emit.CreateAnd(a, vectors.constant(right.low - 1));
    Value *quotient = how.way != LaneDivision::Way::Integer ? throughFloats(a, how)
                      : left.low >= 0 ? emit.CreateUDiv(a, b)
                                      : emitSignedDivision(emit, ArithmeticOp::Div, a, b, mode);
    return isQuotient() ? quotient : remainder(a, quotient, b);
  }

private:
  struct Parts {
    Value *quotient, *remainder;
  };

  Value *valueOf(const NodeFacts &part) const { return values[&part - expr.nodes.data()]; }
  bool isQuotient() const { return node->is(ArithmeticOp::Div); }
  bool isByPowerOfTwo() const {
    return right.isConstant() && right.low > 0 && llvm::isPowerOf2_64(right.low);
  }
  static Value *number(Value *like, double value) {
    return llvm::ConstantFP::get(like->getType(), value);
  }
  Value *fused(Value *x, Value *y, Value *z) {
    return emit.CreateIntrinsic(Intrinsic::fma, {x->getType()}, {x, y, z});
  }
  Value *reciprocal(Value *divisor) { return emit.CreateFDiv(number(divisor, 1), divisor); }
  Value *round(Intrinsic::ID how, Value *value) { return emit.CreateUnaryIntrinsic(how, value); }

  Value *remainder(Value *a, Value *quotient, Value *divisor) {
    return vectors.isDouble ? fused(emit.CreateFNeg(quotient), divisor, a)
                            : emit.CreateSub(a, emit.CreateMul(quotient, divisor));
  }

  /// A number that rounds as the quotient does. The half goes the way that the rounding does not.
  Value *estimate(Value *x, Value *y, LaneDivision how) {
    if (how.way == LaneDivision::Way::Divider)
      return emit.CreateFDiv(x, y);
    if (isByPowerOfTwo())
      return emit.CreateFMul(x, reciprocal(y));
    Value *half = number(x, 0.5);
    if (mode == DivMode::Trunc && left.low < 0)
      return emit.CreateFMul(emit.CreateFAdd(x, emit.CreateCopySign(half, x)), reciprocal(y));
    if (mode == DivMode::Floor && right.low < 0)
      half = emit.CreateCopySign(half, y);
    return fused(x, reciprocal(y), emit.CreateFMul(half, reciprocal(y)));
  }

  Value *toFloats(Value *value, bool isSingle = false) {
    return vectors.isDouble ? value
                            : emit.CreateSIToFP(value, vectors.of(isSingle ? emit.getFloatTy()
                                                                           : emit.getDoubleTy()));
  }

  /// Integers are rounded toward zero.
  Value *fromFloats(Value *value) {
    return vectors.isDouble ? value
                            : vectors.toIntegers(value, vectors.valueType->getElementType());
  }

  Value *throughFloats(Value *a, LaneDivision how) {
    Value *divisor = toFloats(b, how.isSingle);
    Value *quotient = estimate(toFloats(a, how.isSingle), divisor, how);
    if (mode == DivMode::Euclid && right.low < 0)
      quotient =
          emit.CreateSelect(emit.CreateFCmpOLT(divisor, number(divisor, 0)),
                            round(Intrinsic::ceil, quotient), round(Intrinsic::floor, quotient));
    else if (mode != DivMode::Trunc)
      quotient = round(Intrinsic::floor, quotient);
    else if (vectors.isDouble)
      quotient = round(Intrinsic::trunc, quotient);
    return fromFloats(quotient);
  }

  /// Splits a dividend into a multiple of `m` and a small rest. A fused operation gives the exact
  /// error of a product, and the exact rest of a quotient that is only roughly right.
  Parts reduce(const NodeFacts &part, Value *m, bool needsQuotient) {
    if (!vectors.isDouble) {
      if (!right.within(limitOf(transforms::LaneType::Double)))
        watch(m);
      Value *quotient =
          fromFloats(emit.CreateFMul(toFloats(valueOf(part)), reciprocal(toFloats(m))));
      return {quotient, remainder(valueOf(part), quotient, m)};
    }
    if (!part.isWide)
      return {vectors.constant(0), valueOf(part)};
    if (!part->is(ArithmeticOp::Mul)) {
      Parts first = reduce(part.left(), m, needsQuotient);
      Parts second = reduce(part.right(), m, needsQuotient);
      return {vectors.apply(part->op, first.quotient, second.quotient),
              vectors.apply(part->op, first.remainder, second.remainder)};
    }
    Value *product = emit.CreateFMul(valueOf(part.left()), valueOf(part.right()));
    Value *error = fused(valueOf(part.left()), valueOf(part.right()), emit.CreateFNeg(product));
    Value *quotient = round(Intrinsic::roundeven, emit.CreateFMul(product, reciprocal(m)));
    if (needsQuotient)
      watch(quotient);
    return {quotient, emit.CreateFAdd(remainder(product, quotient, m), error)};
  }

  /// Rounds down by the divisor's magnitude, and then corrects for the signs.
  Value *divideInTwoSteps() {
    Value *zero = vectors.constant(0);
    Value *m = right.low < 0 ? vectors.abs(b) : b;
    bool followsDividend = mode == DivMode::Trunc && left.low < 0;
    Parts parts = reduce(node.left(), m, isQuotient() || followsDividend);
    Value *inverse = reciprocal(toFloats(m));
    Value *more =
        fromFloats(round(Intrinsic::floor, fused(toFloats(parts.remainder), inverse,
                                                 emit.CreateFMul(number(inverse, 0.5), inverse))));
    parts = {vectors.add(parts.quotient, more), remainder(parts.remainder, more, m)};
    if (followsDividend || (mode == DivMode::Floor && right.low < 0)) {
      Value *roundsUp = emit.CreateAnd(
          vectors.compare(Comparison::Less, followsDividend ? parts.quotient : b, zero),
          vectors.compare(Comparison::Neq, parts.remainder, zero));
      parts = {vectors.update(ArithmeticOp::Add, roundsUp, parts.quotient, vectors.constant(1)),
               vectors.update(ArithmeticOp::Sub, roundsUp, parts.remainder, m)};
    }
    if (!isQuotient())
      return parts.remainder;
    return right.low >= 0 ? parts.quotient
                          : vectors.select(vectors.compare(Comparison::Less, b, zero),
                                           vectors.subtract(zero, parts.quotient), parts.quotient);
  }

  Emitter &emit;
  Vectors &vectors;
  const ExprFacts &expr;
  const NodeFacts &node;
  const ArrayRef<Value *> values;
  const llvm::function_ref<void(Value *)> watch;
  const Interval left, right;
  const DivMode mode;
  Value *const b;
};

} // namespace

Value *emitLaneDivision(Emitter &emit, Vectors &vectors, const LaneVersion &version,
                        const ExprFacts &expr, const NodeFacts &node, ArrayRef<Value *> values,
                        llvm::function_ref<void(Value *)> watch) {
  return Divider(emit, vectors, expr, node, values, watch).divide(version.chooseDivision(node));
}

} // namespace imp::native
