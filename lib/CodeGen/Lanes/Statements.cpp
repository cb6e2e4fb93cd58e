// Statements under a mask.
#include "LaneEmitter.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::native {

Value *LaneEmitter::read(VarId variable, unsigned group) {
  auto found = recent.find(variable);
  return found != recent.end()
             ? found->second[group]
             : emit.CreateLoad(vectors.valueType, variables[indexOf(variable)][group]);
}

/// Without registers for masks, it is cheaper to mask what is added than to blend the sum.
Value *LaneEmitter::blend(const core::Binding &binding, unsigned group, Value *value, Value *old) {
  const Node &root = binding.value.root();
  const auto *sum = llvm::dyn_cast<llvm::BinaryOperator>(value);
  if (sum && (root.is(ArithmeticOp::Add) || root.is(ArithmeticOp::Sub)) &&
      root.left().reads(binding.variable) && !vectors.hasMaskRegisters)
    return vectors.update(root.op, mask[group], old, sum->getOperand(1));
  return vectors.select(mask[group], value, old);
}

void LaneEmitter::assign(const core::Binding &binding, const Values &values) {
  VarId variable = binding.variable;
  const Values &addresses = variables[indexOf(variable)];
  // A lane that the round gave no iteration gets none later, and without shares it is not the last.
  bool isLastValue =
      llvm::any_of(batch.lastValues, [&](const auto &it) { return it.variable == variable; });
  bool keepsOthers =
      !isAtTop || version.refills() || batch.isFlag(variable) ||
      (isLastValue && !batch.generators.empty()) ||
      llvm::any_of(batch.extremes, [&](const auto &it) { return it.variable == variable; });
  Values old = load(addresses);
  store(addresses, !keepsOthers || !version.varying[indexOf(variable)]
                       ? values
                       : forGroups([&](unsigned group) {
                           return blend(binding, group, values[group], old[group]);
                         }));
  // With registers for masks, the blend is part of the instruction that gives the value.
  if (vectors.hasMaskRegisters)
    recent.erase(variable);
  else
    recent[variable] = values;
}

void LaneEmitter::emitBlock(const core::Block &block) {
  for (const Stmt &stmt : block) {
    if (!facts[stmt].isReached)
      return failAll();
    std::visit([&](const auto &node) { emitNode(stmt, node); }, stmt.node);
  }
}

void LaneEmitter::emitNode(const Stmt &stmt, const core::Assign &assignment) {
  if (hoisted.contains(&stmt))
    return;
  std::vector<Values> all;
  for (const auto &[variable, value] : assignment.bindings) {
    auto compute = [&](unsigned group) { return evaluate(value, group, mask[group]); };
    // Where all lanes go alike, the first group has the first of them.
    all.push_back(batch.isFlag(variable)               ? load(iterations)
                  : version.varying[indexOf(variable)] ? forGroups(compute)
                                                       : Values(groups, compute(0)));
  }
  for (auto [binding, values] : llvm::zip(assignment.bindings, all))
    if (batch.findSum(binding.variable))
      for (unsigned group = 0; group < groups; ++group)
        addToSum(binding.variable, group, values[group]);
    else
      assign(binding, values);
}

void LaneEmitter::emitNode(const Stmt &, const core::Test &statement) {
  for (unsigned group = 0; group < groups && !statement.isKnown; ++group)
    fail(group, vectors.without(mask[group], test(statement.condition, group, mask[group])));
}

bool LaneEmitter::changesMask(const Stmt &stmt) const {
  bool waits = false;
  walk(stmt, [&](const Stmt &part) { waits |= waiting.contains(&part); });
  return waits || !core::effectsOf(stmt).exits.empty();
}

/// A long arm is skipped if no lane takes it.
void LaneEmitter::emitArm(const core::Block &block) {
  constexpr double longArm = 24;
  llvm::SaveAndRestore inside(isAtTop, false);
  if (llvm::any_of(block, [&](const Stmt &stmt) { return changesMask(stmt); }) ||
      version.costOf(block, vectorBits, 1) < longArm)
    return emitBlock(block);
  Values before = mask;
  BasicBlock *taken = emit.block("if.then");
  BasicBlock *end = emit.block("if.end");
  emit.CreateCondBr(vectors.isAny(mask), taken, end);
  emit.enter(taken);
  emitBlock(block);
  emit.enter(end);
  mask = before;
}

void LaneEmitter::emitNode(const Stmt &stmt, const core::If &choice) {
  const core::Arm &arm = choice.arms[0];
  Values before = mask;
  Values taken = test(arm.guard);
  // The second arm need not wait for what the first assigns.
  for (VarId variable : effectsOf(arm.body).assigned)
    if (!code[variable].shape.isArray() && !batch.findSum(variable))
      recent[variable] = forGroups([&](unsigned group) { return read(variable, group); });
  std::map<VarId, Values> unchanged = recent;
  mask = taken;
  emitArm(arm.body);
  Values afterFirst = std::exchange(mask, forGroups([&](unsigned group) {
                                      return vectors.without(before[group], taken[group]);
                                    }));
  recent = std::move(unchanged);
  emitArm(choice.otherwise);
  recent.clear();
  mask = !changesMask(stmt) ? before : forGroups([&](unsigned group) {
    return emit.CreateOr(afterFirst[group], mask[group]);
  });
}

void LaneEmitter::emitNode(const Stmt &stmt, const core::Scope &scope) {
  llvm::SaveAndRestore inside(isAtTop, false);
  Values before = mask;
  Values addresses = exited[scope.label] = allocate(vectors.none(), "imp.exited");
  emitBlock(scope.body);
  Values left = load(addresses);
  recent.clear();
  mask = !changesMask(stmt)
             ? before
             : forGroups([&](unsigned group) { return emit.CreateOr(left[group], mask[group]); });
}

void LaneEmitter::emitNode(const Stmt &, const core::Exit &exit) {
  const Values &addresses = exited.at(exit.label);
  Values left = load(addresses);
  store(addresses,
        forGroups([&](unsigned group) { return emit.CreateOr(left[group], mask[group]); }));
  mask.assign(groups, vectors.none());
}

LaneEmitter::Values LaneEmitter::withoutExited(Values masks, const Stmt &stmt) {
  for (core::Label label : core::effectsOf(stmt).exits)
    for (Values left = load(exited.at(label)); unsigned group : llvm::seq(groups))
      masks[group] = vectors.without(masks[group], left[group]);
  return masks;
}

/// A lane that enters the body is sure to set the flags before its first exit, or else to fail.
void LaneEmitter::hoistFlags(const core::Loop &loop) {
  for (const Stmt &stmt : loop.body) {
    if (!facts[stmt].isReached || !core::effectsOf(stmt).exits.empty())
      return;
    if (bindingsOf(stmt).size() == 1 && batch.isFlag(bindingsOf(stmt)[0].variable)) {
      emitNode(stmt, *stmt.as<core::Assign>());
      hoisted.insert(&stmt);
    }
  }
}

/// The least time goes by if a loop is left once its idle lanes have lost as much as a round costs.
Value *LaneEmitter::isWorthGoingOn(const Stmt &loop, Value *idle, unsigned steps) {
  // Dealing, and two mispredicted branches.
  const double overhead = 16 + 80.0 / groups;
  double step = version.costOf(loop, vectorBits, 1);
  double round = version.costOf(body, vectorBits, 1) - step + overhead;
  auto most = static_cast<int64_t>(laneCount() * round / (step * steps));
  Value *active = vectors.countOf(mask);
  Value *lost = emit.CreateAdd(emit.loadWord(idle), emit.CreateSub(emit.word(laneCount()), active));
  emit.CreateStore(lost, idle);
  // With nothing left to deal, a round gains little.
  Value *allowed = emit.CreateSelect(hasDealt, emit.word(most), emit.word(Wide{64} * most));
  return emit.CreateAnd(emit.CreateIsNotNull(active), emit.CreateICmpSLT(lost, allowed));
}

/// Counting the active lanes costs as much as a light step, so it is done after several.
unsigned LaneEmitter::stepsPerCount(const Stmt &loop) const {
  double cost = version.costOf(loop, vectorBits, 1);
  return !waiting.contains(&loop) || cost > 20 ? 1 : cost > 12 ? 2 : mostStepsPerCount;
}

void LaneEmitter::emitSteps(const Stmt &stmt, const core::Loop &loop, const Values &active,
                            Value *idle, BasicBlock *end) {
  unsigned steps = stepsPerCount(stmt);
  BasicBlock *top = emit.GetInsertBlock();
  Value *rest = emit.local(emit.getInt64Ty(), "imp.steps");
  emit.CreateStore(emit.word(steps), rest);
  BasicBlock *step = emit.block("while.step");
  emit.enter(step);
  recent.clear();
  mask = load(active);
  emitBlock(loop.body);
  bool goesAlike = !idle && version.isUniform(loop.guard) && !changesMask(stmt);
  if (goesAlike)
    mask = {test(loop.guard, 0, vectors.all())};
  else
    store(active, mask = test(loop.guard));
  if (steps > 1) {
    BasicBlock *count = emit.block("while.count");
    emit.CreateCondBr(countDown(rest, 1), count, step);
    emit.enter(count);
  }
  tick(steps);
  emit.CreateCondBr(idle ? isWorthGoingOn(stmt, idle, steps) : vectors.isAny(mask), top, end);
}

void LaneEmitter::emitNode(const Stmt &stmt, const core::Loop &loop) {
  llvm::SaveAndRestore inside(isAtTop, false);
  for (const analysis::RangeTest &sure : facts[stmt].tests)
    for (unsigned group = 0; group < groups; ++group)
      for (auto [op, end] :
           {std::pair(Comparison::Less, sure.range.low), {Comparison::Greater, sure.range.high}})
        fail(group, emit.CreateAnd(mask[group], vectors.compare(op, read(sure.variable, group),
                                                                vectors.constant(end))));
  Values entered = mask;
  if (!loop.startsInBody)
    mask = test(loop.guard);
  hoistFlags(loop);
  bool waits = waiting.contains(&stmt);
  Value *idle = nullptr;
  if (waits) {
    Values resumed = load(waiting[&stmt]);
    for (Values *masks : {&entered, &mask})
      *masks =
          forGroups([&](unsigned group) { return emit.CreateOr((*masks)[group], resumed[group]); });
    emit.CreateStore(emit.word(0), idle = emit.local(emit.getInt64Ty(), "imp.idle"));
  }
  Values active = waits ? waiting[&stmt] : allocate(vectors.none(), "imp.active");
  store(active, mask);

  BasicBlock *top = emit.block("while.body");
  BasicBlock *end = emit.block("while.end");
  emit.CreateCondBr(vectors.isAny(mask), top, end);
  emit.enter(top);
  emitSteps(stmt, loop, active, idle, end);
  emit.enter(end);
  recent.clear();
  if (waits)
    for (Values staying = load(active); unsigned group : llvm::seq(groups))
      entered[group] = vectors.without(entered[group], staying[group]);
  mask = withoutExited(entered, stmt);
}

} // namespace imp::native
