#include "DebugInfo.h"

#include "imp/AST/Walk.h"

#include "llvm/IR/DIBuilder.h"
#include "llvm/Support/Path.h"

namespace imp::native {

static_assert(IMP_SHOWN_WORDS * 64 <= UINT16_MAX, "gdb keeps an integer's width in 16 bits");

/// The variables that are set to a small numeral somewhere, and otherwise only take small steps.
/// One would need 2^47 assignments to leave the words.
static std::vector<bool> findCounters(const Program &program) {
  auto isNumeral = [&](ExprId id, long bound) {
    return program[id].kind == ExprKind::Numeral && abs(program.valueOf(program[id])) <= bound;
  };
  auto isStep = [&](VarId variable, const Expr &sum) {
    auto isSelf = [&](ExprId id) {
      return program[id].kind == ExprKind::Variable && program[id].variable == variable;
    };
    if (sum.kind != ExprKind::Arithmetic || sum.links.size() != 1 ||
        (sum.links[0].op != Operator::Add && sum.links[0].op != Operator::Sub))
      return false;
    return (isSelf(sum.first) && isNumeral(sum.links[0].operand, UINT16_MAX)) ||
           (isSelf(sum.links[0].operand) && isNumeral(sum.first, UINT16_MAX));
  };
  std::vector<bool> isCounter(program.variableCount());
  std::vector<VarId> others;
  walk(program, program.body, [&](StmtId id) {
    const auto *assign = program[id].as<Assign>();
    for (const Binding &binding : assign ? assign->bindings : ArrayRef<Binding>()) {
      if (isNumeral(binding.value, UINT32_MAX))
        isCounter[indexOf(binding.variable)] = true;
      else if (!isStep(binding.variable, program[binding.value]))
        others.push_back(binding.variable);
    }
  });
  for (VarId variable : others)
    isCounter[indexOf(variable)] = false;
  return isCounter;
}

DebugInfo::DebugInfo(const Lowering &lowering, llvm::Module &module)
    : lowering(lowering), isExact(lowering.options.plan.meaning.intMode == IntMode::Exact),
      isCounter(findCounters(lowering.program)),
      builder(std::make_unique<llvm::DIBuilder>(module)) {
  StringRef path = *lowering.options.debugPath;
  file = builder->createFile(llvm::sys::path::filename(path), llvm::sys::path::parent_path(path));
  // DWARF has no code for IMP, and debuggers take expressions best as C.
  builder->createCompileUnit(llvm::dwarf::DW_LANG_C11, file, "imp", /*isOptimized=*/false, "", 0);
  module.addModuleFlag(llvm::Module::Warning, "Debug Info Version", llvm::DEBUG_METADATA_VERSION);
  // With version 5, gdb 13 cannot tell an address's source until a breakpoint has named the file.
  module.addModuleFlag(llvm::Module::Max, "Dwarf Version", 4);
}

DebugInfo::~DebugInfo() { builder->finalize(); }

void DebugInfo::beginFunction(Emitter &emit, SourceRange range) {
  uint32_t line = lowering.source.position(range.begin).line;
  scope = builder->createFunction(
      file, "imp_program", "", file, line,
      builder->createSubroutineType(builder->getOrCreateTypeArray({nullptr})), line,
      llvm::DINode::FlagZero,
      llvm::DISubprogram::SPFlagDefinition | llvm::DISubprogram::SPFlagLocalToUnit);
  emit.function->setSubprogram(scope);
  emit.function->addFnAttr("frame-pointer", "all");
  marker = emit.local(emit.getInt8Ty(), "imp.marker");
}

void DebugInfo::setPosition(Emitter &emit, Position position) {
  emit.SetCurrentDebugLocation(
      llvm::DILocation::get(emit.getContext(), position.line, position.column, scope));
}

void DebugInfo::stopAt(Emitter &emit, Position position) {
  lastLine = std::max(lastLine, position.line);
  setPosition(emit, position);
  // `skip` and `while true` have no instruction of their own.
  emit.CreateStore(emit.getInt8(0), marker, /*isVolatile=*/true);
}

void DebugInfo::at(Emitter &emit, SourceRange range) {
  // An `else` that the source leaves out has no line to stop at.
  if (range.begin != range.end)
    stopAt(emit, lowering.source.position(range.begin));
}

void DebugInfo::between(Emitter &emit) { setPosition(emit, {0, 0}); }

void DebugInfo::atEnd(Emitter &emit) {
  // The final state needs a line of its own, even if that is past the end of the file.
  uint32_t last = lowering.source.position(lowering.source.text().rtrim().size()).line;
  stopAt(emit, {std::max(last, lastLine + 1), 1});
  between(emit);
}

DebugInfo::Mirror &DebugInfo::mirrorOf(Emitter &emit, VarId variable) {
  Mirror &mirror = mirrors[variable];
  if (mirror.pointer)
    return mirror;
  mirror.pointer = emit.local(emit.getPtrTy(), "imp.shown");
  // Not on the stack, which many variables would overflow.
  if (!isCounter[indexOf(variable)]) {
    auto *type = llvm::ArrayType::get(emit.getInt64Ty(), IMP_SHOWN_WORDS);
    mirror.room = new llvm::GlobalVariable(
        emit.module, type, /*isConstant=*/false, llvm::GlobalValue::InternalLinkage,
        llvm::Constant::getNullValue(type), "imp.room", /*InsertBefore=*/nullptr,
        llvm::GlobalValue::GeneralDynamicTLSModel);
  }
  return mirror;
}

void DebugInfo::show(Emitter &emit, VarId variable, Value *address, Value *value) {
  if (!isExact || lowering.program[variable].role == Role::Hidden)
    return;
  Mirror &mirror = mirrorOf(emit, variable);
  Value *place = mirror.room
                     ? emit.callRuntime("impShow", emit.getPtrTy(),
                                        {value, emit.CreateThreadLocalAddress(mirror.room)})
                     : emit.CreateSelect(emit.isOutside(value, Interval::plainWords()),
                                         llvm::Constant::getNullValue(emit.getPtrTy()), address);
  emit.CreateStore(place, mirror.pointer);
}

void DebugInfo::declare(Emitter &emit, VarId variable, Value *address, Value *initial) {
  if (lowering.program[variable].role == Role::Hidden)
    return;
  show(emit, variable, address, initial);
  bool isWide = isExact && !isCounter[indexOf(variable)];
  llvm::DIType *type = builder->createBasicType(
      isWide ? "integer" : "long", isWide ? IMP_SHOWN_WORDS * 64 : 64, llvm::dwarf::DW_ATE_signed);
  auto *info = builder->createAutoVariable(scope, lowering.program[variable].name, file,
                                           scope->getLine(), type);
  llvm::SmallVector<uint64_t, 1> steps(isExact, llvm::dwarf::DW_OP_deref);
  builder->insertDeclare(
      isExact ? mirrorOf(emit, variable).pointer : address, info, builder->createExpression(steps),
      llvm::DILocation::get(emit.getContext(), scope->getLine(), 0, scope), emit.GetInsertBlock());
}

} // namespace imp::native
