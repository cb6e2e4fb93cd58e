// A word version's expressions, and its statements other than loops and stores.
#include "VersionEmitter.h"

#include "imp/Core/Walk.h"

#include "llvm/IR/MDBuilder.h"

namespace imp::native {

Value *VersionEmitter::read(const NodeFacts &node, ArrayRef<Value *> indices) {
  return node->kind == Node::Kind::Variable ? load(node->variable) : readArray(node, indices);
}

Value *VersionEmitter::evaluate(const core::Expr &expr, decltype(WordContext::read) read,
                                llvm::function_ref<void(Value *)> check) {
  auto onCheck = [&](Value *failed, ImpStopKind, const Node &) { check(failed); };
  auto reciprocal = [&](VarId divisor) { return reciprocals.lookup(divisor); };
  return (words.isOnDoubleWords ? emitDoubleWords : emitWords)(emit, facts[expr],
                                                               {read, onCheck, reciprocal, true});
}

Value *VersionEmitter::evaluate(const core::Expr &expr) {
  return evaluate(
      expr, [&](const NodeFacts &node, ArrayRef<Value *> indices) { return read(node, indices); },
      [&](Value *failed) { emit.leaveIf(failed, handOver()); });
}

Value *VersionEmitter::evaluateOnHalfWords(const core::Expr &expr) {
  auto truncated = [&](const NodeFacts &node, ArrayRef<Value *>) {
    return emit.CreateTrunc(load(node->variable), emit.getInt32Ty());
  };
  return emitHalfWords(emit, facts[expr], {.read = truncated});
}

Value *VersionEmitter::compare(const Condition &comparison) {
  auto side = [&](const core::Expr &expr) {
    return onHalfWords ? evaluateOnHalfWords(expr) : evaluate(expr);
  };
  Value *left = side(comparison.left);
  return emit.compareWords(comparison.op, left, side(comparison.right));
}

Value *VersionEmitter::valueOf(const core::Binding &binding) {
  llvm::Type *type = address(binding.variable)->getAllocatedType();
  // A counter stays a word, as the loop's guard has it.
  bool isCounter = type->isIntegerTy(64) &&
                   llvm::any_of(binding.value.nodes,
                                [&](const Node &node) { return node.reads(binding.variable); });
  return !onHalfWords || isCounter ? evaluate(binding.value)
                                   : emit.CreateSExt(evaluateOnHalfWords(binding.value), type);
}

void VersionEmitter::branchOn(const Condition &condition, BasicBlock *ifTrue, BasicBlock *ifFalse) {
  emit.branchOn(condition, ifTrue, ifFalse,
                [&](const Condition &comparison) { return compare(comparison); });
}

void VersionEmitter::emitBlock(const core::Block &block, bool isLast) {
  for (const Stmt &stmt : block) {
    // The tests that precede the outermost loop have its id.
    bool isRoot = !words.procedure && stmt.id == words.loop().id;
    resumePoint = isRoot ? resumeInside(stmt) : resumeBefore(stmt);
    if (!facts[stmt].isReached)
      return handOverNow();
    const auto *exit = &stmt == &block.back() ? nullptr : (&stmt)[1].as<core::Exit>();
    isAtEnd = exit ? scopes.at(exit->label).isLast : isLast && &stmt == &block.back();
    std::visit([&](const auto &node) { emitNode(stmt, node); }, stmt.node);
  }
}

void VersionEmitter::emitNode(const Stmt &, const core::Charge &) {
  Value *rest = emit.loadWord(fuel);
  emit.leaveIf(emit.CreateIsNull(rest), handOver());
  emit.CreateStore(emit.CreateSub(rest, emit.word(1)), fuel);
}

void VersionEmitter::emitNode(const Stmt &, const core::Assign &assign) {
  llvm::SmallVector<Value *, 2> values;
  for (const core::Binding &binding : assign.bindings)
    values.push_back(valueOf(binding));
  for (auto [binding, value] : llvm::zip(assign.bindings, values))
    store(binding.variable, value);
}

void VersionEmitter::emitNode(const Stmt &, const core::Test &test) {
  if (test.isKnown)
    return;
  BasicBlock *holds = emit.block("test.holds");
  branchOn(test.condition, holds, handOver());
  emit.enter(holds);
}

void VersionEmitter::emitNode(const Stmt &, const core::Print &print) {
  if (isSpeculative)
    return handOverNow();
  llvm::SmallVector<Value *, 2> values;
  for (const core::Expr &value : print.values)
    values.push_back(evaluate(value));
  emit.print(print, [&](size_t i) { emit.call(Runtime::impPrintWord, {values[i]}); });
}

void VersionEmitter::emitNode(const Stmt &stmt, const core::If &choice) {
  assert(choice.arms.size() == 1);
  if (facts[stmt].selects && !onHalfWords)
    return emitSelect(choice);
  std::optional<bool> likely = facts[stmt].likely;
  bool isLast = isAtEnd;
  BasicBlock *ifTrue = emit.block("if.then");
  BasicBlock *ifFalse = emit.block("if.else");
  BasicBlock *end = emit.block("if.end");
  branchOn(choice.arms[0].guard, ifTrue, ifFalse);
  BasicBlock *usual = likely == true ? ifTrue : ifFalse;
  for (BasicBlock *from : llvm::predecessors(usual)) {
    if (!likely)
      break;
    llvm::MDBuilder weights(emit.getContext());
    from->back().setMetadata(llvm::LLVMContext::MD_prof, from->back().getSuccessor(0) != usual
                                                             ? weights.createUnlikelyBranchWeights()
                                                             : weights.createLikelyBranchWeights());
  }
  for (bool side : {true, false}) {
    emit.enter(side ? ifTrue : ifFalse);
    if (likely == !side)
      emit.markEffect();
    emitBlock(side ? choice.arms[0].body : choice.otherwise, isLast);
    emit.jump(end);
  }
  emit.enter(end);
}

void VersionEmitter::emitNode(const Stmt &, const core::Scope &scope) {
  BasicBlock *end = emit.block("scope.end");
  scopes[scope.label] = {end, isAtEnd};
  const Stmt *outer = namedLoop;
  emitBlock(scope.body, isAtEnd);
  emit.enter(end);
  if (effectsOf(scope.body).hasLoop && !words.procedure)
    nameLoop(outer);
}

void VersionEmitter::emitNode(const Stmt &, const core::Exit &exit) {
  emit.jump(scopes.at(exit.label).end);
  emit.enter(emit.block("imp.unreached"));
}

void VersionEmitter::emitNode(const Stmt &stmt, const core::Call &call) {
  std::vector<Value *> arguments{emit.run};
  for (const core::Expr &argument : call.arguments)
    arguments.push_back(evaluate(argument));
  for (VarId reference : call.references)
    arguments.push_back(load(reference));
  if (isStackLow)
    emit.leaveIf(isStackLow, handOver(), "call.room");
  storeShared();
  // Were these kept for general code, they would take registers across the call.
  for (const core::Expr &argument : call.arguments)
    if (const Node &root = argument.root();
        root.kind == Node::Kind::Variable && words.isScratch(root.variable))
      clear(root.variable);
  const WordCode &callee = *generator.words->find(call.callee);
  Value *result = emit.CreateCall(
      generator.versionFunction(emit.module, callee, callee.versions.front(), isSpeculative),
      arguments);

  size_t resultCount = generator.program[call.callee].results.size();
  std::vector<VarId> outputs =
      outputsOf(code, call.references, ArrayRef(call.results).take_front(resultCount));
  // Also if the callee hands over, its outputs are where this procedure's own would be.
  if (isAtEnd && outputs == words.outputs) {
    emit.CreateRet(result);
    return emit.enter(emit.block("imp.unreached"));
  }
  emit.leaveIf(emit.CreateExtractValue(result, outputs.size()),
               handOverAsStored(resumeInside(stmt)), "call.done");
  for (VarId shared : ArrayRef(call.results).drop_front(resultCount))
    store(shared, loadInRange(emit.getInt64Ty(), home(shared), analysis::rangeOf(code[shared])));
  for (auto [index, output] : llvm::enumerate(outputs))
    store(output, emit.CreateExtractValue(result, index));
  loadArrays();
}

} // namespace imp::native
