// General code for calls, and for the start and the end of a procedure. Inputs and outputs pass
// through the temporaries.
#include "Region.h"

namespace imp::native {

void Region::emitNode(const Stmt &stmt, const core::Call &call) {
  std::vector<Value *> inputs;
  for (const core::Expr &argument : call.arguments)
    hold(inputs, evaluate(argument, {.depth = static_cast<uint32_t>(inputs.size())}));
  for (VarId reference : call.references) {
    hold(inputs, load(reference));
    markSet(reference);
  }
  for (uint32_t i = 0; isLeaf && i < inputs.size(); ++i)
    emit.CreateStore(inputs[i], emit.temporaryAddress(i));
  emit.call(Runtime::impCallProcedure, {generator.generalFunction(unit.module, call.callee),
                                        llvm::Constant::getNullValue(emit.getPtrTy()),
                                        emit.getInt32(generator.layout.frameSize(call.callee))});

  markResumePoint(resumeInside(stmt));
  for (auto [index, output] : llvm::enumerate(outputsOf(program, call.references, call.results)))
    storeCopy(output, emit.loadWord(emit.temporaryAddress(index)));
  leaveIfStopped();
  for (VarId variable : unit.debug ? unit.debug->variables() : ArrayRef<VarId>())
    if (generator.sharing.isAssignedByCalls(variable))
      unit.debug->show(emit, variable, address(variable));
  if (loopSite != IMP_NO_SITE)
    emit.nameRunningLoop(loopSite);
}

void Region::beginProcedure() {
  ProcedureId id = *piece.routine;
  const core::Procedure &procedure = program[id];
  bool hasWords = generator.words && generator.words->isEligible(id);
  if (hasWords) {
    expectResumption(piece.statements);
    for (uint32_t point : {resumeAtStart, resumeAtEnd})
      resumption->wanted.insert(point);
    BasicBlock *resumed = emit.block("procedure.resumed");
    BasicBlock *called = emit.block("procedure.called");
    Value *point = emit.CreateTrunc(emit.loadWord(emit.wordAddress(emit.frame, ImpResumePoint)),
                                    emit.getInt32Ty());
    emit.CreateCondBr(emit.CreateIsNull(point), called, resumed);
    emit.enter(resumed);
    for (VarId variable : generator.layout.variablesOf(id))
      if (isExact(variable))
        reloadFromWords(variable);
    resumption->code->addIncoming(point, emit.GetInsertBlock());
    emit.CreateBr(resumption->code->getParent());
    emit.enter(called);
  }
  for (auto [index, input] : llvm::enumerate(inputsOf(procedure)))
    storeCopy(input, emit.loadWord(emit.temporaryAddress(index)));
  // Without a recursion, only its loops can take long, and they have versions of their own.
  if (hasWords && procedure.mayRecurse)
    tryWordProcedure(*generator.words->find(id));
  markResumePoint(resumeAtStart);
}

void Region::tryWordProcedure(const WordCode &words) {
  const core::Procedure &procedure = program[*piece.routine];
  BasicBlock *general = emit.block("procedure.general");
  std::vector<Value *> arguments{emit.run};
  for (VarId input : inputsOf(procedure)) {
    arguments.push_back(load(input));
    if (isExact(input))
      emit.leaveIf(emit.isNoPlainWord(arguments.back()), general, "words.fit");
  }
  Value *version = generator.options.lazy
                       ? findCode(words, general)
                       : generator.versionFunction(unit.module, words, words.versions.front());
  countWordEntry();
  Value *result = emit.CreateCall(wordProcedureType(emit.getContext(), program, *piece.routine),
                                  version, arguments);
  std::vector<VarId> outputs = outputsOf(program, procedure.references, procedure.results);
  // Another call of this code has then finished the work, and left the outputs where they belong.
  emit.leaveIf(emit.CreateExtractValue(result, outputs.size()),
               emit.coldBlock("words.handed", [&] { emit.CreateRet(emit.getInt32(done)); }),
               "words.done");
  for (auto [index, output] : llvm::enumerate(outputs)) {
    Value *value = emit.CreateExtractValue(result, index);
    store(output,
          isExact(output) ? emit.call(Runtime::impFromWord, {emit.slot(output), value}) : value);
  }
  leave(done);
  emit.enter(general);
}

void Region::endProcedure() {
  const core::Procedure &procedure = program[*piece.routine];
  for (auto [index, output] :
       llvm::enumerate(outputsOf(program, procedure.references, procedure.results))) {
    Value *value = load(output);
    if (isExact(output))
      value = emit.call(Runtime::impCopy, {emit.temporarySlot(index), value});
    emit.CreateStore(value, emit.temporaryAddress(index));
  }
}

} // namespace imp::native
