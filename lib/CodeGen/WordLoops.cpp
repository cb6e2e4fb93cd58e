// The loops of a word version.
#include "VersionEmitter.h"

namespace imp::native {

void VersionEmitter::nameLoop(const Stmt *loop) {
  namedLoop = loop;
  emit.nameRunningLoop(loop ? generator.image.site(loop->range) : IMP_NO_SITE);
}

void VersionEmitter::emitNode(const Stmt &stmt, const core::Loop &loop) {
  const analysis::StmtFacts &own = facts[stmt];
  resumePoint = resumeInside(stmt);
  for (const analysis::RangeTest &test : own.tests)
    emit.leaveIf(emit.isOutside(load(test.variable), test.range, facts.limits.values), handOver());
  tryBatches(stmt);
  // A zero divisor fails its own check before the reciprocal matters.
  for (VarId divisor : own.divisors)
    reciprocals[divisor] =
        emit.CreateUDiv(emit.word(-1), emit.CreateBinaryIntrinsic(llvm::Intrinsic::umax,
                                                                  load(divisor), emit.word(1)));
  std::vector<llvm::AllocaInst *> wholeSums;
  for (VarId sum : own.halfWordSums) {
    wholeSums.push_back(std::exchange(address(sum), emit.local(emit.getInt32Ty(), "imp.added")));
    store(sum, emit.getInt32(0));
  }
  // The caller has named the outermost loop, and one that surely ends is not worth the stores.
  const Stmt *outer = namedLoop;
  if (&stmt != outer && !own.mostIterations)
    nameLoop(&stmt);
  emitIterations(stmt, loop);
  if (namedLoop != outer)
    nameLoop(outer);
  for (auto [sum, whole] : llvm::zip(own.halfWordSums, wholeSums)) {
    Value *added = emit.CreateSExt(load(sum), emit.getInt64Ty());
    address(sum) = whole;
    store(sum, emit.CreateAdd(load(sum), added));
  }
  resumePoint = resumeInside(stmt);
  checkFinalStores(loop);
}

void VersionEmitter::emitIterations(const Stmt &stmt, const core::Loop &loop) {
  const analysis::StmtFacts &own = facts[stmt];
  BasicBlock *top = emit.block("while.top");
  BasicBlock *again = emit.block("while.again");
  BasicBlock *end = emit.block("while.end");
  emit.enter(top);
  // Scratch variables are dead here. Saying so spares the registers that would carry them round.
  for (VarId variable : own.assigned)
    if (code[variable].role == core::Role::Scratch)
      clear(variable);
  if (stint) {
    emit.CreateStore(emit.CreateSub(emit.loadWord(stint), emit.word(1)), stint);
    resumePoint = resumeAtHead;
    emit.leaveIf(emit.CreateIsNull(emit.loadWord(stint)), handOver(), "words.stint");
    resumePoint = resumeInside(stmt);
  }
  if (!own.mostIterations)
    emit.markEffect();
  // An innermost loop that soon ends is spared the test, which would keep it from being vectorised.
  bool soonEnds =
      (batch && &stmt == &words.loop()) || own.mostIterations.value_or(INT64_MAX) <= Wide{1} << 32;
  if (isSpeculative && !(own.isInnermost && soonEnds))
    leaveIfCancelled();
  if (loop.startsInBody) {
    emitBlock(loop.body);
    resumePoint = resumeInside(stmt);
    branchOn(loop.guard, again, end);
  } else {
    BasicBlock *body = emit.block("while.body");
    branchOn(loop.guard, body, end);
    emit.enter(body);
    onHalfWords = !own.halfWordSums.empty();
    emitBlock(loop.body);
    onHalfWords = false;
  }
  emit.enter(again);
  emit.CreateBr(top)->setMetadata(llvm::LLVMContext::MD_loop, loopMetadata(stmt));
  emit.enter(end);
}

llvm::MDNode *VersionEmitter::loopMetadata(const Stmt &loop) {
  llvm::LLVMContext &context = emit.getContext();
  auto property = [&](StringRef name, uint32_t value) {
    return llvm::MDNode::get(context, {llvm::MDString::get(context, name),
                                       llvm::ConstantAsMetadata::get(emit.getInt32(value))});
  };
  // A tight loop that straddles two cache lines can take a fifth longer. But a search through an
  // array is mostly short, and would run the padding as often as its body.
  bool searches = false;
  forEachExpr(loop.as<core::Loop>()->guard,
              [&](const core::Expr &side) { searches |= side.root().kind == Node::Kind::Element; });
  llvm::MDNode *node = llvm::MDNode::getDistinct(
      context, {nullptr, property(loopTag, loop.id),
                property("llvm.loop.align", facts[loop].isInnermost && !searches ? 64 : 16)});
  node->replaceOperandWith(0, node);
  return node;
}

} // namespace imp::native
