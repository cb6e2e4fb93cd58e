#include "Compiler.h"

#include "llvm/Config/llvm-config.h"
#include "llvm/IR/LegacyPassManager.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Verifier.h"
#include "llvm/MC/MCSubtargetInfo.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/Target/TargetMachine.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/SubtargetFeature.h"

namespace imp::native {

Compiler::Compiler(std::unique_ptr<llvm::TargetMachine> machine, const CompileOptions &options,
                   bool isPortable)
    : context(std::make_unique<llvm::LLVMContext>()), machine(std::move(machine)), options(options),
      isPortable(isPortable) {}

Compiler::~Compiler() = default;

static auto hostTriple() {
#if LLVM_VERSION_MAJOR >= 21
  return llvm::Triple(llvm::sys::getProcessTriple());
#else
  return llvm::sys::getProcessTriple();
#endif
}

llvm::Expected<std::unique_ptr<Compiler>> Compiler::create(StringRef cpu,
                                                           const CompileOptions &options) {
  bool isPortable = cpu.empty();
  llvm::InitializeNativeTarget();
  llvm::InitializeNativeTargetAsmPrinter();
  std::string problem;
  const llvm::Target *target = llvm::TargetRegistry::lookupTarget(hostTriple(), problem);
  if (!target)
    return llvm::createStringError(problem);

  bool isX86 = llvm::Triple(hostTriple()).isX86();
  llvm::SubtargetFeatures features;
  if (cpu == "native") {
    cpu = llvm::sys::getHostCPUName();
    for (const auto &feature : llvm::sys::getHostCPUFeatures())
      features.AddFeature(feature.getKey(), feature.getValue());
  } else if (cpu.empty()) {
    cpu = isX86 ? "x86-64" : "generic";
  } else {
    // LLVM would warn of an unknown name and go on, and abort on a 32-bit processor.
    auto describe = [&](StringRef name) {
      return std::unique_ptr<llvm::MCSubtargetInfo>(
          target->createMCSubtargetInfo(hostTriple(), name, ""));
    };
    if (!describe("")->isCPUStringValid(cpu) || (isX86 && !describe(cpu)->checkFeatures("+64bit")))
      return fail(ExitCode::BadInput, "--cpu: '" + cpu +
                                          "' is not a known 64-bit processor; try 'native'" +
                                          (isX86 ? " or 'x86-64-v3'" : ""));
  }

  llvm::TargetOptions targetOptions;
  targetOptions.UseInitArray = true;
  // PIC, so that an object links into the position-independent executables that cc makes.
  std::unique_ptr<llvm::TargetMachine> machine(target->createTargetMachine(
      hostTriple(), cpu, features.getString(), targetOptions, llvm::Reloc::PIC_));
  return std::unique_ptr<Compiler>(new Compiler(std::move(machine), options, isPortable));
}

VectorUnits Compiler::vectorUnits() const {
  if (machine->getTargetTriple().getArch() != llvm::Triple::x86_64)
    return {};
  const llvm::MCSubtargetInfo &processor = *machine->getMCSubtargetInfo();
  VectorUnits units;
  if (processor.checkFeatures("+avx2,+fma,+bmi,+bmi2,+popcnt"))
    units.own = processor.checkFeatures("+avx512f,+avx512vl,+avx512dq,+avx512bw,+avx512cd")
                    ? ImpAvx512
                    : ImpAvx2;
  for (ImpVectorUnit unit : {ImpAvx2, ImpAvx512}) {
    if (bitsOf(unit) > options.vectorBits || (unit > units.own && !isPortable))
      break;
    if (!isPortable)
      units.used.clear();
    units.used.push_back(unit);
  }
  return units;
}

std::unique_ptr<llvm::Module> Compiler::makeModule(StringRef name, TimeReport &times,
                                                   llvm::function_ref<void(llvm::Module &)> lower) {
  auto module = std::make_unique<llvm::Module>(name, *context);
  module->setTargetTriple(hostTriple());
  module->setDataLayout(machine->createDataLayout());
  module->setPICLevel(llvm::PICLevel::BigPIC);
  times.time("lowering", [&] {
    lower(*module);
    if (llvm::verifyModule(*module, options.log))
      llvm::report_fatal_error("code generation made invalid IR");
  });
  for (llvm::Function &function : *module) {
    // Lanes may be for a processor of their own.
    if (function.isDeclaration() || function.hasFnAttribute("target-cpu"))
      continue;
    function.addFnAttr("target-cpu", machine->getTargetCPU());
    if (!machine->getTargetFeatureString().empty())
      function.addFnAttr("target-features", machine->getTargetFeatureString());
    // For Intel's processors LLVM would stop at 256 bits.
    if (VectorUnits units = vectorUnits();
        units.own == ImpAvx512 && llvm::is_contained(units.used, ImpAvx512))
      function.addFnAttr("prefer-vector-width", "512");
    // As clang does: the baseline's instructions, scheduled for the processors of today.
    if (machine->getTargetCPU() == "x86-64")
      function.addFnAttr("tune-cpu", "generic");
  }
  if (options.printsAfter(Stage::CodeGen))
    module->print(options.beginDump(Stage::CodeGen), nullptr);
  return module;
}

void Compiler::optimise(llvm::Module &module, TimeReport &times) {
  if (options.optLevel > 0)
    times.time("optimisation", [&] { runPasses(module, *machine, options.optLevel); });
  if (options.printsAfter(Stage::Optimise))
    module.print(options.beginDump(Stage::Optimise), nullptr);
}

std::string Compiler::emit(llvm::Module &module, Format format, TimeReport &times) {
  return times.time("machine code", [&] {
    bool isAllCold = llvm::all_of(
        module, [](const llvm::Function &function) { return tierOf(function) == Tier::Cold; });
    machine->setOptLevel(options.optLevel == 0 || isAllCold ? llvm::CodeGenOptLevel::None
                         : options.optLevel == 3            ? llvm::CodeGenOptLevel::Aggressive
                                                            : llvm::CodeGenOptLevel::Default);
    machine->setFastISel(false);
    llvm::SmallString<0> bytes;
    llvm::raw_svector_ostream out(bytes);
    llvm::legacy::PassManager passes;
    if (machine->addPassesToEmitFile(passes, out, nullptr,
                                     format == Format::Object
                                         ? llvm::CodeGenFileType::ObjectFile
                                         : llvm::CodeGenFileType::AssemblyFile))
      llvm::report_fatal_error("LLVM cannot write code for this machine");
    passes.run(module);
    return std::string(bytes);
  });
}

} // namespace imp::native
