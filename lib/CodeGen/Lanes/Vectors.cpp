#include "Vectors.h"

namespace imp::native {

Vectors::Vectors(Emitter &emit, transforms::LaneType type, unsigned lanes, bool hasMaskRegisters)
    : lanes(lanes), isDouble(type == transforms::LaneType::Double),
      hasMaskRegisters(hasMaskRegisters),
      valueType(of(isDouble ? emit.getDoubleTy()
                            : emit.getIntNTy(type == transforms::LaneType::Int32 ? 32 : 64))),
      maskType(of(emit.getIntNTy(hasMaskRegisters ? 1 : valueType->getScalarSizeInBits()))),
      emit(emit) {}

Value *Vectors::constant(Wide value) const {
  return isDouble ? llvm::ConstantFP::get(valueType, static_cast<double>(value))
                  : llvm::ConstantInt::getSigned(valueType, static_cast<int64_t>(value));
}

Value *Vectors::rising(Wide first) const {
  llvm::SmallVector<llvm::Constant *, 16> parts;
  for (unsigned lane = 0; lane < lanes; ++lane)
    parts.push_back(llvm::cast<llvm::Constant>(constant(first + lane))->getAggregateElement(0U));
  return llvm::ConstantVector::get(parts);
}

Value *Vectors::splat(Value *word) {
  llvm::Type *element = valueType->getElementType();
  return emit.CreateVectorSplat(lanes, isDouble ? emit.CreateSIToFP(word, element)
                                                : emit.CreateSExtOrTrunc(word, element));
}

Value *Vectors::fromIntegers(Value *integers) {
  if (!isDouble)
    return emit.CreateSExtOrTrunc(integers, valueType);
  if (hasMaskRegisters || integers->getType()->getScalarSizeInBits() < 64)
    return emit.CreateSIToFP(integers, valueType);
  // AVX2 cannot convert words. From 2^52 to 2^53, the bits of a double count in ones.
  Value *middle = constant(Wide{3} << 51);
  Value *bits = emit.CreateAdd(integers, emit.CreateBitCast(middle, integers->getType()));
  return emit.CreateFSub(emit.CreateBitCast(bits, valueType), middle);
}

Value *Vectors::toIntegers(Value *value, llvm::Type *element) {
  llvm::Type *type = value->getType()->isVectorTy() ? of(element) : element;
  return value->getType()->isFPOrFPVectorTy() ? emit.CreateFreeze(emit.CreateFPToSI(value, type))
                                              : emit.CreateSExtOrTrunc(value, type);
}

Value *Vectors::apply(ArithmeticOp op, Value *a, Value *b) {
  using llvm::Instruction;
  auto either = [&](Instruction::BinaryOps onDoubles, Instruction::BinaryOps onIntegers) {
    Value *result = emit.CreateBinOp(isDouble ? onDoubles : onIntegers, a, b);
    // A result within the limit is exact, whether or not a product is fused with a sum.
    if (auto *instruction = llvm::dyn_cast<Instruction>(result); instruction && isDouble) {
      instruction->setHasAllowContract(true);
      instruction->setHasNoSignedZeros(true);
    }
    return result;
  };
  switch (op) {
  case ArithmeticOp::Add:
    return either(Instruction::FAdd, Instruction::Add);
  case ArithmeticOp::Sub:
    return either(Instruction::FSub, Instruction::Sub);
  case ArithmeticOp::Mul:
    return either(Instruction::FMul, Instruction::Mul);
  case ArithmeticOp::Min:
  case ArithmeticOp::Max: {
    bool isMax = op == ArithmeticOp::Max;
    if (!isDouble)
      return emit.CreateBinaryIntrinsic(isMax ? llvm::Intrinsic::smax : llvm::Intrinsic::smin, a,
                                        b);
    // If the second is not a number, the first stays.
    return emit.CreateSelect(isMax ? emit.CreateFCmpOGT(b, a) : emit.CreateFCmpOLT(b, a), b, a);
  }
  case ArithmeticOp::Div:
  case ArithmeticOp::Mod:
  case ArithmeticOp::Pow:
  case ArithmeticOp::Gcd:
    break;
  }
  llvm_unreachable("no one instruction computes that");
}

Value *Vectors::abs(Value *value) {
  return isDouble ? emit.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, value)
                  : emit.CreateBinaryIntrinsic(llvm::Intrinsic::abs, value, emit.getFalse());
}

Value *Vectors::extremeOf(ArrayRef<Value *> vectors, bool isMaximum) {
  ArithmeticOp op = isMaximum ? ArithmeticOp::Max : ArithmeticOp::Min;
  Value *best = vectors[0];
  for (Value *vector : vectors.drop_front())
    best = apply(op, best, vector);
  for (unsigned distance = lanes / 2; distance > 0; distance /= 2) {
    llvm::SmallVector<int, 16> swapped;
    for (unsigned lane = 0; lane < lanes; ++lane)
      swapped.push_back(static_cast<int>(lane ^ distance));
    best = apply(op, best, emit.CreateShuffleVector(best, swapped));
  }
  return best;
}

Value *Vectors::compare(Comparison op, Value *a, Value *b) {
  if (!isDouble)
    return maskOf(emit.compareWords(op, a, b));
  // The bits of an ordered predicate say whether it holds when equal, greater and less.
  auto predicate = llvm::CmpInst::Predicate(holds(op, 0) * llvm::CmpInst::FCMP_OEQ +
                                            holds(op, 1) * llvm::CmpInst::FCMP_OGT +
                                            holds(op, -1) * llvm::CmpInst::FCMP_OLT);
  return maskOf(emit.CreateFCmp(predicate, a, b));
}

Value *Vectors::keep(Value *mask, Value *value) {
  if (hasMaskRegisters)
    return select(mask, value, constant(0));
  return emit.CreateBitCast(emit.CreateAnd(mask, emit.CreateBitCast(value, maskType)), valueType);
}

Value *Vectors::update(ArithmeticOp op, Value *mask, Value *base, Value *value) {
  return hasMaskRegisters ? select(mask, apply(op, base, value), base)
                          : apply(op, base, keep(mask, value));
}

Value *Vectors::bitsOf(ArrayRef<Value *> masks) {
  Value *bits = nullptr;
  for (Value *mask : llvm::reverse(masks)) {
    Value *own = emit.CreateZExt(emit.CreateBitCast(truthsOf(mask), emit.getIntNTy(lanes)),
                                 emit.getInt64Ty());
    bits = bits ? emit.CreateOr(emit.CreateShl(bits, lanes), own) : own;
  }
  return bits;
}

Value *Vectors::isAny(ArrayRef<Value *> masks) {
  return emit.CreateIsNotNull(
      emit.CreateBitCast(truthsOf(emit.CreateOr(masks)), emit.getIntNTy(lanes)));
}

Value *Vectors::countOf(ArrayRef<Value *> masks) {
  return emit.CreateUnaryIntrinsic(llvm::Intrinsic::ctpop, bitsOf(masks));
}

Value *Vectors::rankIn(Value *mask) {
  llvm::SmallVector<uint32_t, 16> before;
  for (unsigned lane = 0; lane < lanes; ++lane)
    before.push_back((1U << lane) - 1);
  Value *bits = emit.CreateVectorSplat(lanes, emit.CreateTrunc(bitsOf(mask), emit.getInt32Ty()));
  return fromIntegers(emit.CreateUnaryIntrinsic(
      llvm::Intrinsic::ctpop,
      emit.CreateAnd(bits, llvm::ConstantDataVector::get(emit.getContext(), before))));
}

} // namespace imp::native
