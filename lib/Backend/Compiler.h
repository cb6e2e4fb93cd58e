// The steps from IR to machine code, which the JIT and `imp build` share.
#pragma once

#include "TimeReport.h"

#include "imp/Backend/Options.h"
#include "imp/CodeGen/CodeGenerator.h"

namespace llvm {
class LLVMContext;
class TargetMachine;
} // namespace llvm

namespace imp::native {

class Compiler {
public:
  /// `cpu` is a name, `native`, or empty for portable code.
  static llvm::Expected<std::unique_ptr<Compiler>> create(StringRef cpu,
                                                          const CompileOptions &options);
  ~Compiler();

  VectorUnits vectorUnits() const;

  /// A module for this target, which `lower` fills.
  std::unique_ptr<llvm::Module> makeModule(StringRef name, TimeReport &times,
                                           llvm::function_ref<void(llvm::Module &)> lower);
  void optimise(llvm::Module &module, TimeReport &times);
  enum class Format : uint8_t { Object, Assembly };
  std::string emit(llvm::Module &module, Format format, TimeReport &times);

private:
  Compiler(std::unique_ptr<llvm::TargetMachine> machine, const CompileOptions &options,
           bool isPortable);

  std::unique_ptr<llvm::LLVMContext> context;
  std::unique_ptr<llvm::TargetMachine> machine;
  const CompileOptions options;
  const bool isPortable;
};

/// Runs the passes that each function's tier and the level call for.
void runPasses(llvm::Module &module, llvm::TargetMachine &machine, unsigned optLevel);

} // namespace imp::native
