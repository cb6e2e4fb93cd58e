// How compiled code hands a loop to the runtime's batches; see runtime/Loops.h.
#pragma once

#include "Emitter.h"

#include "imp/Transforms/Batches.h"

namespace imp::native {

using transforms::BatchLoop;

/// One call of impRunBatches, at the head of its loop.
class BatchCall {
public:
  /// `load` gives a variable of the whole program as a word.
  BatchCall(Emitter &emit, const BatchLoop &loop, uint32_t number,
            std::function<Value *(VarId)> load)
      : emit(emit), loop(loop), number(number), load(std::move(load)) {}

  /// Goes to `declined` unless the loop is long enough, and else sets the slots.
  void prepare(BasicBlock *declined);
  /// Gives an ImpBatchesOutcome.
  Value *call() { return emit.call(Runtime::impRunBatches, {emit.getInt32(number), slots}); }
  /// After that, for a variable of the batch.
  Value *valueOf(VarId variable) {
    return emit.loadWord(emit.wordAddress(slots, indexOf(variable)));
  }

private:
  Value *evaluate(const core::Expr &expr, BasicBlock *declined);
  void leaveIfShort(BasicBlock *declined);

  Emitter &emit;
  const BatchLoop &loop;
  const uint32_t number;
  const std::function<Value *(VarId)> load;
  Value *slots = nullptr;
};

std::vector<ImpRole> rolesOf(const BatchLoop &loop);
/// But for its `roleCount` and `codeCount`.
ImpLoopShape shapeOf(const BatchLoop &loop);

} // namespace imp::native
