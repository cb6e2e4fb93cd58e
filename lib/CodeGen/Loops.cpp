// General code for loops. On every iteration the head tries the loop's word versions; one that
// cannot go on names a statement, and the general code takes over there.
#include "Region.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

namespace imp::native {

void Region::markResumePoint(uint32_t point) {
  if (!resumption || !resumption->wanted.erase(point))
    return;
  emit.enter(emit.block("imp.resume"));
  resumption->dispatch->addCase(emit.getInt32(point), emit.GetInsertBlock());
}

void Region::expectResumption(const WordLoop &loop) {
  if (!resumption) {
    BasicBlock *never = emit.coldBlock("imp.never", [&] { emit.CreateUnreachable(); });
    emit.coldBlock("words.left", [&] {
      llvm::PHINode *code = emit.CreatePHI(emit.getInt32Ty(), 2);
      emit.call(Runtime::impLeftWordPath, {});
      resumption = Resumption{code, emit.CreateSwitch(code, never)};
    });
  }
  walk(loop.loop(), [&](const Stmt &stmt) {
    if (&stmt != &loop.loop())
      resumption->wanted.insert(resumeBefore(stmt));
    if (stmt.as<core::Loop>())
      resumption->wanted.insert(resumeAtGuard(stmt));
  });
}

Value *Region::callWordVersion(const WordLoop &loop, const WordVersion &version) {
  Value *callee = nullptr;
  if (generator.options.lazy) {
    callee =
        emit.call(Runtime::impFindWordCode, {emit.getInt32(generator.indexOfVersion(loop, version))});
  } else {
    callee = emitWordFunction(generator.image, unit.module, loop, version, "imp.words");
  }
  return emit.CreateCall(emit.function->getFunctionType(), callee, {emit.run, emit.state});
}

/// A word version uses all 64 bits, whereas in general code the lowest words name cells.
void Region::reloadFromWords(VarId variable) {
  Value *value = emit.loadWord(emit.slotAddress(indexOf(variable)));
  auto box = [&] { return emit.call(Runtime::impFromWord, {slot(variable), value}); };
  auto keep = [&](BasicBlock *slow) {
    emit.leaveIf(emit.isOutside(value, Interval::plainWords()), slow, "is.word");
    return value;
  };
  // The call alone is less to compile.
  store(variable, !isExact(variable)                     ? value
                  : tierOf(*emit.function) == Tier::Cold ? box()
                                                         : fastOrSlow(keep, box));
}

void Region::tryWordVersions(const WordLoop &loop, BasicBlock *general, BasicBlock *end) {
  // A large or unset variable rules out every version, so that is found first, and at once.
  for (VarId variable : loop.outer) {
    if (program[variable].role == core::Role::Scratch)
      continue;
    Value *value = emit.loadWord(address(variable));
    if (isExact(variable))
      emit.leaveIf(emit.isOutside(value, Interval::plainWords()), general, "words.fit");
    if (program[variable].isPartial)
      emit.leaveIf(isUnset(variable), general, "words.set");
    emit.CreateStore(emit.loadWord(address(variable)), emit.slotAddress(indexOf(variable)));
  }

  BasicBlock *back = emit.block("words.back");
  std::vector<std::pair<Value *, BasicBlock *>> results;
  for (const WordVersion &version : loop.versions) {
    Value *misfit = nullptr;
    for (VarId variable : version.entry.variables()) {
      Interval known = transforms::wordsOf(loop.code[variable]);
      if (known.within(version.entry[variable]))
        continue;
      Value *outside = emit.isOutside(emit.loadWord(address(loop.outerOf(variable))),
                                      version.entry[variable], known);
      misfit = misfit ? emit.CreateOr(misfit, outside) : outside;
    }
    BasicBlock *next = emit.block("words.next");
    if (misfit)
      emit.leaveIf(misfit, next, "words.call");
    Value *result = callWordVersion(loop, version);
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
  core::Effects effects = effectsOf(loop.code.body);
  for (VarId variable : effects.assigned)
    reloadFromWords(loop.outerOf(variable));
  resumption->code->addIncoming(code, emit.GetInsertBlock());
  emit.CreateCondBr(emit.CreateICmpEQ(code, emit.getInt32(wordsFinished)), end,
                    resumption->code->getParent());
}

void Region::emitNode(const Stmt &stmt, const core::Loop &loop) {
  const WordLoop *words = isLeaf ? generator.wordLoopOf(stmt) : nullptr;
  bool hadResumption = resumption.has_value();
  if (words)
    expectResumption(*words);

  BasicBlock *head = emit.block("while.head");
  BasicBlock *body = emit.block("while.body");
  BasicBlock *end = emit.block("while.end");
  uint32_t outerSite = std::exchange(loopSite, generator.image.site(stmt.range));
  emit.nameRunningLoop(loopSite);
  emit.jump(loop.startsInBody && &stmt != piece.enteredAtGuard ? body : head);
  emit.enter(head);
  if (unit.debug)
    unit.debug->at(emit, loop.guardRange);
  emit.markEffect();
  if (words) {
    BasicBlock *guard = emit.block("while.guard");
    tryWordVersions(*words, guard, end);
    emit.enter(guard);
  }
  markResumePoint(resumeAtGuard(stmt));
  branchOn(loop.guard, body, end);
  emit.enter(body);
  emitStatements(loop.body);
  emit.jump(head);
  emit.enter(end);
  loopSite = outerSite;
  emit.nameRunningLoop(loopSite);
  if (!hadResumption)
    resumption.reset();
}

} // namespace imp::native
