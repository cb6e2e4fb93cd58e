#include "Region.h"
#include "VersionEmitter.h"

namespace imp::native {

CodeGenerator::CodeGenerator(const core::Program &program, const analysis::Sizes &sizes,
                             const analysis::Sharing &sharing, transforms::WordVersions *words,
                             Image &image, CodeGenOptions options)
    : program(program), sizes(sizes), sharing(sharing), words(words), layout(program), image(image),
      options(std::move(options)) {
  image.settings.slotCount = std::max(image.settings.slotCount, layout.slotCount());
}

uint32_t CodeGenerator::numberOf(const WordCode &code) {
  auto [entry, isNew] = numbers.try_emplace(&code, wordCodes.size());
  if (isNew)
    wordCodes.push_back(&code);
  return entry->second;
}

llvm::Function *CodeGenerator::versionFunction(llvm::Module &module, const WordCode &code,
                                               const WordVersion &version, bool isSpeculative) {
  auto [entry, isNew] = versions.try_emplace({&version, isSpeculative});
  if (!isNew)
    return entry->second;
  llvm::LLVMContext &context = module.getContext();
  std::string name = "imp.words." + (code.procedure ? program[*code.procedure].name + "." : "") +
                     std::to_string(versions.size() - 1);
  llvm::Function *function = entry->second = declare(
      module, name,
      code.procedure ? wordProcedureType(context, program, *code.procedure) : codeType(context));
  wanted.emplace_back([=, this, &code, &version] {
    VersionEmitter(*this, code, version, function, isSpeculative).emitFunction();
    hide(function);
  });
  return function;
}

llvm::Function *CodeGenerator::generalFunction(llvm::Module &module, ProcedureId procedure) const {
  return declare(
      module, "imp.procedure." + program[procedure].name + "." + std::to_string(indexOf(procedure)),
      codeType(module.getContext()));
}

void CodeGenerator::finish() {
  for (; !wanted.empty(); wanted.pop_front())
    wanted.front()();
  versions.clear();
}

void CodeGenerator::emitVersion(llvm::Module &module, const WordCode &code,
                                const WordVersion &version, StringRef name) {
  llvm::Function *function = versionFunction(module, code, version);
  finish();
  function->setName(name);
  function->setLinkage(llvm::Function::ExternalLinkage);
}

void CodeGenerator::emitBody(llvm::Module &module, StringRef name) {
  Unit unit(*this, module);
  Region::fill(unit, {.statements = program.body},
               declare(module, name, codeType(module.getContext())));
  for (auto [index, procedure] : llvm::enumerate(program.procedures)) {
    llvm::Function *function = generalFunction(module, ProcedureId(index));
    function->setDSOLocal(true);
    if (!options.lazy)
      hide(function);
    Region::fill(
        unit,
        {.statements = procedure.body, .routine = ProcedureId(index), .isWholeProcedure = true},
        function);
  }
  finish();
}

void CodeGenerator::emitLoop(llvm::Module &module, const core::Stmt &loop, StringRef name) {
  const core::Stmt *first = &loop - loop.as<core::Loop>()->hasShortcut;
  Unit unit(*this, module);
  Region::fill(unit, {.statements = {first, &loop + 1}, .enteredAtGuard = &loop},
               declare(module, name, codeType(module.getContext())));
  finish();
}

void CodeGenerator::emitProgram(llvm::Module &module, StringRef entry) {
  emitBody(module, "imp.program");
  llvm::Function *code = module.getFunction("imp.program");
  hide(code);

  llvm::LLVMContext &context = module.getContext();
  llvm::Constant *description = addConstant(
      module,
      llvm::ConstantStruct::getAnon(
          {asFields<ImpSettings>(context, image.settings),
           addConstant(module, llvm::ConstantDataArray::getString(context, image.strings),
                       "imp.strings"),
           addRecords<ImpVariable>(module, image.variables, "imp.variables"),
           addRecords<ImpSite>(module, image.sites, "imp.sites"), code, describeLoops(module)}),
      "imp.image");

  llvm::IRBuilder<> emit(context);
  std::vector<llvm::Type *> types{emit.getPtrTy()};
  if (entry.empty())
    types.insert(types.begin(), emit.getInt32Ty());
  auto *outer = llvm::Function::Create(llvm::FunctionType::get(emit.getInt32Ty(), types, false),
                                       llvm::Function::ExternalLinkage,
                                       entry.empty() ? "main" : entry, module);
  types.insert(types.begin(), emit.getPtrTy());
  std::vector<Value *> arguments{description};
  for (llvm::Argument &argument : outer->args())
    arguments.push_back(&argument);
  emit.SetInsertPoint(BasicBlock::Create(context, "", outer));
  emit.CreateRet(emit.CreateCall(
      module.getOrInsertFunction(entry.empty() ? "impMain" : "impEnter",
                                 llvm::FunctionType::get(emit.getInt32Ty(), types, false)),
      arguments));

  // Debuggers and profilers walk through this code, and a host's callback may throw through it.
  module.setUwtable(llvm::UWTableKind::Default);
  for (llvm::Function &function : module) {
    if (!function.isDeclaration())
      function.setUWTableKind(llvm::UWTableKind::Default);
    if (!entry.empty() && !function.isIntrinsic())
      function.removeFnAttr(llvm::Attribute::NoUnwind);
  }
}

} // namespace imp::native
