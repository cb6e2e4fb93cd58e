#include "Region.h"

#include "imp/AST/Walk.h"

namespace imp::native {

/// No smaller than a loop on the word path, which must lie within one leaf.
static constexpr uint64_t leafSize = 1600;

static uint64_t sizeOf(const Lowering &lowering, const Arm &arm) {
  return sizeOf(lowering.program, arm.guard) + lowering.shapes[arm.body].size;
}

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
static bool hasGeneralLoop(Lowering &lowering, StmtId root) {
  bool found = false;
  walk(lowering.program, root, [&](StmtId id) {
    if (!lowering.program[id].as<While>() || lowering.program[id].synthetic)
      return;
    ArrayRef<uint32_t> versions = lowering.versionsOf(id);
    found |= versions.empty() ||
             (lowering.expectsLargeValues && mayOutgrow(lowering.plans[versions[0]]));
  });
  return found;
}

Region::Region(Unit &unit, const llvm::Twine &name, Tier tier)
    : unit(unit), lowering(unit.lowering), program(lowering.program),
      programMeaning(lowering.options.plan.meaning), emit(unit.module, name, tier) {}

llvm::Function *Region::create(Unit &unit, Piece piece, const llvm::Twine &name) {
  Lowering &lowering = unit.lowering;
  uint64_t size = 0;
  for (const Arm &arm : piece.arms)
    size += sizeOf(lowering, arm);
  for (StmtId id : piece.arms.empty() ? piece.statements : ArrayRef<StmtId>())
    size += lowering.shapes[id].size;
  bool isWarm =
      size <= leafSize && lowering.options.wordVersions && piece.arms.empty() &&
      llvm::any_of(piece.statements, [&](StmtId id) { return hasGeneralLoop(lowering, id); });
  Region region(unit, name, isWarm ? Tier::Warm : Tier::Cold);
  // A debugger is best served by one function with every variable.
  region.isLeaf = size <= leafSize || unit.debug;
  region.loopSite = piece.loopSite;
  region.emitPiece(piece);
  return region.emit.function;
}

void Region::emitPiece(Piece piece) {
  if (unit.debug)
    unit.debug->beginFunction(emit, program[piece.statements[0]].range);
  BasicBlock *entry = emit.GetInsertBlock();
  BasicBlock *start = emit.block("imp.start");
  exit = emit.aside("imp.exit",
                    [&] { outcome = emit.CreatePHI(emit.getInt32Ty(), 2, "imp.outcome"); });
  stuck = emit.aside("imp.stuck", [&] { leave(stopped); });
  emit.enter(start);

  if (!piece.arms.empty()) {
    BasicBlock *end = emit.block("if.end");
    for (const Arm &arm : piece.arms)
      emitArm(arm, program[piece.statements[0]], end);
    leave(noArmTaken);
    emit.enter(end);
  } else {
    for (StmtId id : piece.statements)
      emitStatement(id);
  }
  if (unit.debug)
    unit.debug->atEnd(emit);
  leave(done);

  // Only now is it known which variables the region has.
  emit.SetInsertPoint(exit);
  for (auto [slot, local] : locals)
    if (local.isAssigned)
      emit.CreateStore(emit.loadWord(local.address), emit.slotAddress(slot));
  emit.CreateRet(outcome);
  emit.SetInsertPoint(entry->getTerminator());
  for (auto [slot, local] : locals) {
    Value *value = emit.loadWord(emit.slotAddress(slot));
    emit.CreateStore(value, local.address);
    if (unit.debug)
      unit.debug->declare(emit, VarId(slot), local.address, value);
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
  Local &local = locals[indexOf(variable)];
  if (!local.address)
    local.address = emit.local(emit.getInt64Ty(), program[variable].name);
  return local.address;
}

void Region::store(VarId variable, Value *value) {
  emit.CreateStore(value, address(variable));
  if (isLeaf)
    locals[indexOf(variable)].isAssigned = true;
  if (unit.debug)
    unit.debug->show(emit, variable, address(variable), value);
}

bool Region::isExact(VarId variable) const {
  return programMeaning.intMode == IntMode::Exact || program[variable].role != Role::Code;
}

Value *Region::setFlag(VarId variable) {
  Value *flags = emit.CreateLoad(emit.getPtrTy(), emit.runField(offsetof(ImpRun, isSet)));
  return emit.CreateConstInBoundsGEP1_64(emit.getInt8Ty(), flags, indexOf(variable));
}

BasicBlock *Region::stopBlock(ImpStopKind kind, SourceRange range, uint32_t detail) {
  StringRef name = kind == ImpOverflow         ? "stop.overflow"
                   : kind == ImpDivisionByZero ? "stop.zero"
                   : kind == ImpUnsetVariable  ? "stop.unset"
                                               : "stop.test";
  return emit.aside(name, [&] {
    emit.callRuntime("impStop", emit.getVoidTy(),
                     {emit.getInt32(kind), site(range), emit.getInt32(detail)});
    emit.CreateBr(stuck);
  });
}

void Region::leaveIfStopped() {
  Value *stop = emit.CreateLoad(emit.getInt32Ty(), emit.runField(offsetof(ImpRun, stop)));
  emit.leaveIf(emit.CreateIsNotNull(stop), stuck);
}

Value *Region::callRegion(Piece piece) {
  piece.loopSite = loopSite;
  Value *code = emit.CreateCall(create(unit, piece, "imp.region"), {emit.run, emit.state});
  emit.leaveIf(emit.CreateICmpEQ(code, emit.getInt32(stopped)), stuck);
  return code;
}

void Region::emitStatements(ArrayRef<StmtId> statements) {
  while (!statements.empty()) {
    ArrayRef<StmtId> part = statements;
    if (isLeaf) {
      for (StmtId id : part)
        emitStatement(id);
    } else {
      part = takeLeaf(statements, [&](StmtId id) { return lowering.shapes[id].size; });
      callRegion({.statements = part});
    }
    statements = statements.drop_front(part.size());
  }
}

void Region::emitArms(ArrayRef<Arm> arms, StmtId choice, BasicBlock *end) {
  while (!arms.empty()) {
    ArrayRef<Arm> part = arms.take_front();
    if (isLeaf) {
      emitArm(part[0], program[choice], end);
    } else {
      part = takeLeaf(arms, [&](const Arm &arm) { return sizeOf(lowering, arm); });
      BasicBlock *next = emit.block("if.else");
      emit.CreateCondBr(emit.CreateIsNull(callRegion({.statements = choice, .arms = part})), end,
                        next);
      emit.enter(next);
    }
    arms = arms.drop_front(part.size());
  }
}

} // namespace imp::native
