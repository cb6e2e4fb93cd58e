// General code for each kind of statement.
#include "Region.h"

namespace imp::native {

void Region::emitStatement(StmtId id) {
  const Stmt &stmt = program[id];
  if (!stmt.as<While>())
    markResumePoint(id);
  // A loop's line is at its head, so that a breakpoint there is met on every turn.
  if (unit.debug && !stmt.as<Sequence>() && !stmt.as<While>() && !stmt.synthetic)
    unit.debug->at(emit, stmt.range);
  std::visit([&](const auto &node) { emitNode(id, node); }, stmt.node);
  if (unit.debug)
    unit.debug->between(emit);
}

void Region::charge(const Stmt &stmt) {
  if (lowering.options.plan.countsGas && !stmt.synthetic)
    emit.leaveIf(
        emit.CreateIsNotNull(emit.callRuntime("impCharge", emit.getInt32Ty(), {site(stmt.range)})),
        stuck);
}

void Region::emitNode(StmtId id, const Skip &) { charge(program[id]); }

void Region::emitNode(StmtId id, const Abort &) {
  charge(program[id]);
  emit.jump(stopBlock(ImpAbort, program[id].range));
  emit.enter(emit.block("abort.after"));
}

void Region::emitNode(StmtId id, const Assign &assign) {
  Meaning meaning = meaningOf(program[id], programMeaning);
  bool isExactValue = meaning.intMode == IntMode::Exact;
  charge(program[id]);

  // A lone exact assignment works in its variable's own slot; others wait in temporaries.
  bool isDirect = assign.bindings.size() == 1 && isExact(assign.bindings[0].variable);
  std::vector<Value *> values;
  for (const Binding &binding : assign.bindings)
    hold(values, evaluate(flatten(program, binding.value, meaning), meaning,
                          {.depth = static_cast<uint32_t>(values.size()),
                           .variable = isDirect ? std::optional(binding.variable) : std::nullopt,
                           .holdsCopy = true}));
  for (auto [index, binding] : llvm::enumerate(assign.bindings)) {
    Value *value = heldValue(values, index);
    if (isExactValue && !isExact(binding.variable))
      value = emit.callRuntime("impToWord", emit.getInt64Ty(), {value});
    else if (isExactValue && !isDirect)
      value = emit.callRuntime("impCopy", emit.getInt64Ty(),
                               {emit.getInt32(indexOf(binding.variable)), value});
    store(binding.variable, value);
    if (programMeaning.strict)
      emit.CreateStore(emit.getInt8(1), setFlag(binding.variable));
  }
}

void Region::emitNode(StmtId id, const Test &test) {
  const Stmt &stmt = program[id];
  charge(stmt);
  BasicBlock *holds = emit.block("test.holds");
  branchOn(test.condition, stmt, holds,
           stopBlock(ImpFailedTest, stmt.range, static_cast<uint32_t>(test.claim)));
  emit.enter(holds);
}

void Region::emitNode(StmtId, const Sequence &sequence) { emitStatements(sequence.items); }

void Region::emitArm(const Arm &arm, const Stmt &choice, BasicBlock *end) {
  BasicBlock *taken = emit.block("if.then");
  BasicBlock *next = emit.block("if.else");
  if (unit.debug && !choice.synthetic)
    unit.debug->at(emit, program[arm.guard].range);
  branchOn(arm.guard, choice, taken, next);
  emit.enter(taken);
  emitStatements(arm.body);
  emit.jump(end);
  emit.enter(next);
}

void Region::emitNode(StmtId id, const If &choice) {
  BasicBlock *end = emit.block("if.end");
  emitArms(choice.arms, id, end);
  emitStatements(choice.otherwise);
  emit.enter(end);
}

void Region::emitNode(StmtId id, const While &) { emitLoop(id, /*startsInBody=*/false); }

void Region::emitNode(StmtId, const Repeat &repeat) {
  emitLoop(repeat.loop, /*startsInBody=*/true);
}

void Region::emitNode(StmtId id, const Print &print) {
  Meaning meaning = meaningOf(program[id], programMeaning);
  charge(program[id]);
  std::vector<Value *> values;
  for (const PrintItem &item : print.items)
    if (item.value)
      hold(values, evaluate(flatten(program, *item.value, meaning), meaning,
                            {.depth = static_cast<uint32_t>(values.size())}));
  emit.print(print, [&](size_t i) {
    emit.callRuntime(meaning.intMode == IntMode::Exact ? "impPrintValue" : "impPrintWord",
                     emit.getVoidTy(), {heldValue(values, i)});
  });
}

void Region::emitNode(StmtId id, const Call &call) {
  std::vector<uint32_t> slots;
  for (VarId variable : llvm::concat<const VarId>(call.results, call.arguments))
    slots.push_back(indexOf(variable));
  Value *table = addRecords<uint32_t>(unit.module, slots, "imp.slots");
  for (VarId argument : call.arguments)
    emit.CreateStore(emit.loadWord(address(argument)), emit.slotAddress(indexOf(argument)));
  emit.callRuntime("impCall", emit.getVoidTy(),
                   {emit.getInt32(static_cast<uint32_t>(call.callee)), table,
                    emit.getInt32(call.results.size()), emit.getInt32(call.arguments.size()),
                    site(program[id].range)});
  for (VarId result : call.results)
    store(result, emit.loadWord(emit.slotAddress(indexOf(result))));
}

} // namespace imp::native
