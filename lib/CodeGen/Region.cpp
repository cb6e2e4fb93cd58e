#include "Region.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

namespace imp::native {

/// No smaller than a loop on the word path, which must lie within one leaf.
static constexpr uint64_t leafSize = 1600;

/// The longest start of `items` that fits a leaf, or else the first item.
template <class Item, class Size>
static ArrayRef<Item> takeLeaf(ArrayRef<Item> items, Size sizeOfItem) {
  size_t count = 1;
  for (uint64_t size = sizeOfItem(items[0]); count < items.size(); ++count) {
    size += sizeOfItem(items[count]);
    if (size > leafSize)
      break;
  }
  return items.take_front(count);
}

/// General code is worth optimising where a loop may spend its time there: it has no closed form,
/// and either no word version or a variable that may outgrow even the narrowest.
static bool hasGeneralLoop(CodeGenerator &generator, const Piece &piece) {
  bool found = false;
  core::walk(piece.statements, [&](const Stmt &stmt) {
    if (!stmt.as<core::Loop>() || stmt.isSynthetic || stmt.as<core::Loop>()->isSummarised)
      return;
    const WordCode *words = generator.words->find(stmt, piece.routine);
    found |= !words || (generator.expectsLargeValues && mayOutgrow(*words));
  });
  return found;
}

Region::Region(Unit &unit, Piece piece, llvm::Function *function, Tier tier)
    : unit(unit), generator(unit.generator), program(generator.program), piece(piece),
      emit(generator, function, piece.routine, tier), loopSite(piece.loopSite) {}

void Region::fill(Unit &unit, Piece piece, llvm::Function *function) {
  CodeGenerator &generator = unit.generator;
  uint64_t size = generator.sizes[piece.statements].nodes;
  for (const core::Arm &arm : piece.arms)
    size += generator.sizes.nodesOf(arm);
  bool isWarm = size <= leafSize && generator.words && hasGeneralLoop(generator, piece);
  Region region(unit, piece, function, isWarm ? Tier::Warm : Tier::Cold);
  // A debugger is best served by one function with every variable.
  region.isLeaf = size <= leafSize || unit.debug;
  region.emitPiece();
}

void Region::emitPiece() {
  if (unit.debug)
    unit.debug->beginFunction(emit, piece.routine, piece.statements);
  BasicBlock *entry = emit.GetInsertBlock();
  BasicBlock *start = emit.block("imp.start");
  exit = emit.coldBlock("imp.exit",
                        [&] { outcome = emit.CreatePHI(emit.getInt32Ty(), 2, "imp.outcome"); });
  stuck = emit.coldBlock("imp.stuck", [&] { leave(stopped); });
  emit.enter(start);
  if (piece.isWholeProcedure)
    beginProcedure();

  if (!piece.arms.empty()) {
    BasicBlock *end = emit.block("if.end");
    for (const core::Arm &arm : piece.arms)
      emitArm(arm, end);
    leave(noArmTaken);
    emit.enter(end);
  } else if (piece.statements.size() == 1) {
    emitStatement(piece.statements[0]);
  } else {
    emitStatements(piece.statements);
  }
  markResumePoint(resumeAtEnd);
  if (unit.debug)
    unit.debug->atEnd(emit);
  leave(done);

  // Only now is it known which variables the region has.
  emit.SetInsertPoint(exit);
  if (piece.isWholeProcedure)
    endProcedure();
  for (auto [variable, local] : locals)
    if (local.isAssigned && !(piece.isWholeProcedure && program[variable].owner))
      emit.CreateStore(emit.loadWord(local.address), emit.home(variable));
  emit.CreateRet(outcome);
  emit.SetInsertPoint(entry->getTerminator());
  for (auto [variable, local] : locals)
    emit.CreateStore(emit.loadWord(emit.home(variable)), local.address);
  for (VarId variable : unit.debug ? unit.debug->variables() : ArrayRef<VarId>())
    unit.debug->declare(emit, variable, address(variable));
  emit.finish();
  if (stuck->use_empty()) {
    outcome->removeIncomingValue(stuck);
    stuck->eraseFromParent();
  }
}

void Region::leave(uint32_t code) {
  outcome->addIncoming(emit.getInt32(code), emit.GetInsertBlock());
  emit.CreateBr(exit);
}

bool Region::isCached(VarId variable) const {
  return isLeaf && !program[variable].shape.isArray() && !generator.sharing.isShared(variable);
}

Value *Region::address(VarId variable) {
  if (!isCached(variable))
    return emit.home(variable);
  Local &local = locals[variable];
  if (!local.address)
    local.address = emit.local(emit.getInt64Ty(), program[variable].name);
  return local.address;
}

void Region::store(VarId variable, Value *value) {
  emit.CreateStore(value, address(variable));
  if (isCached(variable))
    locals[variable].isAssigned = true;
  if (unit.debug)
    unit.debug->show(emit, variable, address(variable));
}

void Region::storeCopy(VarId variable, Value *value) {
  store(variable,
        isExact(variable) ? emit.call(Runtime::impCopy, {emit.slot(variable), value}) : value);
  markSet(variable);
}

void Region::markSet(VarId variable) {
  if (program[variable].isPartial)
    emit.CreateStore(emit.getInt8(1), emit.setFlag(variable));
}

BasicBlock *Region::targetOf(core::Label label) {
  if (auto scope = scopeEnds.find(label); scope != scopeEnds.end())
    return scope->second;
  return emit.coldBlock("scope.leave", [&] { leave(exited + indexOf(label)); });
}

BasicBlock *Region::stopBlock(ImpStopKind kind, SourceRange range, uint32_t detail) {
  StringRef name = kind == ImpOverflow         ? "stop.overflow"
                   : kind == ImpDivisionByZero ? "stop.zero"
                   : kind == ImpUnsetVariable  ? "stop.unset"
                                               : "stop.test";
  return emit.coldBlock(name, [&] {
    emit.call(Runtime::impStop, {emit.getInt32(kind), site(range), emit.getInt32(detail)});
    emit.CreateBr(stuck);
  });
}

void Region::leaveIfStopped() {
  Value *stop = emit.CreateLoad(emit.getInt32Ty(), emit.runField(offsetof(ImpRun, stop)));
  emit.leaveIf(emit.CreateIsNotNull(stop), stuck);
}

Value *Region::callRegion(Piece part) {
  part.routine = piece.routine;
  part.loopSite = loopSite;
  part.enteredAtGuard = piece.enteredAtGuard;
  auto *callee = llvm::Function::Create(codeType(emit.getContext()),
                                        llvm::Function::InternalLinkage, "imp.region", unit.module);
  fill(unit, part, callee);
  Value *code = emit.CreateCall(callee, {emit.run, emit.frame});
  emit.leaveIf(emit.CreateICmpEQ(code, emit.getInt32(stopped)), stuck);
  if (program.labelCount == 0)
    return code;
  llvm::SetVector<core::Label> labels = core::effectsOf(part.statements).exits;
  for (const core::Arm &arm : part.arms)
    labels.set_union(effectsOf(arm.body).exits);
  for (core::Label label : labels)
    emit.leaveIf(emit.CreateICmpEQ(code, emit.getInt32(exited + indexOf(label))), targetOf(label));
  return code;
}

void Region::emitStatements(ArrayRef<Stmt> statements) {
  while (!statements.empty()) {
    ArrayRef<Stmt> part = statements.take_front();
    if (isLeaf) {
      emitStatement(part[0]);
    } else {
      part = takeLeaf(statements, [&](const Stmt &stmt) { return generator.sizes[stmt].nodes; });
      callRegion({.statements = part});
    }
    statements = statements.drop_front(part.size());
  }
}

void Region::emitArms(ArrayRef<core::Arm> arms, BasicBlock *end) {
  while (!arms.empty()) {
    ArrayRef<core::Arm> part = arms.take_front();
    if (isLeaf) {
      emitArm(part[0], end);
    } else {
      part = takeLeaf(arms, [&](const core::Arm &arm) { return generator.sizes.nodesOf(arm); });
      BasicBlock *next = emit.block("if.else");
      emit.CreateCondBr(emit.CreateIsNull(callRegion({.arms = part})), end, next);
      emit.enter(next);
    }
    arms = arms.drop_front(part.size());
  }
}

} // namespace imp::native
