#include "Region.h"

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

/// General code is worth optimising where a loop may spend its time there: it has no word
/// version, or a variable may outgrow even the narrowest.
static bool hasGeneralLoop(CodeGenerator &generator, ArrayRef<Stmt> statements) {
  bool found = false;
  core::walk(statements, [&](const Stmt &stmt) {
    if (!stmt.as<core::Loop>() || stmt.isSynthetic)
      return;
    const WordLoop *words = generator.wordLoopOf(stmt);
    found |= !words || (generator.expectsLargeValues && mayOutgrow(*words));
  });
  return found;
}

Region::Region(Unit &unit, Piece piece, const llvm::Twine &name, Tier tier)
    : unit(unit), generator(unit.generator), program(generator.program), piece(piece),
      emit(unit.module, name, tier), loopSite(piece.loopSite) {}

llvm::Function *Region::create(Unit &unit, Piece piece, const llvm::Twine &name) {
  CodeGenerator &generator = unit.generator;
  uint64_t size = generator.sizes.nodesOf(piece.statements);
  for (const core::Arm &arm : piece.arms)
    size += generator.sizes.nodesOf(arm);
  bool isWarm =
      size <= leafSize && generator.hasWordVersions() && hasGeneralLoop(generator, piece.statements);
  Region region(unit, piece, name, isWarm ? Tier::Warm : Tier::Cold);
  // A debugger is best served by one function with every variable.
  region.isLeaf = size <= leafSize || unit.debug;
  region.emitPiece();
  return region.emit.function;
}

void Region::emitPiece() {
  if (unit.debug)
    unit.debug->beginFunction(emit, piece.statements);
  BasicBlock *entry = emit.GetInsertBlock();
  BasicBlock *start = emit.block("imp.start");
  exit = emit.coldBlock("imp.exit",
                    [&] { outcome = emit.CreatePHI(emit.getInt32Ty(), 2, "imp.outcome"); });
  stuck = emit.coldBlock("imp.stuck", [&] { leave(stopped); });
  emit.enter(start);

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
  if (unit.debug)
    unit.debug->atEnd(emit);
  leave(done);

  // Only now is it known which variables the region has.
  emit.SetInsertPoint(exit);
  for (auto [variable, local] : locals)
    if (local.isAssigned)
      emit.CreateStore(emit.loadWord(local.address), emit.slotAddress(indexOf(variable)));
  emit.CreateRet(outcome);
  emit.SetInsertPoint(entry->getTerminator());
  for (auto [variable, local] : locals) {
    Value *value = emit.loadWord(emit.slotAddress(indexOf(variable)));
    emit.CreateStore(value, local.address);
    if (unit.debug)
      unit.debug->declare(emit, variable, local.address, value);
  }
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

Value *Region::address(VarId variable) {
  if (!isLeaf)
    return emit.slotAddress(indexOf(variable));
  Local &local = locals[variable];
  if (!local.address)
    local.address = emit.local(emit.getInt64Ty(), program[variable].name);
  return local.address;
}

void Region::store(VarId variable, Value *value) {
  emit.CreateStore(value, address(variable));
  if (isLeaf)
    locals[variable].isAssigned = true;
  if (unit.debug)
    unit.debug->show(emit, variable, address(variable), value);
}

Value *Region::setFlag(VarId variable) {
  Value *flags = emit.CreateLoad(emit.getPtrTy(), emit.runField(offsetof(ImpRun, isSet)));
  return emit.CreateConstInBoundsGEP1_64(emit.getInt8Ty(), flags, indexOf(variable));
}

Value *Region::isUnset(VarId variable) {
  return emit.CreateIsNull(emit.CreateLoad(emit.getInt8Ty(), setFlag(variable)));
}

BasicBlock *Region::stopBlock(ImpStopKind kind, SourceRange range, uint32_t detail) {
  StringRef name = kind == ImpOverflow         ? "stop.overflow"
                   : kind == ImpDivisionByZero ? "stop.zero"
                   : kind == ImpUnsetVariable  ? "stop.unset"
                                               : "stop.test";
  return emit.coldBlock(name, [&] {
    emit.call(Runtime::impStop,
                     {emit.getInt32(kind), site(range), emit.getInt32(detail)});
    emit.CreateBr(stuck);
  });
}

void Region::leaveIfStopped() {
  Value *stop = emit.CreateLoad(emit.getInt32Ty(), emit.runField(offsetof(ImpRun, stop)));
  emit.leaveIf(emit.CreateIsNotNull(stop), stuck);
}

Value *Region::callRegion(Piece part) {
  part.loopSite = loopSite;
  part.enteredAtGuard = piece.enteredAtGuard;
  Value *code = emit.CreateCall(create(unit, part, "imp.region"), {emit.run, emit.state});
  emit.leaveIf(emit.CreateICmpEQ(code, emit.getInt32(stopped)), stuck);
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
