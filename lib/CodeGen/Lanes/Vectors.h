// The vectors of one type and width, and their masks.
//
// Without AVX-512 a mask is a vector of whole lanes, all ones or all zeros. LLVM would keep a
// vector of bits packed between blocks, and unpack it at each use.
#pragma once

#include "../Emitter.h"

#include "imp/Transforms/Lanes.h"

namespace imp::native {

class Vectors {
public:
  Vectors(Emitter &emit, transforms::LaneType type, unsigned lanes, bool hasMaskRegisters);

  llvm::VectorType *of(llvm::Type *element) const {
    return llvm::FixedVectorType::get(element, lanes);
  }
  Value *constant(Wide value) const;
  /// `first`, `first + 1` and so on.
  Value *rising(Wide first) const;
  /// Each lane gets this word, which they can hold.
  Value *splat(Value *word);
  /// From integers of any width, which the lanes can hold.
  Value *fromIntegers(Value *integers);
  /// A vector or one lane of it, as integers of this type. What does not fit gives any value.
  Value *toIntegers(Value *value, llvm::Type *element);

  Value *add(Value *a, Value *b) { return apply(ArithmeticOp::Add, a, b); }
  Value *subtract(Value *a, Value *b) { return apply(ArithmeticOp::Sub, a, b); }
  Value *multiply(Value *a, Value *b) { return apply(ArithmeticOp::Mul, a, b); }
  /// For an operator that does not divide.
  Value *apply(ArithmeticOp op, Value *a, Value *b);
  Value *abs(Value *value);
  /// The greatest or the least of all lanes.
  Value *extremeOf(ArrayRef<Value *> vectors, bool isMaximum);

  Value *none() const { return llvm::Constant::getNullValue(maskType); }
  Value *all() const { return llvm::Constant::getAllOnesValue(maskType); }
  Value *compare(Comparison op, Value *a, Value *b);
  Value *maskOf(Value *truths) { return emit.CreateSExt(truths, maskType); }
  Value *truthsOf(Value *mask) { return hasMaskRegisters ? mask : emit.CreateIsNeg(mask); }
  Value *without(Value *mask, Value *other) { return emit.CreateAnd(mask, emit.CreateNot(other)); }
  Value *select(Value *mask, Value *a, Value *b) { return emit.CreateSelect(truthsOf(mask), a, b); }
  /// 0 in the other lanes.
  Value *keep(Value *mask, Value *value);
  /// `base`, with `op` applied to it and the value in the lanes of the mask; 0 must be neutral.
  Value *update(ArithmeticOp op, Value *mask, Value *base, Value *value);
  /// A word with a bit for each lane of each mask.
  Value *bitsOf(ArrayRef<Value *> masks);
  Value *isAny(ArrayRef<Value *> masks);
  Value *countOf(ArrayRef<Value *> masks);
  /// In each lane, how many of those before it the mask has.
  Value *rankIn(Value *mask);

  const unsigned lanes;
  const bool isDouble, hasMaskRegisters;
  llvm::VectorType *const valueType, *const maskType;

private:
  Emitter &emit;
};

} // namespace imp::native
