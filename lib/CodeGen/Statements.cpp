// General code for each kind of statement.
#include "Region.h"

namespace imp::native {

void Region::emitStatement(const Stmt &stmt) {
  markResumePoint(resumeBefore(stmt));
  // The line of a `while` is at its head, so that a breakpoint there is met on every iteration.
  const auto *loop = stmt.as<core::Loop>();
  if (unit.debug && (!loop || loop->startsInBody) && !stmt.isSynthetic)
    unit.debug->at(emit, stmt.range);
  std::visit([&](const auto &node) { emitNode(stmt, node); }, stmt.node);
  if (unit.debug)
    unit.debug->between(emit);
}

void Region::emitNode(const Stmt &stmt, const core::Charge &) {
  emit.leaveIf(emit.CreateIsNotNull(emit.call(Runtime::impCharge, {site(stmt.range)})), stuck);
}

void Region::emitNode(const Stmt &stmt, const core::Abort &) {
  emit.jump(stopBlock(ImpAbort, stmt.range));
  emit.enter(emit.block("abort.after"));
}

void Region::emitNode(const Stmt &, const core::Assign &assign) {
  // A lone exact assignment works in its variable's own slot; others wait in temporaries.
  bool isDirect = assign.bindings.size() == 1 && isExact(assign.bindings[0].variable);
  std::vector<Value *> values;
  for (const auto &[variable, value] : assign.bindings)
    hold(values, evaluate(value, {.depth = static_cast<uint32_t>(values.size()),
                                  .variable = isDirect ? std::optional(variable) : std::nullopt,
                                  .holdsCopy = true}));
  for (auto [index, binding] : llvm::enumerate(assign.bindings)) {
    Value *value = heldValue(values, index);
    if (binding.value.isExact() && !isExact(binding.variable))
      value = emit.call(Runtime::impToWord, {value});
    if (isDirect) {
      store(binding.variable, value);
      markSet(binding.variable);
    } else {
      storeCopy(binding.variable, value);
    }
  }
}

void Region::emitNode(const Stmt &, const core::Store &store) {
  const Node &element = store.element.root();
  std::vector<Value *> indices;
  for (const Node *index : element.operands())
    indices.push_back(evaluateBoxed(store.element.part(*index), indices.size()));
  Value *value = evaluateBoxed(store.value, indices.size());
  emit.call(Runtime::impSetElement,
            {arrayOf(store.array()), listOf(indices), value, site(element.place)});
  leaveIfStopped();
}

void Region::emitNode(const Stmt &stmt, const core::Fail &fail) {
  using enum core::Fail::Reason;
  ImpStopKind kind = fail.reason == NoResult  ? ImpNoResult
                     : fail.reason == TooDeep ? ImpTooDeep
                                              : ImpUncaught;
  emit.call(Runtime::impStopWith,
            {emit.getInt32(kind), site(stmt.range), evaluate(fail.value, {})});
  emit.jump(stuck);
  emit.enter(emit.block("fail.after"));
}

void Region::emitNode(const Stmt &, const core::Scope &scope) {
  BasicBlock *end = scopeEnds[scope.label] = emit.block("scope.end");
  emitStatements(scope.body);
  scopeEnds.erase(scope.label);
  emit.enter(end);
  emit.nameRunningLoop(loopSite);
}

void Region::emitNode(const Stmt &, const core::Exit &exit) {
  emit.jump(targetOf(exit.label));
  emit.enter(emit.block("exit.after"));
}

void Region::emitNode(const Stmt &stmt, const core::Test &test) {
  BasicBlock *holds = emit.block("test.holds");
  branchOn(test.condition, holds,
           stopBlock(ImpFailedTest, stmt.range, static_cast<uint32_t>(test.claim)));
  emit.enter(holds);
}

void Region::emitNode(const Stmt &, const core::Print &print) {
  std::vector<Value *> values;
  for (const core::Expr &value : print.values)
    hold(values, evaluate(value, {.depth = static_cast<uint32_t>(values.size())}));
  emit.print(print, [&](size_t i) {
    emit.call(print.values[i].isExact() ? Runtime::impPrintValue : Runtime::impPrintWord,
              {heldValue(values, i)});
  });
}

void Region::emitArm(const core::Arm &arm, BasicBlock *end) {
  BasicBlock *taken = emit.block("if.then");
  BasicBlock *next = emit.block("if.else");
  if (unit.debug)
    unit.debug->at(emit, arm.guardRange);
  branchOn(arm.guard, taken, next);
  emit.enter(taken);
  emitStatements(arm.body);
  emit.jump(end);
  emit.enter(next);
}

void Region::emitNode(const Stmt &, const core::If &choice) {
  BasicBlock *end = emit.block("if.end");
  emitArms(choice.arms, end);
  emitStatements(choice.otherwise);
  emit.enter(end);
}

} // namespace imp::native
