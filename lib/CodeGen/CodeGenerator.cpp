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

uint32_t CodeGenerator::indexOfVersion(const WordCode &code, const WordVersion &version) {
  auto [entry, isNew] = versionIndices.try_emplace(&version, versions.size());
  if (isNew)
    versions.emplace_back(&code, &version);
  return entry->second;
}

std::string CodeGenerator::nameOfVersion(uint32_t index) const {
  core::Routine procedure = versions[index].first->procedure;
  return "imp.words." + (procedure ? program[*procedure].name + "." : "") + std::to_string(index);
}

static llvm::Function *declare(llvm::Module &module, const std::string &name,
                               llvm::FunctionType *type) {
  return llvm::cast<llvm::Function>(module.getOrInsertFunction(name, type).getCallee());
}

llvm::Function *CodeGenerator::versionFunction(llvm::Module &module, uint32_t index) {
  if (defined.insert(index).second)
    wanted.push_back(index);
  core::Routine procedure = versions[index].first->procedure;
  llvm::LLVMContext &context = module.getContext();
  return declare(module, nameOfVersion(index),
                 procedure ? wordProcedureType(context, program, *procedure) : codeType(context));
}

llvm::Function *CodeGenerator::generalFunction(llvm::Module &module, ProcedureId procedure) const {
  return declare(
      module, "imp.procedure." + program[procedure].name + "." + std::to_string(indexOf(procedure)),
      codeType(module.getContext()));
}

void CodeGenerator::setLinkage(llvm::Function *definition) const {
  definition->setLinkage(options.lazy ? llvm::Function::ExternalLinkage
                                      : llvm::Function::InternalLinkage);
  definition->setDSOLocal(true);
}

void CodeGenerator::defineWantedVersions(llvm::Module &module) {
  while (!wanted.empty()) {
    uint32_t index = wanted.back();
    wanted.pop_back();
    llvm::Function *function = versionFunction(module, index);
    setLinkage(function);
    auto [code, version] = versions[index];
    VersionEmitter(*this, *code, *version, function).emitFunction();
  }
}

void CodeGenerator::emitVersion(llvm::Module &module, uint32_t index) {
  versionFunction(module, index);
  defineWantedVersions(module);
}

void CodeGenerator::emitBody(llvm::Module &module, StringRef name) {
  Unit unit(*this, module);
  Region::fill(unit, {.statements = program.body},
               declare(module, name.str(), codeType(module.getContext())));
  for (auto [index, procedure] : llvm::enumerate(program.procedures)) {
    llvm::Function *function = generalFunction(module, ProcedureId(index));
    setLinkage(function);
    Region::fill(
        unit,
        {.statements = procedure.body, .routine = ProcedureId(index), .isWholeProcedure = true},
        function);
  }
  defineWantedVersions(module);
}

void CodeGenerator::emitLoop(llvm::Module &module, const core::Stmt &loop, StringRef name) {
  const core::Stmt *first = &loop - loop.as<core::Loop>()->hasShortcut;
  Unit unit(*this, module);
  Region::fill(unit, {.statements = {first, &loop + 1}, .enteredAtGuard = &loop},
               declare(module, name.str(), codeType(module.getContext())));
  defineWantedVersions(module);
}

void CodeGenerator::emitProgram(llvm::Module &module, StringRef entry) {
  emitBody(module, "imp.program");
  llvm::Function *code = module.getFunction("imp.program");
  code->setLinkage(llvm::Function::InternalLinkage);

  llvm::LLVMContext &context = module.getContext();
  llvm::Constant *description = addConstant(
      module,
      llvm::ConstantStruct::getAnon(
          {asFields<ImpSettings>(context, image.settings),
           addConstant(module, llvm::ConstantDataArray::getString(context, image.strings),
                       "imp.strings"),
           addRecords<ImpVariable>(module, image.variables, "imp.variables"),
           addRecords<ImpSite>(module, image.sites, "imp.sites"), code}),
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
