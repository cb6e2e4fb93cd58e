// Arithmetic on machine words, with the checks that range analysis has left.
#include "Emitter.h"

#include "llvm/IR/MDBuilder.h"

namespace imp::native {
namespace {

/// The two ways in which LLVM computes an operator that is not a division.
struct Instructions {
  llvm::Instruction::BinaryOps wrapping;
  llvm::Intrinsic::ID withOverflow;
};

Instructions instructionsFor(ArithmeticOp op) {
  switch (op) {
  case ArithmeticOp::Add:
    return {llvm::Instruction::Add, llvm::Intrinsic::sadd_with_overflow};
  case ArithmeticOp::Sub:
    return {llvm::Instruction::Sub, llvm::Intrinsic::ssub_with_overflow};
  case ArithmeticOp::Mul:
    return {llvm::Instruction::Mul, llvm::Intrinsic::smul_with_overflow};
  case ArithmeticOp::Div:
  case ArithmeticOp::Mod:
  case ArithmeticOp::Pow:
  case ArithmeticOp::Min:
  case ArithmeticOp::Max:
  case ArithmeticOp::Gcd:
    break;
  }
  llvm_unreachable("no one instruction computes that");
}

Value *wrapping(Emitter &emit, ArithmeticOp op, Value *a, Value *b) {
  return emit.CreateBinOp(instructionsFor(op).wrapping, a, b);
}

/// For a result that is known to fit.
Value *exactly(Emitter &emit, ArithmeticOp op, Value *a, Value *b, bool isNatural) {
  Value *result = wrapping(emit, op, a, b);
  if (auto *instruction = llvm::dyn_cast<llvm::BinaryOperator>(result)) {
    instruction->setHasNoSignedWrap();
    instruction->setHasNoUnsignedWrap(isNatural);
  }
  return result;
}

/// A value for each node of an expression.
class NodeValues {
public:
  explicit NodeValues(const ExprFacts &expr)
      : first(expr.nodes.data()), values(expr.nodes.size()) {}
  Value *&operator[](const NodeFacts &node) { return values[&node - first]; }

private:
  const NodeFacts *first;
  std::vector<Value *> values;
};

class WordEmitter {
public:
  WordEmitter(Emitter &emit, const ExprFacts &expr, const WordContext &context)
      : emit(emit), expr(expr), context(context), values(expr), overflows(expr) {}

  Value *emitAll() {
    for (const NodeFacts &node : expr.nodes)
      values[node] = emitNode(node);
    return values[expr.root()];
  }

private:
  Value *emitNode(const NodeFacts &node) {
    switch (node->kind) {
    case Node::Kind::Word:
      return emit.word(node->word);
    case Node::Kind::Variable:
    case Node::Kind::Read:
    case Node::Kind::Element:
    case Node::Kind::Length: {
      llvm::SmallVector<Value *, Shape::mostDimensions> indices;
      for (const Node *index : node->operands())
        indices.push_back(values[node.of(index)]);
      return context.read(node, indices);
    }
    case Node::Kind::Abs:
      return absolute(node, values[node.operand()]);
    case Node::Kind::Factorial:
      refuseNegative(node, ImpNegativeFactorial);
      return byRuntime(node, Runtime::impFactorialWord, {values[node.operand()]});
    case Node::Kind::Negate:
      return arithmetic(node, ArithmeticOp::Sub, emit.word(0), values[node.operand()],
                        Interval::only(0), node.operand().range);
    case Node::Kind::Binary:
      return binary(node, values[node.left()], values[node.right()]);
    case Node::Kind::Large:
      break;
    }
    llvm_unreachable("a large numeral on the word path");
  }

  Value *binary(const NodeFacts &node, Value *a, Value *b) {
    switch (node->op) {
    case ArithmeticOp::Add:
    case ArithmeticOp::Sub:
    case ArithmeticOp::Mul:
      return arithmetic(node, node->op, a, b, node.left().range, node.right().range);
    case ArithmeticOp::Div:
    case ArithmeticOp::Mod:
      return division(node);
    case ArithmeticOp::Min:
      return emit.CreateBinaryIntrinsic(llvm::Intrinsic::smin, a, b);
    case ArithmeticOp::Max:
      return emit.CreateBinaryIntrinsic(llvm::Intrinsic::smax, a, b);
    case ArithmeticOp::Gcd:
      return byRuntime(node, Runtime::impGcdWord, {a, b});
    case ArithmeticOp::Pow:
      refuseNegative(node, ImpNegativeExponent);
      return byRuntime(node, Runtime::impPowWord, {a, b});
    }
    llvm_unreachable("unknown operator");
  }

  /// Tests the node's last operand.
  void refuseNegative(const NodeFacts &node, ImpStopKind kind) {
    if (node.mayFail())
      context.check(emit.CreateIsNeg(values[node.right()]), kind, *node.node);
  }

  Value *byRuntime(const NodeFacts &node, Runtime function, ArrayRef<Value *> operands) {
    Value *result = emit.call(function, operands);
    if (node.mayOverflow && !expr.wraps())
      context.check(emit.CreateIsNotNull(emit.CreateExtractValue(result, 1)), ImpOverflow,
                    *node.node);
    return emit.CreateExtractValue(result, 0);
  }

  Value *absolute(const NodeFacts &node, Value *operand) {
    if (node.mayOverflow && !expr.wraps())
      context.check(emit.CreateICmpEQ(operand, emit.word(INT64_MIN)), ImpOverflow, *node.node);
    return emit.CreateBinaryIntrinsic(llvm::Intrinsic::abs, operand, emit.getFalse());
  }

  Value *arithmetic(const NodeFacts &node, ArithmeticOp op, Value *a, Value *b, Interval left,
                    Interval right) {
    if (node.mayOverflow && expr.wraps())
      return wrapping(emit, op, a, b);
    if (node.isWide)
      return withIntrinsic(node, op, a, b);
    if (node.mayOverflow) {
      // A product with a numeral is tested on its other operand, off the critical path, which
      // leaves LLVM free to multiply by shifting and adding.
      if (!context.mayLeave || op != ArithmeticOp::Mul ||
          (!left.isConstant() && !right.isConstant()) || left == Interval::only(0) ||
          right == Interval::only(0))
        return withIntrinsic(node, op, a, b);
      Value *failed = left.isConstant()
                          ? emit.isOutside(b, solveProduct(Interval::words(), left.low), right)
                          : emit.isOutside(a, solveProduct(Interval::words(), right.low), left);
      context.check(failed, ImpOverflow, *node.node);
    }
    return exactly(emit, op, a, b, left.low >= 0 && right.low >= 0 && node.range.low >= 0);
  }

  Value *withIntrinsic(const NodeFacts &node, ArithmeticOp op, Value *a, Value *b) {
    Value *pair = emit.CreateBinaryIntrinsic(instructionsFor(op).withOverflow, a, b);
    Value *failed = emit.CreateExtractValue(pair, 1);
    Value *result = emit.CreateExtractValue(pair, 0);
    if (!node.isWide) {
      context.check(failed, ImpOverflow, *node.node);
      return result;
    }
    for (Value *ofOperand : {overflows[node.left()], overflows[node.right()]})
      if (ofOperand)
        failed = emit.CreateOr(failed, ofOperand);
    overflows[node] = failed;
    return result;
  }

  Value *widened(const NodeFacts &node) {
    if (!node.isWide)
      return emit.CreateIntCast(values[node], emit.getInt128Ty(), node.range.low < 0);
    Value *left = widened(node.left());
    return exactly(emit, node->op, left, widened(node.right()), false);
  }

  Value *division(const NodeFacts &node) {
    Value *divisor = values[node.right()];
    if (node.right().range.has(0)) {
      context.check(emit.CreateIsNull(divisor), ImpDivisionByZero, *node.node);
      if (node.right().range.isConstant())
        return divisor;
    }
    if (!node.wideDividend)
      return emitDivision(emit, expr, node, values[node.left()], divisor, context);

    BasicBlock *narrow = emit.block("divide.word");
    BasicBlock *wide = emit.block("divide.wide");
    BasicBlock *end = emit.block("divide.end");
    emit.CreateCondBr(overflows[node.left()], wide, narrow,
                      llvm::MDBuilder(emit.getContext()).createBranchWeights(1, 4));
    emit.enter(narrow);
    Value *fromWord = emitDivision(emit, expr, node, values[node.left()], divisor, context);
    narrow = emit.GetInsertBlock();
    emit.jump(end);

    emit.enter(wide);
    Value *dividend = widened(node.left());
    Value *exact =
        emitWideDivision(emit, node, dividend, widened(node.right()), expr.expr->divMode);
    Value *fromWide = emit.CreateTrunc(exact, emit.getInt64Ty());
    if (node.mayOverflow)
      context.check(emit.CreateICmpNE(emit.CreateSExt(fromWide, exact->getType()), exact),
                    ImpOverflow, *node.node);
    wide = emit.GetInsertBlock();
    emit.enter(end);
    return emit.merge(fromWord, narrow, fromWide, wide);
  }

  Emitter &emit;
  const ExprFacts &expr;
  const WordContext &context;
  NodeValues values;
  /// For a wide node: whether it or a part of it overflowed.
  NodeValues overflows;
};

} // namespace

Value *emitHalfWords(Emitter &emit, const ExprFacts &expr, const WordContext &context) {
  NodeValues values(expr);
  auto widened = [&](const NodeFacts &node) {
    return emit.CreateIntCast(values[node], emit.getInt64Ty(), node.range.low < 0);
  };
  auto emitNode = [&](const NodeFacts &node) -> Value * {
    switch (node->kind) {
    case Node::Kind::Word:
      return emit.getInt32(static_cast<uint32_t>(node->word));
    case Node::Kind::Variable:
      return context.read(node, {});
    case Node::Kind::Negate:
      return emit.CreateNeg(values[node.operand()]);
    case Node::Kind::Binary: {
      if (!node->divides())
        return wrapping(emit, node->op, values[node.left()], values[node.right()]);
      Value *dividend = widened(node.left());
      return emit.CreateTrunc(
          emitDivision(emit, expr, node, dividend, widened(node.right()), context),
          emit.getInt32Ty());
    }
    case Node::Kind::Large:
    case Node::Kind::Read:
    case Node::Kind::Abs:
    case Node::Kind::Factorial:
    case Node::Kind::Element:
    case Node::Kind::Length:
      break;
    }
    llvm_unreachable("not computed on half words");
  };
  for (const NodeFacts &node : expr.nodes)
    values[node] = emitNode(node);
  return values[expr.root()];
}

Value *emitWords(Emitter &emit, const ExprFacts &expr, const WordContext &context) {
  return WordEmitter(emit, expr, context).emitAll();
}

} // namespace imp::native
