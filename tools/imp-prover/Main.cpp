// imp-prover: the commands that need Z3. imp replaces itself by this program to run them.
#include "imp/Driver/Driver.h"
#include "imp/Platform/Process.h"

#include "Runtime.h"

using namespace imp::driver;

int main(int argc, char **argv) {
  static constexpr CommandInfo commands[] = {verifyInfo, equivInfo, decideInfo, symbolicTraceInfo};
  imp::installLastResorts(impNoMemory);
  imp::reserveStack();
  return runMain(commands, argc, argv, llvm::outs(), llvm::errs());
}
