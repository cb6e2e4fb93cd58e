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
    else if (binding.value.isExact() && !isDirect)
      value = emit.call(Runtime::impCopy, {slot(binding.variable), value});
    store(binding.variable, value);
    if (program[binding.variable].isPartial)
      emit.CreateStore(emit.getInt8(1), setFlag(binding.variable));
  }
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

static ImpBuiltin runtimeBuiltin(core::Builtin builtin) {
  switch (builtin) {
  case core::Builtin::GasLeft:
    return ImpGasLeft;
  case core::Builtin::Charge:
    return ImpChargeGas;
  case core::Builtin::AllSet:
    return ImpAllSet;
  case core::Builtin::Recurrence:
    return ImpRecurrence;
  case core::Builtin::Product:
    return ImpProduct;
  }
  llvm_unreachable("unknown builtin");
}

void Region::emitNode(const Stmt &stmt, const core::BuiltinCall &call) {
  std::vector<uint32_t> slots;
  for (VarId variable : llvm::concat<const VarId>(call.results, call.arguments))
    slots.push_back(indexOf(variable));
  Value *table = addRecords<uint32_t>(unit.module, slots, "imp.slots");
  for (VarId argument : call.arguments)
    emit.CreateStore(emit.loadWord(address(argument)), emit.slotAddress(indexOf(argument)));
  emit.call(Runtime::impCall,
            {emit.getInt32(runtimeBuiltin(call.callee)), table, emit.getInt32(call.results.size()),
             emit.getInt32(call.arguments.size()), site(stmt.range)});
  for (VarId result : call.results)
    store(result, emit.loadWord(emit.slotAddress(indexOf(result))));
}

} // namespace imp::native
