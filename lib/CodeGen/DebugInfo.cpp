#include "DebugInfo.h"

#include "imp/Core/Walk.h"

#include "llvm/IR/DIBuilder.h"
#include "llvm/Support/Path.h"

namespace imp::native {

static_assert(IMP_SHOWN_WORDS * 64 <= UINT16_MAX, "gdb keeps an integer's width in 16 bits");

/// The variables that are set to a small numeral somewhere, and otherwise only take small steps.
/// One would need 2^47 assignments to leave the words.
static std::vector<bool> findCounters(const core::Program &program) {
  auto isNumeral = [](const Node &node, int64_t bound) {
    return node.kind == Node::Kind::Word && -bound <= node.word && node.word <= bound;
  };
  auto isStep = [&](VarId variable, const Node &sum) {
    return (sum.is(ArithmeticOp::Add) || sum.is(ArithmeticOp::Sub)) &&
           ((sum.left().reads(variable) && isNumeral(sum.right(), UINT16_MAX)) ||
            (sum.right().reads(variable) && isNumeral(sum.left(), UINT16_MAX)));
  };
  std::vector<bool> isCounter(program.variables.size());
  std::vector<VarId> others;
  walk(program.body, [&](const Stmt &stmt) {
    for (const auto &[variable, value] : bindingsOf(stmt)) {
      if (isNumeral(value.root(), UINT32_MAX))
        isCounter[indexOf(variable)] = true;
      else if (!isStep(variable, value.root()))
        others.push_back(variable);
    }
  });
  for (VarId variable : others)
    isCounter[indexOf(variable)] = false;
  return isCounter;
}

DebugInfo::DebugInfo(const CodeGenerator &generator, llvm::Module &module)
    : program(generator.program), source(generator.image.source), isCounter(findCounters(program)),
      builder(std::make_unique<llvm::DIBuilder>(module)) {
  StringRef path = *generator.options.debugPath;
  file = builder->createFile(llvm::sys::path::filename(path), llvm::sys::path::parent_path(path));
  // DWARF has no code for IMP, and debuggers take expressions best as C.
  builder->createCompileUnit(llvm::dwarf::DW_LANG_C11, file, "imp", /*isOptimized=*/false, "", 0);
  module.addModuleFlag(llvm::Module::Warning, "Debug Info Version", llvm::DEBUG_METADATA_VERSION);
  // With version 5, gdb 13 cannot tell an address's source until a breakpoint has named the file.
  module.addModuleFlag(llvm::Module::Max, "Dwarf Version", 4);
}

DebugInfo::~DebugInfo() { builder->finalize(); }

void DebugInfo::beginFunction(Emitter &emit, ArrayRef<Stmt> statements) {
  const Stmt *first = llvm::find_if(statements, [](const Stmt &stmt) { return !stmt.isSynthetic; });
  uint32_t line = first == statements.end() ? 1 : source.position(first->range.begin).line;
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
    stopAt(emit, source.position(range.begin));
}

void DebugInfo::between(Emitter &emit) { setPosition(emit, {0, 0}); }

void DebugInfo::atEnd(Emitter &emit) {
  // The final state needs a line of its own, even if that is past the end of the file.
  uint32_t last = source.position(source.text().rtrim().size()).line;
  stopAt(emit, {std::max(last, lastLine + 1), 1});
  between(emit);
}

bool DebugInfo::isShown(VarId variable) const {
  return program[variable].role == core::Role::Code || program[variable].role == core::Role::Ghost;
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
  if (program[variable].type == core::Type::Word || !isShown(variable))
    return;
  Mirror &mirror = mirrorOf(emit, variable);
  Value *place = mirror.room
                     ? emit.call(Runtime::impShow,
                                        {value, emit.CreateThreadLocalAddress(mirror.room)})
                     : emit.CreateSelect(emit.isOutside(value, Interval::plainWords()),
                                         llvm::Constant::getNullValue(emit.getPtrTy()), address);
  emit.CreateStore(place, mirror.pointer);
}

void DebugInfo::declare(Emitter &emit, VarId variable, Value *address, Value *initial) {
  if (!isShown(variable))
    return;
  bool isExact = program[variable].type == core::Type::Integer;
  show(emit, variable, address, initial);
  bool isWide = isExact && !isCounter[indexOf(variable)];
  llvm::DIType *type = builder->createBasicType(
      isWide ? "integer" : "long", isWide ? IMP_SHOWN_WORDS * 64 : 64, llvm::dwarf::DW_ATE_signed);
  auto *info = builder->createAutoVariable(scope, program[variable].name, file,
                                           scope->getLine(), type);
  llvm::SmallVector<uint64_t, 1> steps(isExact, llvm::dwarf::DW_OP_deref);
  builder->insertDeclare(
      isExact ? mirrorOf(emit, variable).pointer : address, info, builder->createExpression(steps),
      llvm::DILocation::get(emit.getContext(), scope->getLine(), 0, scope), emit.GetInsertBlock());
}

} // namespace imp::native
