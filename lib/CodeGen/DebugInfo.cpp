#include "DebugInfo.h"

#include "imp/Core/Effects.h"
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
  walk(program, [&](const Stmt &stmt) {
    if (!stmt.as<core::Assign>())
      forEachNamedVariable(stmt, [](VarId) {}, [&](VarId variable) { others.push_back(variable); });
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

void DebugInfo::beginFunction(Emitter &emit, core::Routine routine, ArrayRef<Stmt> statements) {
  procedure = routine ? &program[*routine] : nullptr;
  mirrors.clear();
  nameCounts.clear();
  lastLine = 0;
  auto variables = core::effectsOf(statements).mentioned.takeVector();
  if (procedure)
    llvm::append_range(variables, inputsOf(*procedure));
  // Where several have one name, the outermost comes first and keeps it.
  llvm::sort(variables, [&](VarId a, VarId b) {
    return std::pair(program[a].role, a) < std::pair(program[b].role, b);
  });
  shown.clear();
  for (VarId variable : variables)
    if (core::Role role = program[variable].role;
        role == core::Role::Code || role == core::Role::Ghost ||
        (role == core::Role::Local && !StringRef(program[variable].name).contains('.')))
      shown.insert(variable);

  const Stmt *first = llvm::find_if(
      statements, [](const Stmt &stmt) { return !stmt.isSynthetic || stmt.as<core::Scope>(); });
  uint32_t line = procedure                   ? source.position(procedure->range.begin).line
                  : first == statements.end() ? 1
                                              : source.position(first->range.begin).line;
  scope = builder->createFunction(
      file, procedure ? procedure->name : "imp_program", "", file, line,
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
  if (procedure)
    return;
  // The final state needs a line of its own, even if that is past the end of the file.
  uint32_t last = source.position(source.text().rtrim().size()).line;
  stopAt(emit, {std::max(last, lastLine + 1), 1});
  between(emit);
}

bool DebugInfo::isWide(VarId variable) const {
  const core::Variable &info = program[variable];
  return info.type == core::Type::Integer && info.shape == Shape{} &&
         !isCounter[indexOf(variable)] && !(info.owner && program[*info.owner].mayRecurse);
}

llvm::DIType *DebugInfo::typeOf(VarId variable) {
  using namespace llvm::dwarf;
  Shape shape = program[variable].shape;
  llvm::DIType *scalar =
      shape.isTruth ? builder->createBasicType("bool", 8, DW_ATE_boolean)
      : isWide(variable)
          ? builder->createBasicType("integer", uint64_t{IMP_SHOWN_WORDS} * 64, DW_ATE_signed)
          : builder->createBasicType("long", 64, DW_ATE_signed);
  if (!shape.isArray())
    return scalar;
  // The variable is described as its ImpArray, from which a debugger reads the rest.
  auto field = [&](uint64_t offset) {
    return builder->createExpression(
        {DW_OP_push_object_address, DW_OP_plus_uconst, offset, DW_OP_deref});
  };
  llvm::SmallVector<llvm::Metadata *, Shape::mostDimensions> dimensions;
  for (unsigned i = 0; i < shape.rank; ++i)
    dimensions.push_back(builder->getOrCreateSubrange(
        field(offsetof(ImpArray, lengths) + i * sizeof(int64_t)), nullptr, nullptr, nullptr));
  return builder->createArrayType(0, 0, scalar, builder->getOrCreateArray(dimensions),
                                  field(offsetof(ImpArray, data)));
}

DebugInfo::Mirror &DebugInfo::mirrorOf(Emitter &emit, VarId variable) {
  Mirror &mirror = mirrors[variable];
  if (mirror.pointer)
    return mirror;
  mirror.pointer = emit.local(emit.getPtrTy(), "imp.shown");
  // Not on the stack, which many variables would overflow.
  if (isWide(variable)) {
    auto *type = llvm::ArrayType::get(emit.getInt64Ty(), IMP_SHOWN_WORDS);
    mirror.room = new llvm::GlobalVariable(
        emit.module, type, /*isConstant=*/false, llvm::GlobalValue::InternalLinkage,
        llvm::Constant::getNullValue(type), "imp.room", /*InsertBefore=*/nullptr,
        llvm::GlobalValue::GeneralDynamicTLSModel);
  }
  return mirror;
}

void DebugInfo::show(Emitter &emit, VarId variable, Value *address) {
  if (!shown.contains(variable))
    return;
  Mirror &mirror = mirrorOf(emit, variable);
  Value *value = emit.loadWord(address);
  Value *place = address;
  if (program[variable].shape.isArray())
    place = emit.asArray(value);
  else if (mirror.room)
    place = emit.call(Runtime::impShow, {value, emit.CreateThreadLocalAddress(mirror.room)});
  else if (program[variable].type == core::Type::Integer)
    place = emit.CreateSelect(emit.isNoPlainWord(value),
                              llvm::Constant::getNullValue(emit.getPtrTy()), address);
  emit.CreateStore(place, mirror.pointer);
}

void DebugInfo::declare(Emitter &emit, VarId variable, Value *address) {
  show(emit, variable, address);
  std::string name = program[variable].name;
  if (unsigned count = ++nameCounts[name]; count > 1)
    name += "_" + std::to_string(count);
  std::vector<VarId> inputs = procedure ? inputsOf(*procedure) : std::vector<VarId>();
  auto input = llvm::find(inputs, variable);
  auto *info =
      input == inputs.end()
          ? builder->createAutoVariable(scope, name, file, scope->getLine(), typeOf(variable))
          : builder->createParameterVariable(scope, name, input - inputs.begin() + 1, file,
                                             scope->getLine(), typeOf(variable));
  builder->insertDeclare(
      mirrorOf(emit, variable).pointer, info, builder->createExpression({llvm::dwarf::DW_OP_deref}),
      llvm::DILocation::get(emit.getContext(), scope->getLine(), 0, scope), emit.GetInsertBlock());
}

} // namespace imp::native
