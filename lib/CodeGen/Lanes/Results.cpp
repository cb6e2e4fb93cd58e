// What a batch in lanes gives: the sums of all lanes, and other values from the lane that counts.
#include "LaneEmitter.h"

#include "imp/Core/Walk.h"

namespace imp::native {

/// In one step.
Wide LaneEmitter::mostAdded(VarId sum) const {
  Wide most = 0;
  walk(body, [&](const Stmt &stmt) {
    for (const auto &[variable, value] : bindingsOf(stmt))
      if (variable == sum && facts[stmt].isReached)
        most += abs(facts[value].root().range).high;
  });
  return most;
}

/// Of one lane. All lanes together then stay within IMP_SUM_MARGIN.
Wide LaneEmitter::mostInSum() const {
  return std::min<Wide>(facts.limits.values.high, IMP_SUM_MARGIN / ImpMostLanes);
}

bool LaneEmitter::isSmall(VarId sum) const {
  return mostAdded(sum) * ImpMostLaneSteps <= mostInSum();
}

/// A larger sum of 32-bit lanes is kept in words, and any other is watched.
void LaneEmitter::declareSum(VarId sum) {
  llvm::Type *type = version.type != transforms::LaneType::Int32 || isSmall(sum)
                         ? vectors.valueType
                         : vectors.of(emit.getInt64Ty());
  variables[indexOf(sum)] = allocate(llvm::Constant::getNullValue(type), code[sum].name);
}

void LaneEmitter::addToSum(VarId sum, unsigned group, Value *term) {
  auto *address = llvm::cast<llvm::AllocaInst>(variables[indexOf(sum)][group]);
  llvm::Type *type = address->getAllocatedType();
  Value *old = emit.CreateLoad(type, address);
  Value *total = type == vectors.valueType
                     ? vectors.update(ArithmeticOp::Add, mask[group], old, term)
                     : emit.CreateAdd(old, emit.CreateSExt(vectors.keep(mask[group], term), type));
  if (type == vectors.valueType && !isSmall(sum))
    watchWithin(group, vectors.all(), total, mostInSum());
  emit.CreateStore(total, address);
}

Value *LaneEmitter::findLane(const Values &stamps, bool isLatest) {
  Value *best = vectors.extremeOf(stamps, isLatest);
  Values matches = forGroups(
      [&](unsigned group) { return vectors.compare(Comparison::Eq, stamps[group], best); });
  return emit.CreateBinaryIntrinsic(llvm::Intrinsic::cttz, vectors.bitsOf(matches), emit.getTrue());
}

void LaneEmitter::give(VarId variable, Value *value) {
  emit.CreateStore(value, emit.wordAddress(emit.frame, indexOf(variable)));
}

void LaneEmitter::giveLane(VarId variable, Value *lane) {
  llvm::Type *type = vectors.valueType->getElementType();
  Value *value =
      emit.CreateLoad(type, emit.CreateGEP(type, spill(load(variables[indexOf(variable)])), lane));
  value = vectors.toIntegers(value, emit.getInt64Ty());
  give(variable, batch.isFlag(variable)
                     ? emit.CreateZExt(emit.CreateIsNotNeg(value), value->getType())
                     : value);
}

void LaneEmitter::giveResults() {
  for (const transforms::Sum &sum : batch.sums) {
    Values parts = load(variables[indexOf(sum.variable)]);
    Value *total = vectors.toIntegers(parts[0], emit.getInt64Ty());
    for (Value *part : llvm::drop_begin(parts))
      total = emit.CreateAdd(total, vectors.toIntegers(part, emit.getInt64Ty()));
    give(sum.variable, emit.CreateAddReduce(total));
  }

  std::map<VarId, Value *> latest;
  for (const auto &[variable, flag] : batch.lastValues) {
    Value *&lane = latest[flag];
    if (!lane)
      giveLane(flag, lane = findLane(load(variables[indexOf(flag)]), true));
    giveLane(variable, lane);
  }

  for (const transforms::Extreme &extreme : batch.extremes) {
    Values keys = load(variables[indexOf(extreme.variable)]);
    Value *best = vectors.extremeOf(keys, extreme.isMaximum());
    give(extreme.variable,
         vectors.toIntegers(emit.CreateExtractElement(best, uint64_t{0}), emit.getInt64Ty()));
    if (!extreme.flag)
      continue;
    // A lane that has set no record has the best key only if no lane has beaten the first one. Its
    // stamp is then -1, which loses to any tie that counts.
    Values stamps = load(variables[indexOf(*extreme.flag)]);
    Value *never = vectors.constant(extreme.takesTies() ? -2 : ImpMostLaneSteps);
    Value *lane =
        findLane(forGroups([&](unsigned group) {
                   return vectors.select(vectors.compare(Comparison::Eq, keys[group], best),
                                         stamps[group], never);
                 }),
                 extreme.takesTies());
    giveLane(*extreme.flag, lane);
    for (VarId follower : extreme.followers)
      giveLane(follower, lane);
  }
}

} // namespace imp::native
