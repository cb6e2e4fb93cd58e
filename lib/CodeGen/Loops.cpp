// General code for loops. On every turn the head tries the loop's word versions; one that
// cannot go on names a statement, and the general code takes over there.
#include "Region.h"

namespace imp::native {

void Region::markResumePoint(StmtId id) {
  // A statement that is compiled twice has the same future in both places.
  if (!resumption || !resumption->wanted.erase(indexOf(id)))
    return;
  emit.enter(emit.block("imp.resume"));
  resumption->dispatch->addCase(emit.getInt32(wordResume + indexOf(id)), emit.GetInsertBlock());
}

Value *Region::callWordVersion(uint32_t index) {
  Value *callee = nullptr;
  if (lowering.options.lazy) {
    callee = emit.callRuntime("impFindWordCode", emit.getPtrTy(), {emit.getInt32(index)});
  } else {
    llvm::Function *&function = unit.wordVersions[index];
    if (!function)
      function = emitWordVersion(lowering, unit.module, lowering.plans[index], "imp.words");
    callee = function;
  }
  return emit.CreateCall(emit.function->getFunctionType(), callee, {emit.run, emit.state});
}

void Region::tryWordVersions(StmtId loop, BasicBlock *general, BasicBlock *end) {
  ArrayRef<uint32_t> versions = lowering.versionsOf(loop);
  ArrayRef<WordVariable> variables = lowering.plans[versions[0]].variables;

  // A large or unset variable rules out every version, so that is found first, and at once.
  for (const WordVariable &variable : variables) {
    if (variable.isScratch)
      continue;
    Value *value = emit.loadWord(address(variable.id));
    if (variable.isExact)
      emit.leaveIf(emit.isOutside(value, Interval::plainWords()), general, "words.fit");
    if (programMeaning.strict && program[variable.id].role != Role::Hidden)
      emit.leaveIf(emit.CreateIsNull(emit.CreateLoad(emit.getInt8Ty(), setFlag(variable.id))),
                   general, "words.set");
    emit.CreateStore(emit.loadWord(address(variable.id)), emit.slotAddress(indexOf(variable.id)));
  }

  BasicBlock *back = emit.block("words.back");
  std::vector<std::pair<Value *, BasicBlock *>> results;
  for (uint32_t index : versions) {
    Value *misfit = nullptr;
    for (const WordVariable &variable : lowering.plans[index].variables) {
      Interval known = variable.isExact ? Interval::plainWords() : Interval::words();
      if (known.within(variable.entry))
        continue;
      Value *outside = emit.isOutside(emit.loadWord(address(variable.id)), variable.entry, known);
      misfit = misfit ? emit.CreateOr(misfit, outside) : outside;
    }
    BasicBlock *next = emit.block("words.next");
    if (misfit)
      emit.leaveIf(misfit, next, "words.call");
    Value *result = callWordVersion(index);
    results.emplace_back(result, emit.GetInsertBlock());
    emit.jump(back);
    emit.enter(next);
  }
  emit.jump(general);

  emit.enter(back);
  llvm::PHINode *code = emit.CreatePHI(emit.getInt32Ty(), results.size());
  for (auto [result, from] : results)
    code->addIncoming(result, from);
  Value *entries = emit.runField(offsetof(ImpRun, wordEntries));
  emit.CreateStore(emit.CreateAdd(emit.loadWord(entries), emit.word(1)), entries);
  for (const WordVariable &variable : variables) {
    if (!variable.isAssigned)
      continue;
    // A word version uses all 64 bits, and the lowest words name cells here.
    Value *value = emit.loadWord(emit.slotAddress(indexOf(variable.id)));
    auto box = [&] {
      return emit.callRuntime("impFromWord", emit.getInt64Ty(),
                              {emit.getInt32(indexOf(variable.id)), value});
    };
    auto keep = [&](BasicBlock *slow) {
      emit.leaveIf(emit.isOutside(value, Interval::plainWords()), slow, "is.word");
      return value;
    };
    // The call alone is less to compile.
    store(variable.id, !variable.isExact                      ? value
                       : tierOf(*emit.function) == Tier::Cold ? box()
                                                              : fastOrSlow(keep, box));
  }
  resumption->code->addIncoming(code, emit.GetInsertBlock());
  emit.CreateCondBr(emit.CreateIsNull(code), end, resumption->code->getParent());
}

void Region::emitLoop(StmtId id, bool startsInBody) {
  const Stmt &stmt = program[id];
  const While &loop = *stmt.as<While>();
  bool hasVersions = isLeaf && !lowering.versionsOf(id).empty();
  bool opensResumption = hasVersions && !resumption;
  if (opensResumption) {
    BasicBlock *never = emit.aside("imp.never", [&] { emit.CreateUnreachable(); });
    emit.aside("words.left", [&] {
      llvm::PHINode *code = emit.CreatePHI(emit.getInt32Ty(), 2);
      emit.callRuntime("impLeftWordPath", emit.getVoidTy(), {});
      resumption = Resumption{code, emit.CreateSwitch(code, never)};
    });
  }
  for (uint32_t index : hasVersions ? lowering.versionsOf(id) : ArrayRef<uint32_t>())
    forEachStep(lowering.plans[index].loop, [&](const Step &step) {
      auto *key = emit.getInt32(wordResume + indexOf(step.origin));
      if (resumption->dispatch->findCaseValue(key) == resumption->dispatch->case_default())
        resumption->wanted.insert(indexOf(step.origin));
    });

  BasicBlock *head = emit.block("while.head");
  BasicBlock *body = emit.block("while.body");
  BasicBlock *end = emit.block("while.end");
  BasicBlock *last = lowering.options.plan.countsGas ? emit.block("while.false") : end;
  uint32_t outerSite = std::exchange(loopSite, lowering.image.site(stmt.range));
  emit.nameRunningLoop(loopSite);
  emit.jump(startsInBody ? body : head);
  emit.enter(head);
  if (unit.debug)
    unit.debug->at(emit, program[loop.guard].range);
  emit.markEffect();
  if (hasVersions) {
    BasicBlock *guard = emit.block("while.guard");
    tryWordVersions(id, guard, end);
    emit.enter(guard);
  }
  markResumePoint(id);
  branchOn(loop.guard, stmt, body, last);
  emit.enter(body);
  emitStatements(loop.body);
  emit.jump(head);
  if (last != end) {
    emit.enter(last);
    charge(stmt);
  }
  emit.enter(end);
  loopSite = outerSite;
  emit.nameRunningLoop(loopSite);
  if (opensResumption)
    resumption.reset();
}

} // namespace imp::native
