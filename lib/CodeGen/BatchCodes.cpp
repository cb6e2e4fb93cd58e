// The codes of each loop that runs in batches, and the table by which the runtime finds them.
#include "Data.h"
#include "Lanes/LaneEmitter.h"
#include "VersionEmitter.h"

namespace imp::native {

std::optional<uint32_t> CodeGenerator::numberOf(llvm::Module &module, const BatchLoop &loop) {
  if (auto known = loopNumbers.find(&loop); known != loopNumbers.end())
    return known->second;
  uint32_t number = batchLoops.size();
  // Other threads read the table of a JIT, so that cannot move.
  if (options.lazy && number == image.loops.size())
    return std::nullopt;
  loopNumbers[&loop] = number;
  batchLoops.push_back(&loop);
  if (!options.lazy) {
    image.loops.emplace_back();
    image.settings.loopCount = image.loops.size();
    wanted.emplace_back([this, &module, number] { defineBatches(module, number); });
  }
  const std::vector<ImpRole> &roles = image.roles.emplace_back(rolesOf(loop));
  image.loops[number] = {shapeOf(loop), roles.data()};
  image.loops[number].shape.roleCount = roles.size();
  return number;
}

void CodeGenerator::emitBatch(llvm::Module &module, const BatchLoop &loop,
                              const WordVersion &version, StringRef name) {
  VersionEmitter(*this, loop.scalar, version, declare(module, name, codeType(module.getContext())),
                 true, &loop)
      .emitFunction();
  if (options.lazy)
    finish();
}

unsigned CodeGenerator::emitLanes(llvm::Module &module, const BatchLoop &loop,
                                  const LaneVersion &version, ImpVectorUnit unit, StringRef name) {
  llvm::Function *function = declare(module, name, codeType(module.getContext()));
  for (const char *key : {"prefer-vector-width", "min-legal-vector-width"})
    function->addFnAttr(key, std::to_string(bitsOf(unit)));
  if (unit != options.vectorUnits.own) {
    function->addFnAttr("target-cpu", unit == ImpAvx2 ? "x86-64-v3" : "x86-64-v4");
    function->addFnAttr("target-features", "");
  }
  LaneEmitter emitter(*this, loop, version, bitsOf(unit), function);
  emitter.emitFunction();
  return emitter.laneCount();
}

void CodeGenerator::defineBatches(llvm::Module &module, uint32_t number) {
  const BatchLoop &loop = *batchLoops[number];
  std::vector<llvm::Function *> &functions = batchFunctions[number];
  auto nextName = [&](const char *kind) {
    return ("imp." + llvm::Twine(kind) + "." + llvm::Twine(number) + "." +
            llvm::Twine(functions.size()))
        .str();
  };
  auto add = [&](const std::string &name, ImpBatchCode code) {
    image.loops[number].codes[image.loops[number].shape.codeCount++] = code;
    hide(functions.emplace_back(module.getFunction(name)));
  };
  ArrayRef<ImpVectorUnit> units = options.vectorUnits.used;
  for (ImpVectorUnit unit : units.take_front(loop.lanes ? units.size() : 0))
    for (const LaneVersion &version : planLaneVersions(*words, loop, bitsOf(unit), nullptr)) {
      std::string name = nextName("lanes");
      add(name, {.lanes = emitLanes(module, loop, version, unit, name),
                 .unfitUnits = ~((unit == units.back() ? ~0U : 1U) << unit)});
    }
  std::vector<WordVersion> scalars = planScalarVersions(*words, loop, nullptr);
  for (const WordVersion &version :
       ArrayRef(scalars).take_back(ImpMostBatchCodes - functions.size())) {
    std::string name = nextName("batch");
    emitBatch(module, loop, version, name);
    add(name, {});
  }
}

llvm::Constant *CodeGenerator::describeLoops(llvm::Module &module) const {
  llvm::LLVMContext &context = module.getContext();
  llvm::Constant *null = llvm::Constant::getNullValue(llvm::PointerType::getUnqual(context));
  std::vector<llvm::Constant *> loops;
  for (auto [number, loop] : llvm::enumerate(image.loops)) {
    std::vector<llvm::Constant *> fields{
        asFields<ImpLoopShape>(context, loop.shape),
        addRecords<ImpRole>(module, image.roles[number], "imp.roles")};
    const std::vector<llvm::Function *> &functions = batchFunctions.at(number);
    for (auto [index, code] : llvm::enumerate(loop.codes)) {
      fields.push_back(index < functions.size() ? functions[index] : null);
      fields.push_back(asFields<uint32_t>(context, {code.lanes, code.unfitUnits}));
    }
    loops.push_back(llvm::ConstantStruct::getAnon(fields));
  }
  return loops.empty() ? null
                       : addConstant(module, llvm::ConstantStruct::getAnon(loops), "imp.loops");
}

} // namespace imp::native
