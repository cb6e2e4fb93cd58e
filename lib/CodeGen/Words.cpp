// Arithmetic on machine words, with the checks that range analysis has left.
#include "Emitter.h"

#include "llvm/IR/MDBuilder.h"

namespace imp::native {
namespace {

Value *plain(Emitter &emit, Operator op, Value *a, Value *b, bool noUnsignedWrap,
             bool noSignedWrap) {
  return op == Operator::Add   ? emit.CreateAdd(a, b, "", noUnsignedWrap, noSignedWrap)
         : op == Operator::Sub ? emit.CreateSub(a, b, "", noUnsignedWrap, noSignedWrap)
                               : emit.CreateMul(a, b, "", noUnsignedWrap, noSignedWrap);
}

class WordEmitter {
public:
  WordEmitter(Emitter &emit, const Terms &terms, const WordContext &context)
      : emit(emit), terms(terms), context(context) {}

  Value *emitAll() {
    for (const Term &term : terms) {
      overflows.push_back(nullptr);
      values.push_back(emitTerm(term));
    }
    return values.back();
  }

private:
  Value *emitTerm(const Term &term) {
    switch (term.kind) {
    case Term::Kind::Word:
      return emit.word(term.word);
    case Term::Kind::Variable:
    case Term::Kind::Read:
      return context.leaf(term);
    case Term::Kind::Negate:
      return arithmetic(term, Operator::Sub, emit.word(0), values[term.left], Interval::only(0),
                        terms[term.left].range);
    case Term::Kind::Binary:
      if (term.divides())
        return division(term);
      return arithmetic(term, term.op, values[term.left], values[term.right],
                        terms[term.left].range, terms[term.right].range);
    case Term::Kind::Large:
      break;
    }
    llvm_unreachable("a large numeral on the word path");
  }

  Value *arithmetic(const Term &term, Operator op, Value *a, Value *b, Interval left,
                    Interval right) {
    if (term.mayOverflow && context.meaning.intMode == IntMode::Wrap)
      return plain(emit, op, a, b, false, false);
    if (term.isWide)
      return withIntrinsic(term, op, a, b);
    if (term.mayOverflow) {
      // A product with a numeral is tested on its other operand, off the critical path, which
      // leaves LLVM free to multiply by shifting and adding.
      if (!context.mayLeave || op != Operator::Mul || (!left.isConstant() && !right.isConstant()) ||
          left == Interval::only(0) || right == Interval::only(0))
        return withIntrinsic(term, op, a, b);
      Value *failed = left.isConstant()
                          ? emit.isOutside(b, solveProduct(Interval::words(), left.low), right)
                          : emit.isOutside(a, solveProduct(Interval::words(), right.low), left);
      context.check(failed, ImpOverflow, term);
    }
    return plain(emit, op, a, b, left.low >= 0 && right.low >= 0 && term.range.low >= 0, true);
  }

  Value *withIntrinsic(const Term &term, Operator op, Value *a, Value *b) {
    Value *pair =
        emit.CreateBinaryIntrinsic(op == Operator::Add   ? llvm::Intrinsic::sadd_with_overflow
                                   : op == Operator::Sub ? llvm::Intrinsic::ssub_with_overflow
                                                         : llvm::Intrinsic::smul_with_overflow,
                                   a, b);
    Value *failed = emit.CreateExtractValue(pair, 1);
    Value *result = emit.CreateExtractValue(pair, 0);
    if (!term.isWide) {
      context.check(failed, ImpOverflow, term);
      return result;
    }
    for (uint32_t operand : {term.left, term.right})
      if (overflows[operand])
        failed = emit.CreateOr(failed, overflows[operand]);
    overflows.back() = failed;
    return result;
  }

  Value *widened(uint32_t index) {
    const Term &term = terms[index];
    if (!term.isWide)
      return term.range.low >= 0 ? emit.CreateZExt(values[index], emit.getInt128Ty())
                                 : emit.CreateSExt(values[index], emit.getInt128Ty());
    Value *left = widened(term.left);
    return plain(emit, term.op, left, widened(term.right), false, true);
  }

  Value *division(const Term &term) {
    Value *divisor = values[term.right];
    if (terms[term.right].range.has(0)) {
      context.check(emit.CreateIsNull(divisor), ImpDivisionByZero, term);
      if (terms[term.right].range.isConstant())
        return divisor;
    }
    if (!term.wideDividend)
      return emitDivision(emit, terms, term, values[term.left], divisor, context);

    BasicBlock *narrow = emit.block("divide.word");
    BasicBlock *wide = emit.block("divide.wide");
    BasicBlock *merge = emit.block("divide.end");
    emit.CreateCondBr(overflows[term.left], wide, narrow,
                      llvm::MDBuilder(emit.getContext()).createBranchWeights(1, 4));
    emit.enter(narrow);
    Value *fromWord = emitDivision(emit, terms, term, values[term.left], divisor, context);
    narrow = emit.GetInsertBlock();
    emit.jump(merge);

    emit.enter(wide);
    Value *dividend = widened(term.left);
    Value *exact =
        emitWideDivision(emit, terms, term, dividend, widened(term.right), context.meaning.divMode);
    Value *fromWide = emit.CreateTrunc(exact, emit.getInt64Ty());
    if (term.mayOverflow)
      context.check(emit.CreateICmpNE(emit.CreateSExt(fromWide, exact->getType()), exact),
                    ImpOverflow, term);
    wide = emit.GetInsertBlock();
    emit.enter(merge);
    return emit.either(fromWord, narrow, fromWide, wide);
  }

  Emitter &emit;
  const Terms &terms;
  const WordContext &context;
  std::vector<Value *> values;
  /// For a wide term: whether it or a part of it overflowed.
  std::vector<Value *> overflows;
};

} // namespace

Value *emitHalfWords(Emitter &emit, const Terms &terms, const WordContext &context) {
  std::vector<Value *> values;
  auto widened = [&](uint32_t index) {
    return emit.CreateIntCast(values[index], emit.getInt64Ty(), terms[index].range.low < 0);
  };
  auto emitTerm = [&](const Term &term) -> Value * {
    if (term.kind == Term::Kind::Word)
      return emit.getInt32(static_cast<uint32_t>(term.word));
    if (term.kind == Term::Kind::Variable)
      return context.leaf(term);
    if (term.kind == Term::Kind::Negate)
      return emit.CreateNeg(values[term.left]);
    if (!term.divides())
      return plain(emit, term.op, values[term.left], values[term.right], false, false);
    Value *dividend = widened(term.left);
    return emit.CreateTrunc(emitDivision(emit, terms, term, dividend, widened(term.right), context),
                            emit.getInt32Ty());
  };
  for (const Term &term : terms)
    values.push_back(emitTerm(term));
  return values.back();
}

Value *emitWords(Emitter &emit, const Terms &terms, const WordContext &context) {
  return WordEmitter(emit, terms, context).emitAll();
}

} // namespace imp::native
