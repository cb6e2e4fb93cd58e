// Division on words: the three roundings, and the cheaper ways that ranges allow.
#include "Emitter.h"

#include "llvm/Support/DivisionByConstantInfo.h"
#include "llvm/Support/MathExtras.h"

namespace imp::native {
namespace {

constexpr Interval halfWords = Interval::unsignedBits(32);

Value *multiplyHigh(Emitter &emit, Value *a, Value *b) {
  llvm::Type *wide = emit.getInt128Ty();
  Value *left = emit.CreateZExt(a, wide);
  Value *product = emit.CreateNUWMul(left, emit.CreateZExt(b, wide));
  return emit.CreateTrunc(emit.CreateLShr(product, 64), emit.getInt64Ty());
}

/// `r mod d` for r < 2d: where r < d, the difference wraps to something larger.
Value *reduceOnce(Emitter &emit, Value *r, Value *d) {
  return emit.CreateBinaryIntrinsic(llvm::Intrinsic::umin, r, emit.CreateSub(r, d));
}

/// A rare correction is better a branch, which the next iteration need not wait for.
Value *correctIf(Emitter &emit, Value *isWrong, Value *guess,
                 llvm::function_ref<Value *()> correct) {
  BasicBlock *end = emit.block("divide.right");
  BasicBlock *wrong = emit.block("divide.wrong");
  emit.branchIfRare(emit.CreateFreeze(isWrong), wrong, end);
  BasicBlock *usual = emit.GetInsertBlock();
  emit.enter(wrong);
  Value *corrected = correct();
  wrong = emit.GetInsertBlock();
  emit.enter(end);
  return emit.merge(guess, usual, corrected, wrong);
}

/// Crandall's reduction. 2^k is c modulo d = 2^k - c, so c times the high bits may be added to the
/// low ones. It serves where that leaves less than 2d, as for most moduli of hashes and generators.
Value *byFolding(Emitter &emit, Value *a, Wide most, Wide d) {
  unsigned k = llvm::Log2_64_Ceil(static_cast<uint64_t>(d));
  Wide mask = (Wide{1} << k) - 1;
  Wide c = mask + 1 - d;
  if (mask + c * (most >> k) >= 2 * d)
    return nullptr;
  Value *low = emit.CreateAnd(a, emit.word(mask));
  return reduceOnce(emit, emit.CreateAdd(low, emit.CreateMul(emit.CreateLShr(a, k), emit.word(c))),
                    emit.word(d));
}

/// LLVM's own multiplication by a magic number, but told how small the dividend is. With a bit to
/// spare, the number fits a word or a half word, so no correction is needed.
Value *byConstant(Emitter &emit, ArithmeticOp op, Value *a, uint64_t most, uint64_t d) {
  unsigned bits = std::max(most, d) <= INT32_MAX ? 32 : 64;
  auto magic = llvm::UnsignedDivisionByConstantInfo::get(
      llvm::APInt(bits, d), llvm::countl_zero(std::max(most, d)) - (64 - bits),
      /*AllowEvenDivisorOptimization=*/false);
  assert(!magic.IsAdd && magic.PreShift == 0);
  Value *quotient =
      emit.CreateLShr(bits == 64 ? multiplyHigh(emit, a, emit.getInt(magic.Magic))
                                 : emit.CreateNUWMul(a, emit.getInt(magic.Magic.zext(64))),
                      magic.PostShift + 64 - bits);
  // Frozen, or LLVM would mix the difference into a sum that the next iteration waits for.
  return op == ArithmeticOp::Div
             ? quotient
             : emit.CreateFreeze(emit.CreateSub(a, emit.CreateMul(quotient, emit.word(d))));
}

/// `m` is (2^64 - 1) / d, so m*d = 2^64 - e with 1 <= e <= d. Then (a + 1) * m / 2^64 falls short
/// of (a + 1) / d by (a + 1) * e / (d * 2^64). Its floor is the quotient if (a + 1) * e <= 2^64,
/// and else at most 1 too low, in fewer than (a + 1) / 2^64 of the cases.
Value *byReciprocal(Emitter &emit, ArithmeticOp op, Value *a, Value *d, Value *m, Interval left,
                    Interval right) {
  bool isExact = (left.high + 1) * right.high <= Wide{1} << 64;
  // There the fraction of a * (m + 1) / 2^64, times d, has the remainder, one step sooner.
  if (isExact && op == ArithmeticOp::Mod)
    return multiplyHigh(emit, emit.CreateMul(a, emit.CreateAdd(m, emit.word(1))), d);
  Value *estimate = multiplyHigh(emit, emit.CreateAdd(a, emit.word(1)), m);
  if (isExact)
    return estimate;
  Value *rest = emit.CreateSub(a, emit.CreateMul(estimate, d));
  Value *isLow = emit.CreateICmpUGE(rest, d);
  if (op == ArithmeticOp::Div)
    return emit.CreateAdd(estimate, emit.CreateZExt(isLow, emit.getInt64Ty()));
  if (left.high >= Wide{1} << 62)
    return reduceOnce(emit, rest, d);
  return correctIf(emit, isLow, rest, [&] { return emit.CreateSub(rest, d); });
}

Value *divideUnsigned(Emitter &emit, ArithmeticOp op, Value *a, Value *b) {
  return op == ArithmeticOp::Div ? emit.CreateUDiv(a, b) : emit.CreateURem(a, b);
}

/// On natural numbers the three roundings agree.
Value *divideNaturals(Emitter &emit, const NodeFacts &node, Value *a, Value *b,
                      const WordContext &context) {
  Interval left = node.left().range;
  Interval right = node.right().range;
  bool isHalfWord = hull(left, right).within(halfWords);
  if (node.hasReciprocal)
    return byReciprocal(emit, node->op, a, b, context.reciprocal(node.right()->variable), left,
                        right);
  if (right.isConstant() && llvm::isPowerOf2_64(right.low))
    return divideUnsigned(emit, node->op, a, b);
  if (right.isConstant() && context.mayLeave && hull(left, right).high <= INT32_MAX)
    return byConstant(emit, node->op, emit.CreateAnd(a, emit.word(UINT32_MAX)), left.high,
                      right.low);
  if (isHalfWord) {
    Value *dividend = emit.CreateTrunc(a, emit.getInt32Ty());
    return emit.CreateZExt(
        divideUnsigned(emit, node->op, dividend, emit.CreateTrunc(b, emit.getInt32Ty())),
        emit.getInt64Ty());
  }
  if (!right.isConstant() || !context.mayLeave)
    return divideUnsigned(emit, node->op, a, b);
  Value *folded = node->is(ArithmeticOp::Mod) ? byFolding(emit, a, left.high, right.low) : nullptr;
  return folded ? folded : byConstant(emit, node->op, a, left.high, right.low);
}

} // namespace

/// Divides as C does, then moves the quotient by one where the rounding differs. The remainder
/// is not 0 there, so the divisor is not ±1 and the quotient has room.
Value *emitSignedDivision(Emitter &emit, ArithmeticOp op, Value *a, Value *b, DivMode mode) {
  if (mode == DivMode::Trunc)
    return op == ArithmeticOp::Div ? emit.CreateSDiv(a, b) : emit.CreateSRem(a, b);
  Value *remainder = emit.CreateSRem(a, b);
  Value *zero = llvm::Constant::getNullValue(a->getType());
  Value *one = llvm::ConstantInt::get(a->getType(), 1);
  Value *down = nullptr;
  if (mode == DivMode::Floor) {
    Value *differs = emit.CreateIsNeg(emit.CreateXor(remainder, b));
    down = emit.CreateSelect(emit.CreateAnd(differs, emit.CreateIsNotNull(remainder)), one, zero);
  } else {
    Value *sign = emit.CreateSelect(emit.CreateIsNeg(b), emit.CreateNeg(one), one);
    down = emit.CreateSelect(emit.CreateIsNeg(remainder), sign, zero);
  }
  return op == ArithmeticOp::Div ? emit.CreateSub(emit.CreateSDiv(a, b), down)
                                 : emit.CreateAdd(remainder, emit.CreateMul(down, b));
}

Value *emitDivision(Emitter &emit, const ExprFacts &expr, const NodeFacts &node, Value *a, Value *b,
                    const WordContext &context) {
  Interval left = node.left().range;
  Interval right = node.right().range;
  DivMode mode = expr.expr->divMode;
  if (right.isConstant())
    b = emit.word(right.low);
  if (left.low >= 0 && right.low >= 0) {
    auto divide = [&] { return divideNaturals(emit, node, a, b, context); };
    bool isSure = left.high < 2 * right.low;
    if (node->op == ArithmeticOp::Div || (!isSure && !node.isNearlyReduced) ||
        (right.isConstant() && llvm::isPowerOf2_64(right.low)))
      return divide();
    Value *reduced = reduceOnce(emit, a, b);
    return isSure ? reduced : correctIf(emit, emit.CreateICmpUGE(reduced, b), reduced, divide);
  }
  if (mode != DivMode::Trunc && right.isConstant() && right.low > 0 &&
      llvm::isPowerOf2_64(right.low))
    return node->op == ArithmeticOp::Div ? emit.CreateAShr(a, llvm::Log2_64(right.low))
                                         : emit.CreateAnd(a, emit.word(right.low - 1));
  if (!left.has(INT64_MIN) || !right.has(-1))
    return emitSignedDivision(emit, node->op, a, b, mode);

  // LLVM leaves the least word over -1 undefined. Over 1, it gives the wrapped quotient and
  // the true remainder.
  Value *isLeast = emit.CreateICmpEQ(a, emit.word(INT64_MIN));
  Value *overflows = emit.CreateAnd(isLeast, emit.CreateICmpEQ(b, emit.word(-1)));
  if (context.mayLeave || (node->op == ArithmeticOp::Div && !expr.wraps()))
    context.check(overflows, ImpOverflow, *node.node);
  else
    b = emit.CreateSelect(overflows, emit.word(1), b);
  return emitSignedDivision(emit, node->op, a, b, mode);
}

Value *emitWideDivision(Emitter &emit, const NodeFacts &node, Value *a, Value *b, DivMode mode) {
  if (node.wideDividend->low >= 0 && node.right().range.low >= 0)
    return divideUnsigned(emit, node->op, a, b);
  return emitSignedDivision(emit, node->op, a, b, mode);
}

} // namespace imp::native
