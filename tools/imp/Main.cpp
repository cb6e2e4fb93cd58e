// imp: every command but those that need Z3, which it leaves to imp-prover.
#include "imp/Driver/Driver.h"
#include "imp/Platform/Process.h"

#include "Runtime.h"

using namespace imp::driver;

int main(int argc, char **argv) {
  static constexpr CommandInfo commands[] = {runInfo,
                                             buildInfo,
                                             checkInfo,
                                             fmtInfo,
                                             evalInfo,
                                             deriveInfo,
                                             traceInfo,
                                             inProver(verifyInfo),
                                             inProver(equivInfo),
                                             wpInfo,
                                             lspInfo,
                                             difftestInfo};
  imp::installLastResorts(impNoMemory);
  int code = runMain(commands, argc, argv, llvm::outs(), llvm::errs());
  // A run may have left LLVM at work on another thread, so its statics must not be destroyed.
  llvm::outs().flush();
  std::_Exit(code);
}
