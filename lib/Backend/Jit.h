// Compiles statements of one run as they are asked for, and word versions when first called.
#pragma once

#include "Compiler.h"
#include "Loader.h"
#include "Preparation.h"

#include "imp/Backend/Run.h"
#include "imp/Host/HostedRun.h"

namespace imp::native {

class Jit {
public:
  Jit(Program program, const SourceFile &source, HostedRun &host, const RunOptions &options,
      RunStatistics &statistics, TimeReport &times);

  /// Code that runs `stmt` on the host's state.
  ImpCode codeFor(StmtId stmt);
  /// Says whether what is compiled next is likely to meet values beyond a word.
  void expectLargeValues(bool expected) { lowering->expectsLargeValues = expected; }

private:
  ImpCode compile(llvm::function_ref<void(llvm::Module &, StringRef name)> lower);
  static ImpCode findWordCode(ImpRun *run, uint32_t index);

  Program program;
  HostedRun &host;
  RunStatistics &statistics;
  TimeReport &times;
  std::optional<Lowering> lowering;
  std::unique_ptr<Compiler> compiler;
  std::optional<Loader> loader;
  unsigned objectCount = 0;
  std::map<StmtId, ImpCode> statements;
  std::vector<ImpCode> wordVersions;
};

} // namespace imp::native
