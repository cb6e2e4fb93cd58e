#include "Region.h"

namespace imp::native {

CodeGenerator::CodeGenerator(const core::Program &program, const analysis::Sizes &sizes,
                             transforms::WordLoops *wordLoops, Image &image, CodeGenOptions options)
    : program(program), sizes(sizes), image(image), options(std::move(options)),
      wordLoops(wordLoops) {
  image.coverVariables(program.variables.size());
}

uint32_t CodeGenerator::indexOfVersion(const WordLoop &loop, const WordVersion &version) {
  auto [entry, isNew] = versionIndices.try_emplace(&version, versions.size());
  if (isNew)
    versions.emplace_back(&loop, &version);
  return entry->second;
}

uint32_t CodeGenerator::temporary(uint32_t depth) {
  while (temporaries.size() <= depth)
    temporaries.push_back(image.addSlot());
  return temporaries[depth];
}

uint32_t CodeGenerator::slotOfNumeral(StringRef digits) {
  auto [entry, isNew] = numerals.try_emplace(digits);
  if (isNew)
    entry->second = image.addSlot();
  return entry->second;
}

static void emitPiece(CodeGenerator &generator, llvm::Module &module, Piece piece, StringRef name) {
  Unit unit{generator, module};
  if (generator.options.debugPath)
    unit.debug.emplace(generator, module);
  Region::create(unit, piece, name)->setLinkage(llvm::Function::ExternalLinkage);
}

void CodeGenerator::emitBody(llvm::Module &module, StringRef name) {
  emitPiece(*this, module, {.statements = program.body}, name);
}

void CodeGenerator::emitLoop(llvm::Module &module, const core::Stmt &loop, StringRef name) {
  const core::Stmt *first = &loop - loop.as<core::Loop>()->hasShortcut;
  emitPiece(*this, module, {.statements = {first, &loop + 1}, .enteredAtGuard = &loop}, name);
}

void CodeGenerator::emitWordVersion(llvm::Module &module, uint32_t index, StringRef name) {
  auto [loop, version] = versions[index];
  emitWordFunction(image, module, *loop, *version, name)
      ->setLinkage(llvm::Function::ExternalLinkage);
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
