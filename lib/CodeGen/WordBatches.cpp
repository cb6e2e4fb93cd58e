// A word version and batches: where it is the code of one, and where it hands an inner loop to
// them.
#include "VersionEmitter.h"

namespace imp::native {

void VersionEmitter::enterBatch() {
  BasicBlock *misfit =
      emit.coldBlock("imp.misfit", [&] { emit.CreateRet(emit.getInt32(ImpBatchMisfit)); });
  emit.testEntry(
      words, version, misfit, [&](VarId variable) { return emit.loadWord(home(variable)); },
      [&](VarId variable) {
        bool isUsed = effects.read.contains(variable) && !words.isScratch(variable);
        return isUsed ? Interval::words() : version.entry[variable];
      });
  enterLoop();
}

void VersionEmitter::finishBatch() {
  std::vector<VarId> outputs = batch->outputs();
  for (VarId variable : effects.assigned)
    if (batch->isFlag(variable) || llvm::is_contained(outputs, variable))
      emit.CreateStore(load(variable), home(variable));
  emit.CreateRet(emit.getInt32(ImpBatchDone));
}

void VersionEmitter::leaveIfCancelled() {
  Value *flag = emit.CreateLoad(emit.getInt8Ty(), emit.runField(offsetof(ImpRun, isCancelled)),
                                /*isVolatile=*/true);
  emit.leaveIf(emit.CreateIsNotNull(flag), handOver(), "batch.wanted");
}

void VersionEmitter::takeResults(const BatchLoop &inner, BatchCall &call) {
  for (VarId output : inner.outputs()) {
    VarId variable = words.innerOf(inner.scalar.outerOf(output));
    store(variable, call.valueOf(output));
    std::optional<VarId> own = batch ? batch->flagOf(variable) : std::nullopt;
    // One without a flag has been read, so this iteration has assigned it already.
    if (std::optional<VarId> flag = inner.flagOf(output); own && flag)
      store(*own, emit.CreateOr(load(*own), call.valueOf(*flag)));
  }
}

void VersionEmitter::tryBatches(const Stmt &stmt) {
  if (!words.procedure && &stmt == &words.loop())
    return;
  const BatchLoop *inner = generator.words->findBatches(stmt.id);
  if (!inner || stmt.as<core::Loop>()->startsInBody || (batch && !batch->mayNest(*inner)) ||
      (isSpeculative && !(inner->lanes && inner->bound)))
    return;
  // LLVM makes as good a use of the processor's own vectors, with no call.
  if (!facts[stmt].halfWordSums.empty() && generator.options.vectorUnits.own != ImpNoVectors &&
      !generator.words->options.forcesBatches)
    return;
  std::optional<uint32_t> number = generator.numberOf(emit.module, *inner);
  if (!number)
    return;
  BasicBlock *scalar = emit.block("batches.end");
  BatchCall call(emit, *inner, *number, [&](VarId outer) { return load(words.innerOf(outer)); });
  call.prepare(scalar);
  if (inner->scalar.hasCalls)
    storeShared();
  Value *outcome = call.call();
  takeResults(*inner, call);
  // General code takes one iteration and asks again. A batch just goes on.
  if (!isSpeculative)
    emit.leaveIf(emit.CreateICmpEQ(outcome, emit.getInt32(ImpLoopBlocked)), handOver());
  // The facts take no sum to have passed the end of a word on its way, and no element 32 bits.
  for (VarId output : inner->outputs())
    for (const auto &[variable, range] : facts[stmt].head)
      if (variable == words.innerOf(inner->scalar.outerOf(output)))
        emit.leaveIf(emit.isOutside(load(variable), range), handOver());
  for (const transforms::Window &window : inner->scalar.windows)
    if (VarId array = words.innerOf(inner->scalar.outerOf(window.array));
        words.assumesNarrow(version, array))
      emit.leaveIf(emit.CreateIsNull(emit.CreateLoad(
                       emit.getInt8Ty(), arrayField(array, offsetof(ImpArray, isNarrow)))),
                   handOver());
  emit.enter(scalar);
}

} // namespace imp::native
