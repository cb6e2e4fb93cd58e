// General code for loops. On every iteration the head tries batches, and then the loop's word
// versions. One that cannot go on names a statement, and the general code takes over there.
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

void Region::expectResumption(ArrayRef<Stmt> statements) {
  if (!resumption) {
    BasicBlock *never = emit.coldBlock("imp.never", [&] { emit.CreateUnreachable(); });
    emit.coldBlock("words.left", [&] {
      llvm::PHINode *code = emit.CreatePHI(emit.getInt32Ty(), 2);
      emit.call(Runtime::impLeftWordPath, {});
      resumption = Resumption{code, emit.CreateSwitch(code, never)};
    });
  }
  walk(statements, [&](const Stmt &stmt) {
    resumption->wanted.insert(resumeBefore(stmt));
    if (stmt.as<core::Loop>() || stmt.as<core::Call>())
      resumption->wanted.insert(resumeInside(stmt));
  });
}

Value *Region::findCode(const WordCode &words, BasicBlock *general) {
  Value *code =
      emit.call(Runtime::impFindCode, {emit.getInt32(generator.numberOf(words)), emit.frame});
  emit.leaveIf(emit.CreateIsNull(code), general, "words.ready");
  return code;
}

void Region::countWordEntry() {
  Value *entries = emit.runField(offsetof(ImpRun, wordEntries));
  emit.CreateStore(emit.CreateAdd(emit.loadWord(entries), emit.word(1)), entries);
}

/// A word version uses all 64 bits, whereas in general code the lowest words name cells.
void Region::takeWord(VarId variable, Value *value) {
  auto box = [&] { return emit.call(Runtime::impFromWord, {emit.slot(variable), value}); };
  auto keep = [&](BasicBlock *slow) {
    emit.leaveIf(emit.isNoPlainWord(value), slow, "is.word");
    return value;
  };
  // The call alone is less to compile.
  store(variable, !isExact(variable)                     ? value
                  : tierOf(*emit.function) == Tier::Cold ? box()
                                                         : fastOrSlow(keep, box));
}

/// A large or unset variable rules out every version, so that is found first, and at once.
void Region::leaveUnlessWords(const WordCode &loop, BasicBlock *general) {
  for (auto [index, variable] : llvm::enumerate(loop.outer)) {
    if (loop.isScratch(VarId(index)))
      continue;
    if (isExact(variable))
      emit.leaveIf(emit.isNoPlainWord(load(variable)), general, "words.fit");
    if (program[variable].isPartial)
      emit.leaveIf(emit.isUnset(variable), general, "words.set");
  }
}

void Region::tryBatches(const WordCode &loop, BasicBlock *general) {
  const BatchLoop *batch = generator.words->findBatches(loop.loop().id);
  std::optional<uint32_t> number = batch ? generator.numberOf(unit.module, *batch) : std::nullopt;
  if (!number)
    return;
  BasicBlock *declined = emit.block("batches.end");
  BatchCall call(emit, *batch, *number, [&](VarId variable) { return load(variable); });
  call.prepare(declined);
  // A batch may only read whether an array is narrow.
  for (auto [index, variable] : llvm::enumerate(loop.outer))
    if (loop.assumesNarrow(loop.versions.front(), VarId(index)))
      emit.call(Runtime::impIsNarrow, {arrayOf(variable)});
  Value *outcome = call.call();
  for (VarId output : batch->outputs())
    takeWord(batch->scalar.outerOf(output), call.valueOf(output));
  emit.leaveIf(emit.CreateICmpNE(outcome, emit.getInt32(ImpLoopDeclined)), general,
               "batches.declined");
  leaveUnlessWords(loop, general);
  emit.enter(declined);
}

void Region::storeCached(const WordCode &loop) {
  for (auto [index, variable] : llvm::enumerate(loop.outer))
    if (!loop.isScratch(VarId(index)) && isCached(variable))
      emit.CreateStore(load(variable), emit.home(variable));
}

void Region::resume(Value *code, BasicBlock *end) {
  resumption->code->addIncoming(code, emit.GetInsertBlock());
  emit.CreateCondBr(emit.CreateICmpEQ(code, emit.getInt32(wordsFinished)), end,
                    resumption->code->getParent());
}

/// A loop on far larger values would pay for a call on each iteration, so a failure starts a pause.
void Region::tryDoubleWords(const WordCode &loop, BasicBlock *head, BasicBlock *general,
                            BasicBlock *end) {
  constexpr int64_t pausedIterations = 64;
  llvm::AllocaInst *pause = emit.local(emit.getInt64Ty(), "imp.pause");
  new llvm::StoreInst(emit.word(0), pause, false, pause->getAlign(),
                      std::next(pause->getIterator()));
  emit.CreateStore(emit.CreateSub(emit.loadWord(pause), emit.word(1)), pause);
  BasicBlock *attempt = emit.block("words.double");
  emit.branchIfRare(emit.CreateIsNeg(emit.loadWord(pause)), attempt, general);
  emit.enter(attempt);
  emit.CreateStore(emit.word(pausedIterations), pause);
  for (VarId variable : loop.outer)
    if (program[variable].isPartial)
      emit.leaveIf(emit.isUnset(variable), general, "words.set");
  // A misfit leaves the frame as it is, so that must have the scratch variables too.
  for (VarId variable : loop.outer)
    if (isCached(variable))
      emit.CreateStore(load(variable), emit.home(variable));
  Value *version = generator.options.lazy
                       ? findCode(loop, general)
                       : generator.versionFunction(unit.module, loop, loop.versions[0]);
  Value *code = emit.CreateCall(codeType(emit.getContext()), version, {emit.run, emit.frame});
  for (VarId variable : effectsOf(loop.code.body).assigned)
    if (VarId outer = loop.outerOf(variable); isCached(outer))
      store(outer, emit.loadWord(emit.home(outer)));
  Value *hasKeptUp = emit.CreateICmpULE(code, emit.getInt32(resumeAtHead));
  emit.CreateStore(emit.CreateSelect(hasKeptUp, emit.word(0), emit.word(pausedIterations)), pause);
  emit.leaveIf(emit.CreateICmpEQ(code, emit.getInt32(resumeAtHead)), head, "words.ended");
  resume(code, end);
}

void Region::tryWordVersions(const WordCode &loop, BasicBlock *large, BasicBlock *general,
                             BasicBlock *end) {
  leaveUnlessWords(loop, large);
  tryBatches(loop, general);
  storeCached(loop);

  BasicBlock *back = emit.block("words.back");
  std::vector<std::pair<Value *, BasicBlock *>> results;
  auto call = [&](Value *version) {
    Value *result = emit.CreateCall(codeType(emit.getContext()), version, {emit.run, emit.frame});
    results.emplace_back(result, emit.GetInsertBlock());
    emit.jump(back);
  };
  if (generator.options.lazy) {
    call(findCode(loop, general));
  } else {
    for (const WordVersion &version : loop.versions) {
      BasicBlock *next = emit.block("words.next");
      emit.testEntry(
          loop, version, next, [&](VarId variable) { return load(loop.outerOf(variable)); },
          [&](VarId variable) { return analysis::rangeOf(loop.code[variable]); });
      call(generator.versionFunction(unit.module, loop, version));
      emit.enter(next);
    }
    emit.jump(general);
  }

  emit.enter(back);
  llvm::PHINode *code = emit.CreatePHI(emit.getInt32Ty(), results.size());
  for (auto [result, from] : results)
    code->addIncoming(result, from);
  countWordEntry();
  for (VarId variable : effectsOf(loop.code.body).assigned)
    if (isCached(loop.outerOf(variable)))
      reloadFromWords(loop.outerOf(variable));
  resume(code, end);
}

void Region::emitNode(const Stmt &stmt, const core::Loop &loop) {
  bool hasVersions = isLeaf && generator.words;
  const WordCode *words = hasVersions ? generator.words->find(stmt, piece.routine) : nullptr;
  const WordCode *doubleWords =
      hasVersions ? generator.words->findDoubleWords(stmt, piece.routine) : nullptr;
  bool hadResumption = resumption.has_value();
  for (const WordCode *code : {words, doubleWords})
    if (code)
      expectResumption(code->loop());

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
  if (words || doubleWords) {
    BasicBlock *guard = emit.block("while.guard");
    BasicBlock *large = doubleWords ? emit.block("while.large") : guard;
    if (words)
      tryWordVersions(*words, large, guard, end);
    if (doubleWords) {
      emit.enter(large);
      tryDoubleWords(*doubleWords, head, guard, end);
    }
    emit.enter(guard);
  }
  markResumePoint(resumeInside(stmt));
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
