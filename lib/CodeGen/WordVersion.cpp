// The ways into and out of a word version. A loop's version takes its variables from the frame of
// its caller, and puts them back. A procedure's version has no frame until it must hand over.
#include "VersionEmitter.h"

#include "llvm/IR/MDBuilder.h"

namespace imp::native {

VersionEmitter::VersionEmitter(CodeGenerator &generator, const WordCode &words,
                               const WordVersion &version, llvm::Function *function,
                               bool isSpeculative, const BatchLoop *batch)
    : generator(generator), words(words), code(words.code), version(version), facts(version.facts),
      effects(effectsOf(code.body)), isSpeculative(isSpeculative), batch(batch),
      emit(generator, function, words.routine, Tier::Word) {}

void VersionEmitter::emitFunction() {
  for (const core::Variable &variable : code.variables)
    addresses.push_back(
        emit.local(emit.getIntNTy(words.isOnDoubleWords ? 128 : 64), variable.name));
  declareArrays();
  if (effects.usesGas) {
    Value *field = emit.runField(offsetof(ImpRun, fuel));
    fuel = words.procedure || words.hasCalls ? field : emit.local(emit.getInt64Ty(), "imp.fuel");
    if (fuel != field)
      emit.CreateStore(emit.loadWord(field), fuel);
  }
  emitExits();
  words.procedure         ? enterProcedure()
  : batch                 ? enterBatch()
  : words.isOnDoubleWords ? enterOnDoubleWords()
                          : enterLoop();
  loadArrays();
  emitBlock(code.body, words.procedure.has_value());
  resumePoint = words.procedure ? resumeAtEnd : wordsFinished;
  words.procedure ? returnFromProcedure() : batch ? finishBatch() : emit.jump(handOver());
  // A PHI node must have an input.
  for (llvm::PHINode *point : {leaving, left})
    if (point && point->getNumIncomingValues() == 0) {
      point->replaceAllUsesWith(emit.getInt32(wordsFinished));
      point->eraseFromParent();
    }
  emit.finish();
}

Value *VersionEmitter::loadInRange(llvm::Type *type, Value *from, Interval range) {
  llvm::LoadInst *value = emit.CreateLoad(type, from);
  unsigned bits = type->getIntegerBitWidth();
  auto bound = [&](Wide end) { return llvm::APInt(64, static_cast<uint64_t>(end)).trunc(bits); };
  if (range != Interval::signedBits(bits))
    value->setMetadata(
        llvm::LLVMContext::MD_range,
        llvm::MDBuilder(emit.getContext()).createRange(bound(range.low), bound(range.high + 1)));
  return value;
}

/// The caller has tested the variables, and named the loop.
void VersionEmitter::enterLoop() {
  namedLoop = &words.loop();
  for (VarId variable : version.entry.variables()) {
    Interval range = code[variable].shape.isArray() ? Interval::words() : version.entry[variable];
    store(variable, words.isScratch(variable) ? emit.word(0)
                    : range.isConstant() ? emit.word(range.low)
                                         : loadInRange(emit.getInt64Ty(), home(variable), range));
  }
}

/// Here the frame holds values of general code, before and after.
void VersionEmitter::enterOnDoubleWords() {
  namedLoop = &words.loop();
  BasicBlock *misfit = emit.coldBlock(
      "words.misfit", [&] { emit.CreateRet(emit.getInt32(resumeInside(words.loop()))); });
  Value *room = emit.local(emit.getInt128Ty(), "imp.room");
  for (VarId variable : version.entry.variables()) {
    clear(variable);
    if (words.isScratch(variable))
      continue;
    emit.leaveIf(emit.CreateIsNull(
                     emit.call(Runtime::impToDoubleWord, {emit.loadWord(home(variable)), room})),
                 misfit);
    store(variable, emit.CreateLoad(emit.getInt128Ty(), room));
    emit.leaveIf(emit.isOutside(load(variable), version.entry[variable], Interval::all()), misfit,
                 "words.fit");
  }
  constexpr int64_t iterations = 4096;
  emit.CreateStore(emit.word(iterations), stint = emit.local(emit.getInt64Ty(), "imp.stint"));
}

/// What the frame is to hold.
Value *VersionEmitter::toValue(VarId variable) {
  Value *value = load(variable);
  if (!words.isOnDoubleWords)
    return value;
  Value *low = emit.CreateTrunc(value, emit.getInt64Ty());
  Value *high = emit.CreateTrunc(emit.CreateLShr(value, 64), emit.getInt64Ty());
  return emit.call(Runtime::impFromDoubleWord, {emit.slot(words.outerOf(variable)), low, high});
}

void VersionEmitter::enterProcedure() {
  llvm::Function *function = emit.function;
  auto isInput = [&](VarId variable) { return indexOf(variable) + 1 < function->arg_size(); };
  for (VarId variable : version.entry.variables())
    store(variable, isInput(variable)      ? function->getArg(indexOf(variable) + 1)
                    : code[variable].owner ? emit.word(0)
                                           : emit.loadWord(home(variable)));
  Value *here = emit.CreateIntrinsic(emit.getPtrTy(), llvm::Intrinsic::addressofreturnaddress, {});
  Value *limit = emit.CreateLoad(emit.getPtrTy(), emit.runField(offsetof(ImpRun, stack.limit)));
  isStackLow = emit.CreateICmpULT(here, limit);
  if (isSpeculative && words.hasCalls)
    leaveIfCancelled();
  BasicBlock *misfit =
      &version == &words.versions.back()
          ? handOverAsStored(resumeAtStart)
          : emit.coldBlock("words.next", [&] {
              std::vector<Value *> arguments;
              for (llvm::Argument &argument : function->args())
                arguments.push_back(&argument);
              emit.CreateRet(emit.CreateCall(
                  generator.versionFunction(emit.module, words, (&version)[1], isSpeculative),
                  arguments));
            });
  for (VarId variable : version.entry.variables())
    if (code[variable].isPartial)
      emit.leaveIf(emit.isUnset(words.outerOf(variable)), misfit, "words.set");
  emit.testEntry(
      words, version, misfit, [&](VarId variable) { return load(variable); },
      [&](VarId variable) {
        return code[variable].owner && !isInput(variable) ? Interval::only(0)
               : code[variable].bounds                    ? analysis::rangeOf(code[variable])
                                                          : Interval::words();
      });
}

/// What a procedure gives when its outputs are not among its results.
static Value *handedOver(Emitter &emit) {
  llvm::Type *type = emit.function->getReturnType();
  return emit.CreateInsertValue(llvm::PoisonValue::get(type), emit.getTrue(),
                                type->getStructNumElements() - 1);
}

void VersionEmitter::emitExits() {
  if (isSpeculative) {
    failure = emit.coldBlock("imp.failed", [&] {
      emit.CreateRet(batch ? emit.getInt32(ImpBatchFailed) : handedOver(emit));
    });
    return;
  }
  BasicBlock *last = emit.coldBlock("imp.exit", [&] {
    left = emit.CreatePHI(emit.getInt32Ty(), 4);
    recordExcess();
    if (words.procedure)
      return finishInGeneralCode(left);
    for (VarId variable : effects.assigned)
      if (!isShared(variable) && !code[variable].shape.isArray())
        emit.CreateStore(toValue(variable), home(variable));
    if (llvm::isa_and_present<llvm::AllocaInst>(fuel))
      emit.CreateStore(emit.loadWord(fuel), emit.runField(offsetof(ImpRun, fuel)));
    emit.CreateRet(left);
  });
  emit.coldBlock("imp.leaving", [&] {
    leaving = emit.CreatePHI(emit.getInt32Ty(), 4);
    for (VarId variable :
         llvm::make_filter_range(effects.assigned, [&](VarId it) { return isShared(it); })) {
      Value *value = load(variable);
      if (isExact(variable))
        value = emit.call(Runtime::impFromWord, {emit.slot(words.outerOf(variable)), value});
      emit.CreateStore(value, home(variable));
    }
    left->addIncoming(leaving, emit.GetInsertBlock());
    emit.CreateBr(last);
  });
}

void VersionEmitter::finishInGeneralCode(Value *point) {
  uint32_t size = generator.layout.frameSize(*words.procedure);
  emit.frame = emit.local(llvm::ArrayType::get(emit.getInt64Ty(), size), "imp.frame");
  emit.CreateMemSet(emit.frame, emit.getInt8(0), size * sizeof(ImpValue),
                    llvm::Align(alignof(ImpValue)));
  emit.CreateStore(emit.CreateZExt(point, emit.getInt64Ty()),
                   emit.wordAddress(emit.frame, ImpResumePoint));
  for (VarId variable : version.entry.variables())
    if (code[variable].owner)
      emit.CreateStore(load(variable), home(variable));
  emit.call(Runtime::impCallProcedure, {generator.generalFunction(emit.module, *words.procedure),
                                        emit.frame, emit.getInt32(size)});
  emit.CreateRet(handedOver(emit));
}

void VersionEmitter::storeShared() {
  for (VarId variable : effects.assigned)
    if (isShared(variable) && isExact(variable) && !code[variable].bounds)
      emit.leaveIf(emit.isNoPlainWord(load(variable)), handOver());
  for (VarId variable : effects.assigned)
    if (isShared(variable))
      emit.CreateStore(load(variable), home(variable));
}

void VersionEmitter::returnFromProcedure() {
  storeShared();
  Value *result = llvm::Constant::getNullValue(emit.function->getReturnType());
  for (auto [index, output] : llvm::enumerate(words.outputs))
    result = emit.CreateInsertValue(result, load(output), index);
  emit.CreateRet(result);
}

static BasicBlock *branchWith(Emitter &emit, uint32_t point, llvm::PHINode *target) {
  return emit.coldBlock("imp.leave", [&] {
    target->addIncoming(emit.getInt32(point), emit.GetInsertBlock());
    emit.CreateBr(target->getParent());
  });
}

BasicBlock *VersionEmitter::handOver() {
  BasicBlock *&block = handOvers[resumePoint];
  if (!block)
    block = failure ? failure : branchWith(emit, resumePoint, leaving);
  return block;
}

BasicBlock *VersionEmitter::handOverAsStored(uint32_t point) {
  return failure ? failure : branchWith(emit, point, left);
}

void VersionEmitter::handOverNow() {
  emit.jump(handOver());
  emit.enter(emit.block("imp.unreached"));
}

} // namespace imp::native
