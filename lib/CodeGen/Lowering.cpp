#include "Region.h"

namespace imp::native {

Lowering::Lowering(const Program &program, const SourceFile &source, Image &image,
                   LoweringOptions options)
    : program(program), source(source), image(image), options(std::move(options)),
      shapes(program, this->options.plan.meaning) {
  image.coverVariables(program);
}

ArrayRef<uint32_t> Lowering::versionsOf(StmtId loop) {
  auto [entry, isNew] = versions.try_emplace(loop);
  // A synthetic loop may keep a result in a temporary, which a word version takes for scratch.
  if (isNew && options.wordVersions && fitsWordPath(shapes[loop]) && !program[loop].synthetic)
    for (WordPlan &plan : planWordVersions(program, loop, shapes, options.plan)) {
      entry->second.push_back(plans.size());
      plans.push_back(std::move(plan));
    }
  return entry->second;
}

uint32_t Lowering::temporary(uint32_t depth) {
  while (temporaries.size() <= depth)
    temporaries.push_back(image.addSlot());
  return temporaries[depth];
}

uint32_t Lowering::slotOfNumeral(StringRef digits) {
  auto [entry, isNew] = numerals.try_emplace(digits);
  if (isNew)
    entry->second = image.addSlot();
  return entry->second;
}

void Lowering::emitCode(llvm::Module &module, StmtId root, StringRef name) {
  Unit unit{*this, module};
  if (options.debugPath)
    unit.debug.emplace(*this, module);
  Region::create(unit, {.statements = root}, name)->setLinkage(llvm::Function::ExternalLinkage);
}

void Lowering::emitWordVersion(llvm::Module &module, uint32_t index, StringRef name) {
  native::emitWordVersion(*this, module, plans[index], name)
      ->setLinkage(llvm::Function::ExternalLinkage);
}

void Lowering::emitProgram(llvm::Module &module, StringRef entry) {
  emitCode(module, program.body, "imp.program");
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
