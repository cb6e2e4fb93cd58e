#include "DebugInfo.h"

#include "llvm/IR/DIBuilder.h"
#include "llvm/Support/Path.h"

namespace imp::native {

DebugInfo::DebugInfo(const Lowering &lowering, llvm::Module &module)
    : lowering(lowering), builder(std::make_unique<llvm::DIBuilder>(module)) {
  StringRef path = *lowering.options.debugPath;
  file = builder->createFile(llvm::sys::path::filename(path), llvm::sys::path::parent_path(path));
  // DWARF has no code for IMP, and debuggers take expressions best as C.
  builder->createCompileUnit(llvm::dwarf::DW_LANG_C11, file, "imp", /*isOptimized=*/false, "", 0);
  module.addModuleFlag(llvm::Module::Warning, "Debug Info Version", llvm::DEBUG_METADATA_VERSION);
  module.addModuleFlag(llvm::Module::Max, "Dwarf Version", 5);
}

DebugInfo::~DebugInfo() { builder->finalize(); }

void DebugInfo::beginFunction(Emitter &emit, SourceRange range) {
  uint32_t line = lowering.source.position(range.begin).line;
  scope = builder->createFunction(
      file, "imp_program", "", file, line,
      builder->createSubroutineType(builder->getOrCreateTypeArray({nullptr})), /*ScopeLine=*/0,
      llvm::DINode::FlagZero,
      llvm::DISubprogram::SPFlagDefinition | llvm::DISubprogram::SPFlagLocalToUnit);
  emit.function->setSubprogram(scope);
  emit.function->setUWTableKind(llvm::UWTableKind::Default);
  emit.function->addFnAttr("frame-pointer", "all");
}

void DebugInfo::atPosition(Emitter &emit, Position position) {
  emit.SetCurrentDebugLocation(
      llvm::DILocation::get(emit.getContext(), position.line, position.column, scope));
}

void DebugInfo::at(Emitter &emit, SourceRange range) {
  // An `else` that the source leaves out has no line to stop at.
  if (range.begin != range.end)
    atPosition(emit, lowering.source.position(range.begin));
}

void DebugInfo::atEnd(Emitter &emit) { atPosition(emit, {0, 0}); }

DebugInfo::Mirror &DebugInfo::mirrorOf(Emitter &emit, VarId variable) {
  auto [entry, isNew] = mirrors.try_emplace(variable);
  if (isNew) {
    auto *type = llvm::ArrayType::get(emit.getInt64Ty(), IMP_SHOWN_WORDS);
    entry->second = {emit.local(emit.getPtrTy(), "imp.shown"),
                     new llvm::GlobalVariable(emit.module, type, /*isConstant=*/false,
                                              llvm::GlobalValue::PrivateLinkage,
                                              llvm::Constant::getNullValue(type), "imp.room")};
  }
  return entry->second;
}

void DebugInfo::show(Emitter &emit, VarId variable, Value *value) {
  if (lowering.options.plan.meaning.intMode != IntMode::Exact ||
      lowering.program[variable].role == Role::Hidden)
    return;
  Mirror &mirror = mirrorOf(emit, variable);
  emit.CreateStore(emit.callRuntime("impShow", emit.getPtrTy(), {value, mirror.room}),
                   mirror.pointer);
}

void DebugInfo::declare(Emitter &emit, VarId variable, Value *address, Value *initial) {
  if (lowering.program[variable].role == Role::Hidden)
    return;
  show(emit, variable, initial);
  bool isExact = lowering.options.plan.meaning.intMode == IntMode::Exact;
  llvm::DIType *type =
      builder->createBasicType(isExact ? "integer" : "long", isExact ? IMP_SHOWN_WORDS * 64 : 64,
                               llvm::dwarf::DW_ATE_signed);
  auto *info = builder->createAutoVariable(scope, lowering.program[variable].name, file,
                                           scope->getLine(), type);
  llvm::SmallVector<uint64_t, 1> steps(isExact, llvm::dwarf::DW_OP_deref);
  builder->insertDeclare(
      isExact ? mirrorOf(emit, variable).pointer : address, info, builder->createExpression(steps),
      llvm::DILocation::get(emit.getContext(), scope->getLine(), 0, scope), emit.GetInsertBlock());
}

} // namespace imp::native
