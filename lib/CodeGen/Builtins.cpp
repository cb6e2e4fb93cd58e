// General code for the calls of the runtime.
#include "Region.h"

namespace imp::native {

void Region::callByNumber(const Stmt &stmt, const core::BuiltinCall &call, ImpBuiltin builtin) {
  uint32_t resultCount = call.results.size();
  auto slots = llvm::to_vector(
      llvm::seq(generator.layout.temporary(0), generator.layout.temporary(resultCount)));
  for (auto [index, argument] : llvm::enumerate(call.arguments))
    emit.CreateStore(builtin == ImpAllSet ? emit.word(indexOf(argument)) : load(argument),
                     emit.temporaryAddress(resultCount + index));
  emit.call(Runtime::impCall,
            {emit.getInt32(builtin), addRecords<uint32_t>(unit.module, slots, "imp.slots"),
             emit.getInt32(resultCount), emit.temporaryAddress(resultCount),
             emit.getInt32(call.arguments.size()), site(stmt.range)});
  for (auto [index, result] : llvm::enumerate(call.results))
    storeCopy(result, emit.loadWord(emit.temporaryAddress(index)));
}

void Region::emitNode(const Stmt &stmt, const core::BuiltinCall &call) {
  auto argument = [&](size_t index) { return arrayOf(call.arguments[index]); };
  using enum core::Builtin;
  switch (call.callee) {
  case GasLeft:
    return callByNumber(stmt, call, ImpGasLeft);
  case Charge:
    return callByNumber(stmt, call, ImpChargeGas);
  case AllSet:
    return callByNumber(stmt, call, ImpAllSet);
  case Recurrence:
    return callByNumber(stmt, call, ImpRecurrence);
  case Product:
    return callByNumber(stmt, call, ImpProduct);
  case MakeArray: {
    Value *array = emit.call(Runtime::impMakeArray,
                             {emit.getInt32(runtimeTypeOf(program[call.results[0]].shape))});
    return store(call.results[0], emit.CreatePtrToInt(array, emit.getInt64Ty()));
  }
  case CreateArray: {
    llvm::SmallVector<Value *, Shape::mostDimensions> lengths;
    for (VarId length : call.arguments)
      lengths.push_back(load(length));
    emit.call(Runtime::impCreateArray,
              {arrayOf(call.results[0]), listOf(lengths),
               emit.getInt32(widthOf(program[call.results[0]])), site(stmt.range)});
    return leaveIfStopped();
  }
  case CopyArray:
  case MoveArray:
    emit.call(call.callee == CopyArray ? Runtime::impCopyArray : Runtime::impMoveArray,
              {arrayOf(call.results[0]), argument(0)});
    return;
  case SameArrays:
    return store(call.results[0], emit.call(Runtime::impSameArrays, {argument(0), argument(1)}));
  case PrintArray:
    emit.call(Runtime::impPrintArray, {argument(0)});
    return;
  case ChooseNumber:
  case ChooseTruth:
    return store(call.results[0],
                 emit.call(Runtime::impChoose,
                           {emit.slot(call.results[0]), emit.getInt32(call.callee == ChooseTruth),
                            site(stmt.range)}));
  }
}

} // namespace imp::native
