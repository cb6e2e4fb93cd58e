// Compiles parts of one run's program as they are asked for, and word versions when first called.
#pragma once

#include "Compiler.h"
#include "Loader.h"
#include "Pipeline.h"

#include "imp/Backend/Run.h"
#include "imp/Host/HostedRun.h"

namespace imp::native {

class Jit {
public:
  Jit(const Program &tree, HostedRun &host, const CompileOptions &options,
      RunStatistics &statistics, TimeReport &times);

  const core::Program &program() const { return pipeline.program; }

  // Each gives code that runs on the host's state.
  ImpCode compileBody();
  /// `expectsLargeValues` says whether it is likely to meet values beyond a word.
  ImpCode compileLoop(const core::Stmt &loop, bool expectsLargeValues);

private:
  /// Gives the function `name` of the module that `emit` fills.
  ImpCode compile(const std::string &name, llvm::function_ref<void(llvm::Module &)> emit);
  static ImpCode findCode(void *jit, uint32_t index);

  HostedRun &host;
  RunStatistics &statistics;
  TimeReport &times;
  Pipeline pipeline;
  CodeGenerator generator;
  std::unique_ptr<Compiler> compiler;
  std::optional<Loader> loader;
  unsigned loopCount = 0;
  std::vector<ImpCode> wordVersions;
};

} // namespace imp::native
