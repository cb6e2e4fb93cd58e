// General code for expressions. Exact ones are calls of the runtime, and inside a loop they try
// words first, so that a counter stays cheap beside a large value.
#include "Region.h"

namespace imp::native {

static Runtime runtimeFunction(ArithmeticOp op) {
  switch (op) {
  case ArithmeticOp::Add:
    return Runtime::impAdd;
  case ArithmeticOp::Sub:
    return Runtime::impSub;
  case ArithmeticOp::Mul:
    return Runtime::impMul;
  case ArithmeticOp::Div:
    return Runtime::impDiv;
  case ArithmeticOp::Mod:
    return Runtime::impMod;
  case ArithmeticOp::Pow:
    return Runtime::impPow;
  case ArithmeticOp::Min:
    return Runtime::impMin;
  case ArithmeticOp::Max:
    return Runtime::impMax;
  case ArithmeticOp::Gcd:
    return Runtime::impGcd;
  }
  llvm_unreachable("unknown operator");
}

/// Whether an exact node may stop the run and show the state.
static bool mayStop(const Node &node) {
  switch (node.kind) {
  case Node::Kind::Word:
  case Node::Kind::Large:
  case Node::Kind::Negate:
  case Node::Kind::Abs:
    return false;
  case Node::Kind::Variable:
    return node.checksSet;
  case Node::Kind::Read:
  case Node::Kind::Factorial:
  case Node::Kind::Element:
  case Node::Kind::Length:
    return true;
  case Node::Kind::Binary:
    if (node.is(ArithmeticOp::Pow))
      return true;
    return node.divides() && node.right().kind != Node::Kind::Large &&
           (node.right().kind != Node::Kind::Word || node.right().word == 0);
  }
  llvm_unreachable("unknown node");
}

/// Whether partial results may build up in the slot of `target`: its old value is needed only
/// by the first operation, and no error can come later and show the state.
static bool mayAccumulate(ArrayRef<Node> nodes, VarId target) {
  // A numeral takes no slot, so in `3 * x + 1` nothing is written before the product.
  size_t first = nodes.size() > 2 && nodes[0].kind == Node::Kind::Word &&
                 nodes[1].kind == Node::Kind::Variable && nodes[2].kind == Node::Kind::Binary;
  return llvm::none_of(nodes.drop_front(first + 1),
                       [&](const Node &node) { return node.reads(target) || mayStop(node); });
}

Value *Region::readInput(const Node &node, Value *slot) {
  Value *value = emit.call(Runtime::impRead, {slot, site(node.place)});
  leaveIfStopped();
  return value;
}

Value *Region::readVariable(const Node &node) {
  if (node.checksSet)
    emit.leaveIf(emit.isUnset(node.variable),
                 stopBlock(ImpUnsetVariable, node.place, indexOf(node.variable)));
  return load(node.variable);
}

Value *Region::listOf(ArrayRef<Value *> values) {
  if (!list)
    list = emit.local(llvm::ArrayType::get(emit.getInt64Ty(), Shape::mostDimensions), "imp.list");
  for (auto [index, value] : llvm::enumerate(values))
    emit.CreateStore(value, emit.wordAddress(list, index));
  return list;
}

Value *Region::readArray(const Node &node, ArrayRef<Value *> indices, Value *slot) {
  Value *array = arrayOf(node.variable);
  Value *value =
      node.kind == Node::Kind::Element
          ? emit.call(Runtime::impElement, {slot, array, listOf(indices), site(node.place)})
          : emit.call(Runtime::impLength,
                      {array, listOf(indices), emit.getInt32(indices.size()), site(node.place)});
  leaveIfStopped();
  return value;
}

void Region::refuseNegative(Value *value, ImpStopKind kind, const Node &node) {
  emit.leaveIf(emit.CreateIsNeg(emit.call(Runtime::impCompare, {value, emit.word(0)})),
               stopBlock(kind, node.place));
}

Value *Region::evaluateBoxed(const core::Expr &expr, uint32_t depth) {
  Value *value = evaluate(expr, {.depth = depth});
  return expr.isExact() ? value
                        : emit.call(Runtime::impFromWord, {emit.temporarySlot(depth), value});
}

Value *Region::evaluateFixed(const core::Expr &expr, uint32_t depth) {
  if (needsTable(expr))
    return evaluateByTable(expr, depth);
  auto read = [&](const NodeFacts &node, ArrayRef<Value *> words) {
    if (node->kind == Node::Kind::Read)
      return readInput(*node.node, emit.temporarySlot(depth));
    if (node->kind == Node::Kind::Variable)
      return readVariable(*node.node);
    std::vector<Value *> indices;
    for (Value *index : words)
      indices.push_back(
          emit.call(Runtime::impFromWord, {emit.temporarySlot(depth + indices.size()), index}));
    return emit.call(Runtime::impToWord,
                     {readArray(*node.node, indices, emit.temporarySlot(depth))});
  };
  auto check = [&](Value *failed, ImpStopKind kind, const Node &node) {
    emit.leaveIf(failed, stopBlock(kind, node.place));
  };
  return emitWords(emit, analyseAlone(expr, Interval::words()), {.read = read, .check = check});
}

/// The value at each depth of the stack has its own slot.
Value *Region::evaluateExact(const core::Expr &expr, Destination destination) {
  if (needsTable(expr)) {
    Value *value = evaluateByTable(expr, destination.depth);
    return destination.variable
               ? emit.call(Runtime::impCopy, {emit.slot(*destination.variable), value})
               : value;
  }
  bool accumulates = destination.variable && mayAccumulate(expr.nodes, *destination.variable);
  llvm::SmallVector<Value *, 8> stack;
  auto slotFor = [&](const Node &node) {
    bool isTarget = destination.variable && stack.empty() && (accumulates || &node == &expr.root());
    return isTarget ? emit.slot(*destination.variable)
                    : emit.temporarySlot(destination.depth + stack.size());
  };
  auto operate = [&](Runtime function, const Node &node, size_t operandCount, SourceRange place) {
    llvm::SmallVector<Value *, 5> arguments(stack.end() - operandCount, stack.end());
    stack.pop_back_n(operandCount);
    arguments.insert(arguments.begin(), slotFor(node));
    arguments.push_back(site(place));
    return emit.call(function, arguments);
  };
  // It advances `node` past a sum that it fuses with a product.
  auto emitNode = [&](const Node *&node) -> Value * {
    switch (node->kind) {
    case Node::Kind::Word:
      if (node->word >= IMP_LEAST_WORD)
        return emit.word(node->word);
      [[fallthrough]];
    case Node::Kind::Large: {
      std::string digits = node->numeral().get_str(16);
      return emit.call(Runtime::impNumeral, {emit.getInt32(generator.layout.slotOfNumeral(digits)),
                                             emit.text(digits), site(node->place)});
    }
    case Node::Kind::Variable: {
      Value *value = readVariable(*node);
      return isExact(node->variable) ? value
                                     : emit.call(Runtime::impFromWord, {slotFor(*node), value});
    }
    case Node::Kind::Read:
      return readInput(*node, slotFor(*node));
    case Node::Kind::Negate:
      stack.insert(stack.end() - 1, emit.word(0));
      return operate(Runtime::impSub, *node, 2, node->place);
    case Node::Kind::Abs:
      return operate(Runtime::impAbs, *node, 1, node->place);
    case Node::Kind::Factorial:
      refuseNegative(stack.back(), ImpNegativeFactorial, *node);
      return operate(Runtime::impFactorial, *node, 1, node->place);
    case Node::Kind::Element:
    case Node::Kind::Length: {
      std::vector<Value *> indices(stack.end() - node->indexCount, stack.end());
      stack.pop_back_n(node->indexCount);
      return readArray(*node, indices, slotFor(*node));
    }
    case Node::Kind::Binary:
      break;
    }
    if (SourceRange place = node->place;
        node->is(ArithmeticOp::Mul) && node != &expr.root() &&
        (node[1].is(ArithmeticOp::Add) || node[1].is(ArithmeticOp::Sub))) {
      ++node;
      return operate(node->is(ArithmeticOp::Add) ? Runtime::impAddMul : Runtime::impSubMul, *node,
                     3, place);
    }
    if (node->is(ArithmeticOp::Pow))
      refuseNegative(stack.back(), ImpNegativeExponent, *node);
    else if (mayStop(*node))
      emit.leaveIf(emit.CreateIsNull(stack.back()), stopBlock(ImpDivisionByZero, node->place));
    return operate(runtimeFunction(node->op), *node, 2, node->place);
  };
  for (const Node *node = expr.nodes.data(); node <= &expr.root(); ++node)
    stack.push_back(emitNode(node));

  Value *result = stack.pop_back_val();
  bool isBorrowed = expr.nodes.size() == 1 && expr.root().kind != Node::Kind::Read &&
                    !llvm::isa<llvm::Constant>(result);
  if (isBorrowed && destination.holdsCopy)
    return emit.call(Runtime::impCopy, {slotFor(expr.root()), result});
  return result;
}

// A skeleton's statement may have any number of values. LLVM's time is quadratic in the length
// of a block and in the values alive at once, so there each goes to memory and ends a block.
void Region::hold(std::vector<Value *> &held, Value *value) {
  if (!isLeaf) {
    emit.CreateStore(value, emit.temporaryAddress(held.size()));
    emit.enter(emit.block("imp.held"));
  }
  held.push_back(value);
}

Value *Region::heldValue(ArrayRef<Value *> held, size_t index) {
  if (isLeaf)
    return held[index];
  emit.enter(emit.block("imp.next"));
  return emit.loadWord(emit.temporaryAddress(index));
}

bool Region::triesWords(const core::Expr &expr) const {
  return loopSite != IMP_NO_SITE && isLeaf && analysis::suitsWords(expr) &&
         llvm::none_of(expr.nodes, [&](const Node &node) {
           return node.hasVariable() && (node.checksSet || !isExact(node.variable));
         });
}

Value *Region::tryWords(const ExprFacts &expr, BasicBlock *slow) {
  auto check = [&](Value *failed, ImpStopKind, const Node &) { emit.leaveIf(failed, slow); };
  auto read = [&](const NodeFacts &node, ArrayRef<Value *>) {
    Value *value = load(node->variable);
    emit.leaveIf(emit.isNoPlainWord(value), slow, "is.word");
    return value;
  };
  return emitWords(emit, expr, {.read = read, .check = check, .mayLeave = true});
}

Value *Region::fastOrSlow(llvm::function_ref<Value *(BasicBlock *)> fast,
                          llvm::function_ref<Value *()> slow) {
  BasicBlock *large = emit.block("large.begin");
  BasicBlock *end = emit.block("large.end");
  Value *quick = fast(large);
  BasicBlock *quickEnd = emit.GetInsertBlock();
  emit.jump(end);
  emit.enter(large);
  Value *sure = slow();
  BasicBlock *sureEnd = emit.GetInsertBlock();
  emit.enter(end);
  return emit.merge(quick, quickEnd, sure, sureEnd);
}

Value *Region::evaluate(const core::Expr &expr, Destination destination) {
  if (!expr.isExact())
    return evaluateFixed(expr, destination.depth);
  auto exact = [&] { return evaluateExact(expr, destination); };
  if (!triesWords(expr) || expr.root().kind == Node::Kind::Word)
    return exact();
  return fastOrSlow(
      [&](BasicBlock *slow) {
        ExprFacts facts = analyseAlone(expr, Interval::plainWords());
        Value *value = tryWords(facts, slow);
        if (!facts.root().range.within(Interval::plainWords()))
          emit.leaveIf(emit.isNoPlainWord(value), slow, "is.word");
        return value;
      },
      exact);
}

Value *Region::compare(const Condition &comparison) {
  auto compareWith = [&](auto evaluateSide) {
    Value *first = evaluateSide(comparison.left);
    return emit.compareWords(comparison.op, first, evaluateSide(comparison.right));
  };
  if (!comparison.left.isExact())
    return compareWith([&](const core::Expr &side) { return evaluateFixed(side, 0); });
  auto exact = [&] {
    Value *first = evaluateExact(comparison.left, {.depth = 0});
    Value *second = evaluateExact(comparison.right, {.depth = 1});
    return emit.compareWords(comparison.op, emit.call(Runtime::impCompare, {first, second}),
                             emit.getInt32(0));
  };
  if (!triesWords(comparison.left) || !triesWords(comparison.right))
    return exact();
  return fastOrSlow(
      [&](BasicBlock *slow) {
        return compareWith([&](const core::Expr &side) {
          return tryWords(analyseAlone(side, Interval::plainWords()), slow);
        });
      },
      exact);
}

void Region::branchOn(const Condition &condition, BasicBlock *ifTrue, BasicBlock *ifFalse) {
  emit.branchOn(condition, ifTrue, ifFalse,
                [&](const Condition &comparison) { return compare(comparison); });
}

} // namespace imp::native
