// An `if` of a word version that computes all its arms, and selects.
#include "VersionEmitter.h"

#include "imp/Core/Walk.h"

#include "llvm/IR/MDBuilder.h"

namespace imp::native {

/// One side of a branch, computed whether or not it is taken. Its ranges hold only if it is, so
/// its values may be poison otherwise, and likewise after its first failed check. An array
/// stands for the one element that the arms store to.
struct VersionEmitter::Side {
  std::map<VarId, Value *> values;
  Value *failed;
};

static Value *select(Emitter &emit, Value *truth, Value *ifTrue, Value *ifFalse) {
  Value *value = ifTrue == ifFalse ? ifTrue : emit.CreateSelect(truth, ifTrue, ifFalse);
  if (auto *instruction = llvm::dyn_cast<llvm::SelectInst>(value))
    instruction->setMetadata(llvm::LLVMContext::MD_unpredictable,
                             llvm::MDBuilder(emit.getContext()).createUnpredictable());
  return value;
}

Value *VersionEmitter::valueOn(const Side &side, VarId variable) {
  auto found = side.values.find(variable);
  return found == side.values.end() ? load(variable) : found->second;
}

Value *VersionEmitter::evaluateOn(Side &side, const core::Expr &expr) {
  return evaluate(
      expr,
      [&](const NodeFacts &node, ArrayRef<Value *> indices) {
        return indices.empty() ? valueOn(side, node->variable) : read(node, indices);
      },
      [&](Value *failed) { side.failed = emit.CreateLogicalOr(side.failed, failed); });
}

std::map<VarId, Value *> VersionEmitter::join(Value *truth, const Side &first, const Side &second) {
  std::map<VarId, Value *> assigned = first.values;
  assigned.insert(second.values.begin(), second.values.end());
  for (auto &[variable, value] : assigned) {
    Value *ifTrue = valueOn(first, variable);
    value = select(emit, truth, ifTrue, valueOn(second, variable));
  }
  return assigned;
}

VersionEmitter::Side VersionEmitter::speculate(const core::Block &block,
                                               std::map<VarId, Value *> before) {
  Side side{std::move(before), emit.getFalse()};
  for (const Stmt &stmt : block) {
    if (const auto *store = stmt.as<core::Store>()) {
      side.values[store->array()] = evaluateOn(side, store->value);
      continue;
    }
    llvm::SmallVector<Value *, 2> values;
    forEachOwnExpr(stmt, [&](const core::Expr &expr) { values.push_back(evaluateOn(side, expr)); });
    for (auto [binding, value] : llvm::zip(bindingsOf(stmt), values))
      side.values[binding.variable] = value;
    if (const auto *choice = stmt.as<core::If>()) {
      Value *truth = emit.compareWords(choice->arms[0].guard.op, values[0], values[1]);
      Side first = speculate(choice->arms[0].body, side.values);
      Side second = speculate(choice->otherwise, side.values);
      side.values = join(truth, first, second);
      // A doubt in an arm that is not taken only hands over, and asks no guard on the way.
      side.failed =
          emit.CreateLogicalOr(side.failed, emit.CreateOr(emit.CreateFreeze(first.failed),
                                                          emit.CreateFreeze(second.failed)));
    }
  }
  return side;
}

void VersionEmitter::emitSelect(const core::If &choice) {
  Value *truth = compare(choice.arms[0].guard);
  const core::Store *stored = nullptr;
  Interval range = Interval::none();
  for (const core::Block *arm : {&choice.arms[0].body, &choice.otherwise})
    walk(*arm, [&](const Stmt &stmt) {
      if (const auto *store = stmt.as<core::Store>()) {
        stored = store;
        range = hull(hull(range, facts[store->value].root().range), version.entry[store->array()]);
      }
    });
  std::map<VarId, Value *> before;
  Value *position = stored ? locateStore(*stored) : nullptr;
  if (stored)
    before[stored->array()] = loadElement(stored->array(), position);
  Side sides[] = {speculate(choice.arms[0].body, before), speculate(choice.otherwise, before)};
  // The guard, which may be unpredictable, is asked only once either side has failed.
  BasicBlock *doubt = emit.block("select.doubt");
  BasicBlock *sure = emit.block("select.sure");
  Value *first = emit.CreateFreeze(sides[0].failed);
  Value *second = emit.CreateFreeze(sides[1].failed);
  emit.branchIfRare(emit.CreateOr(first, second), doubt, sure);
  emit.enter(doubt);
  emit.CreateCondBr(emit.CreateSelect(truth, first, second), handOver(), sure);
  emit.enter(sure);
  std::map<VarId, Value *> results = join(truth, sides[0], sides[1]);
  // The store may yet hand over, so it comes first.
  if (stored)
    storeElement(*stored, position, results.extract(stored->array()).mapped(), range);
  for (auto [variable, value] : results)
    store(variable, value);
}

} // namespace imp::native
