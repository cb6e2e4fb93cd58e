// The function of a batch in lanes: its tests on entry, and the rounds in which it deals
// iterations.
#include "LaneEmitter.h"

#include "imp/Analysis/Liveness.h"
#include "imp/Core/Effects.h"

namespace imp::native {

/// Steps between two looks for a failure, or a few more.
static constexpr int64_t stepsPerLook = 256;

/// An inner loop waits for its own last step, so it needs other groups to fill the time. A long
/// body has work enough, and would be slow to compile.
static unsigned chooseGroups(const core::Block &body, const LaneVersion &version,
                             unsigned vectorBits) {
  double cost = version.costOf(body, vectorBits, 1);
  if (!effectsOf(body).hasLoop)
    return cost < 60 ? 2 : 1;
  return cost < 150 ? 4 : cost < 400 ? 2 : 1;
}

LaneEmitter::LaneEmitter(const CodeGenerator &generator, const BatchLoop &batch,
                         const LaneVersion &version, unsigned vectorBits, llvm::Function *function)
    : batch(batch), words(*batch.lanes), code(words.code), version(version), facts(version.facts),
      body(words.loop().as<core::Loop>()->body), vectorBits(vectorBits),
      groups(chooseGroups(body, version, vectorBits)), emit(generator, function, {}, Tier::Lanes),
      vectors(emit, version.type, version.lanesIn(vectorBits), vectorBits >= 512) {}

LaneEmitter::Values LaneEmitter::forGroups(llvm::function_ref<Value *(unsigned)> make) const {
  Values values;
  for (unsigned group = 0; group < groups; ++group)
    values.push_back(make(group));
  return values;
}

LaneEmitter::Values LaneEmitter::allocate(Value *initial, const llvm::Twine &name) {
  return forGroups([&](unsigned) {
    Value *address = emit.local(initial->getType(), name);
    emit.CreateStore(initial, address);
    return address;
  });
}

LaneEmitter::Values LaneEmitter::load(const Values &addresses) {
  return forGroups([&](unsigned group) {
    return emit.CreateLoad(llvm::cast<llvm::AllocaInst>(addresses[group])->getAllocatedType(),
                           addresses[group]);
  });
}

void LaneEmitter::store(const Values &addresses, const Values &values) {
  for (auto [address, value] : llvm::zip(addresses, values))
    emit.CreateStore(value, address);
}

void LaneEmitter::enter() {
  BasicBlock *misfit =
      emit.coldBlock("imp.misfit", [&] { emit.CreateRet(emit.getInt32(ImpBatchMisfit)); });
  Values outside;
  for (llvm::BitVector live = analysis::liveOnEntry(code); unsigned index : live.set_bits())
    if (auto variable = VarId(index); !code[variable].shape.isArray())
      outside.push_back(emit.isOutside(slot(variable), version.entry[variable]));
  emit.leaveIf(emit.CreateOr(outside), misfit, "lanes.fit");
  loadArrays(misfit);
}

void LaneEmitter::declareVariables() {
  llvm::BitVector live = analysis::liveOnEntry(code);
  core::Effects effects = effectsOf(code.body);
  for (const transforms::Window &window : words.windows) {
    effects.mentioned.insert(window.first.back());
    live.set(indexOf(window.first.back()));
  }
  variables.resize(code.variables.size());
  for (VarId variable : effects.mentioned) {
    Values &addresses = variables[indexOf(variable)];
    if (code[variable].shape.isArray())
      continue;
    if (batch.findSum(variable)) {
      declareSum(variable);
      continue;
    }
    Interval range = version.entry[variable];
    addresses = allocate(batch.isFlag(variable)     ? vectors.constant(-1)
                         : !live[indexOf(variable)] ? vectors.constant(0)
                         : range.isConstant()       ? vectors.constant(range.low)
                                                    : vectors.splat(slot(variable)),
                         code[variable].name);
    if (!version.varying[indexOf(variable)])
      addresses.assign(groups, addresses[0]);
  }

  // A generator cannot start at any iteration, so each lane takes a share of consecutive ones.
  Value *count = slot(batch.count);
  if (batch.generators.empty()) {
    next = {emit.local(emit.getInt64Ty(), "imp.next")};
    emit.CreateStore(emit.word(0), next[0]);
    ends.assign(groups, vectors.splat(count));
    return;
  }
  Value *share = vectors.splat(
      emit.CreateUDiv(emit.CreateAdd(count, emit.word(laneCount() - 1)), emit.word(laneCount())));
  Values starts = forGroups([&](unsigned group) {
    return vectors.multiply(vectors.rising(Wide{group} * vectors.lanes), share);
  });
  store(next = allocate(vectors.constant(0), "imp.next"), starts);
  ends = forGroups([&](unsigned group) {
    return vectors.apply(ArithmeticOp::Min, vectors.add(starts[group], share),
                         vectors.splat(count));
  });
  uint32_t seeds = code.variables.size();
  for (const transforms::GeneratorStep &step : batch.generators) {
    if (&step != batch.generators.data() && (&step)[-1].variable == step.variable)
      continue;
    store(variables[indexOf(step.variable)], forGroups([&](unsigned group) {
            Value *first = emit.wordAddress(emit.frame, seeds + group * vectors.lanes);
            return vectors.fromIntegers(
                emit.CreateAlignedLoad(vectors.of(emit.getInt64Ty()), first, llvm::Align(8)));
          }));
    seeds += ImpMostLanes;
  }
}

/// Gives the lanes that begin an iteration, and sets their counters.
LaneEmitter::Values LaneEmitter::deal(const Values &busy) {
  bool hasShares = !batch.generators.empty();
  Values numbers = hasShares ? load(next) : forGroups([&](unsigned group) {
    Value *first = emit.loadWord(next[0]);
    if (!version.refills())
      return vectors.add(vectors.splat(first), vectors.rising(Wide{group} * vectors.lanes));
    Value *free = emit.CreateNot(busy[group]);
    emit.CreateStore(emit.CreateAdd(first, vectors.countOf(free)), next[0]);
    return vectors.add(vectors.splat(first), vectors.rankIn(free));
  });
  Values fresh = forGroups([&](unsigned group) {
    return vectors.without(vectors.compare(Comparison::Less, numbers[group], ends[group]),
                           busy[group]);
  });
  if (hasShares)
    store(next, forGroups([&](unsigned group) {
            return vectors.update(ArithmeticOp::Add, emit.CreateNot(busy[group]), numbers[group],
                                  vectors.constant(1));
          }));
  else if (!version.refills())
    emit.CreateStore(emit.CreateAdd(emit.loadWord(next[0]), emit.word(laneCount())), next[0]);

  auto begin = [&](const Values &addresses, llvm::function_ref<Value *(Value *)> valueAt) {
    Values old = load(addresses);
    store(addresses, forGroups([&](unsigned group) {
            Value *value = valueAt(numbers[group]);
            return version.refills() ? vectors.select(busy[group], old[group], value) : value;
          }));
  };
  begin(iterations, [](Value *number) { return number; });
  for (const transforms::Induction &induction : batch.inductions) {
    Value *step = induction.variable == batch.counter ? vectors.constant(batch.step)
                                                      : vectors.splat(slot(induction.step));
    Value *start = vectors.splat(slot(induction.variable));
    begin(variables[indexOf(induction.variable)],
          [&](Value *number) { return vectors.add(start, vectors.multiply(number, step)); });
  }
  return fresh;
}

void LaneEmitter::emitRounds() {
  for (const Stmt *loop : version.waitsIn)
    waiting[loop] = allocate(vectors.none(), "imp.waiting");
  iterations = allocate(vectors.constant(0), "imp.iteration");
  BasicBlock *top = emit.block("round.top");
  BasicBlock *work = emit.block("round.body");
  BasicBlock *end = emit.block("round.end");
  emit.enter(top);
  Values busy(groups, vectors.none());
  for (const Stmt *loop : version.waitsIn)
    for (Values own = load(waiting[loop]); unsigned group : llvm::seq(groups))
      busy[group] = emit.CreateOr(own[group], busy[group]);
  Value *hasMore = batch.generators.empty()
                       ? emit.CreateICmpSLT(emit.loadWord(next[0]), slot(batch.count))
                       : nullptr;
  mask = deal(busy);
  hasDealt = hasMore ? hasMore : vectors.isAny(mask);
  emit.CreateCondBr(version.refills() ? emit.CreateOr(hasDealt, vectors.isAny(busy)) : hasDealt,
                    work, end);
  emit.enter(work);
  emitBlock(body);
  tick(1);
  emit.jump(top);
  emit.enter(end);
}

Value *LaneEmitter::isPeakAbove(Wide bound) {
  Values all = load(peaks);
  return vectors.isAny(forGroups([&](unsigned group) {
    return vectors.compare(Comparison::Greater, all[group], vectors.constant(bound));
  }));
}

void LaneEmitter::leaveIfFailed() {
  emit.leaveIf(isPeakAbove(facts.limits.values.high), failed, "lanes.well");
}

Value *LaneEmitter::countDown(Value *address, unsigned amount) {
  Value *rest = emit.CreateSub(emit.loadWord(address), emit.word(amount));
  emit.CreateStore(rest, address);
  return emit.CreateICmpSLE(rest, emit.word(0));
}

void LaneEmitter::tick(unsigned steps) {
  BasicBlock *look = emit.block("lanes.look");
  BasicBlock *onward = emit.block("lanes.onward");
  emit.branchIfRare(countDown(ticks, steps), look, onward);
  emit.enter(look);
  emit.CreateStore(emit.word(stepsPerLook), ticks);
  emit.leaveIf(countDown(fuel, 1), failed, "lanes.fuelled");
  leaveIfFailed();
  emit.enter(onward);
}

Value *LaneEmitter::mostSteps() {
  // All that the lanes add to a sum must stay within IMP_SUM_MARGIN.
  Wide most = ImpMostLaneSteps;
  for (const transforms::Sum &sum : batch.sums)
    if (version.type == transforms::LaneType::Int32)
      most = std::min(most, IMP_SUM_MARGIN / ImpMostLanes / (mostAdded(sum.variable) + 1));
  if (!batch.skipsShortcuts)
    return emit.word(most);
  // Lanes take about as long for so many steps as general code takes to look for a closed form.
  constexpr int64_t stepsPerIteration = 8192;
  Value *rounds =
      emit.CreateAdd(emit.CreateUDiv(slot(batch.count), emit.word(laneCount())), emit.word(4));
  return emit.CreateBinaryIntrinsic(llvm::Intrinsic::umin, emit.word(most),
                                    emit.CreateMul(rounds, emit.word(stepsPerIteration)));
}

void LaneEmitter::emitFunction() {
  emit.function->addParamAttr(1, llvm::Attribute::NoAlias);
  enter();
  peaks = allocate(vectors.constant(0), "imp.peak");
  failed = emit.coldBlock("imp.failed", [&] {
    emit.CreateRet(emit.CreateSelect(isPeakAbove(failureMark() / 4 * 3),
                                     emit.getInt32(ImpBatchFailed),
                                     emit.getInt32(ImpBatchOutgrown)));
  });
  declareVariables();
  emit.CreateStore(emit.word(stepsPerLook), ticks = emit.local(emit.getInt64Ty(), "imp.ticks"));
  emit.CreateStore(emit.CreateUDiv(mostSteps(), emit.word(stepsPerLook + mostStepsPerCount)),
                   fuel = emit.local(emit.getInt64Ty(), "imp.fuel"));
  emitRounds();
  leaveIfFailed();
  giveResults();
  emit.CreateRet(emit.getInt32(ImpBatchDone));
  emit.finish();
}

} // namespace imp::native
