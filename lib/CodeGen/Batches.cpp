#include "Batches.h"

namespace imp::native {

Value *BatchCall::evaluate(const core::Expr &expr, BasicBlock *declined) {
  auto read = [&](const NodeFacts &node, ArrayRef<Value *>) {
    Value *value = load(loop.scalar.outerOf(node->variable));
    return node->kind == Node::Kind::Length
               ? emit.loadWord(emit.lengthAddress(emit.asArray(value), node->word))
               : value;
  };
  auto check = [&](Value *failed, ImpStopKind, const Node &) { emit.leaveIf(failed, declined); };
  return emitWords(emit, analyseAlone(expr, Interval::words()),
                   {.read = read, .check = check, .mayLeave = true});
}

/// The span may wrap, since the runtime counts again.
void BatchCall::leaveIfShort(BasicBlock *declined) {
  Value *span = emit.word(INT64_MAX);
  if (loop.bound) {
    Value *bound = evaluate(loop.findInput(*loop.bound), declined);
    Value *counter = load(loop.scalar.outerOf(loop.counter));
    span = loop.step > 0 ? emit.CreateSub(bound, counter) : emit.CreateSub(counter, bound);
    BasicBlock *isLong = emit.block("batches.long");
    emit.branchIfRare(
        emit.CreateICmpSGE(span, emit.word(Wide{loop.least - 1} * std::abs(loop.step))), isLong,
        declined);
    emit.enter(isLong);
  }
  Value *leastSpans = emit.CreateLoad(emit.getPtrTy(), emit.runField(offsetof(ImpRun, leastSpans)));
  BasicBlock *isWorth = emit.block("batches.begin");
  emit.branchIfRare(emit.CreateICmpSGT(span, emit.loadWord(emit.wordAddress(leastSpans, number))),
                    isWorth, declined);
  emit.enter(isWorth);
}

void BatchCall::prepare(BasicBlock *declined) {
  leaveIfShort(declined);
  const WordCode &code = loop.scalar;
  std::vector<Value *> values(code.code.variables.size(), emit.word(0));
  for (auto [index, variable] : llvm::enumerate(code.outer))
    if (!code.isScratch(VarId(index)))
      values[index] = load(variable);
  for (const auto &[variable, value] : loop.inputs)
    values[indexOf(variable)] = evaluate(value, declined);
  slots = emit.local(llvm::ArrayType::get(emit.getInt64Ty(), values.size()), "imp.slots");
  for (auto [index, value] : llvm::enumerate(values))
    emit.CreateStore(value, emit.wordAddress(slots, index));
}

static uint32_t slotOf(std::optional<VarId> variable) {
  return variable ? indexOf(*variable) : IMP_NO_SLOT;
}

std::vector<ImpRole> rolesOf(const BatchLoop &loop) {
  std::vector<ImpRole> roles;
  using Slot = std::optional<VarId>;
  auto add = [&](ImpRoleKind kind, VarId variable, Slot a = {}, Slot b = {},
                 Slot c = {}) -> ImpRole & {
    return roles.emplace_back(ImpRole{kind, slotOf(variable), slotOf(a), slotOf(b), slotOf(c)});
  };
  for (const transforms::Induction &induction : loop.inductions)
    add(ImpInduction, induction.variable, induction.step);
  for (const transforms::GeneratorStep &step : loop.generators)
    add(ImpGenerator, step.variable, step.factor, step.addend, step.modulus);
  for (const transforms::Sum &sum : loop.sums)
    add(ImpSum, sum.variable, sum.modulus, sum.bound);
  for (const transforms::LastValue &value : loop.lastValues)
    add(ImpLast, value.variable, value.flag);
  for (const transforms::Extreme &extreme : loop.extremes) {
    add(extreme.isMaximum() ? ImpMaximum : ImpMinimum, extreme.variable, extreme.flag).b =
        extreme.takesTies();
    for (VarId follower : extreme.followers)
      add(ImpFollower, follower);
  }
  for (const transforms::Window &window : loop.scalar.windows)
    add(ImpWindow, window.array, {}, window.first[0]).a = window.dimension;
  return roles;
}

ImpLoopShape shapeOf(const BatchLoop &loop) {
  return {.step = loop.step,
          .cost = static_cast<uint32_t>(std::clamp(loop.cost, 1.0, 1e9)),
          .slotCount = static_cast<uint32_t>(loop.scalar.code.variables.size()),
          .counter = slotOf(loop.counter),
          .count = slotOf(loop.count),
          .last = slotOf(loop.last),
          .bound = slotOf(loop.bound),
          .includesBound = loop.includesBound,
          .hasLanes = loop.lanes.has_value(),
          .usesArrays = llvm::any_of(loop.scalar.code.variables,
                                     [](const core::Variable &it) { return it.shape.isArray(); })};
}

} // namespace imp::native
