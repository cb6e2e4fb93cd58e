#include "Command.h"

using namespace imp::tool;

int main(int argc, char **argv) {
  const CommandInfo commands[] = {
      {"run", "Run a program and print its final state", defineRun},
      {"build", "Compile a program to an executable, an object or LLVM IR", defineBuild},
      {"check", "Report errors and warnings without running", defineCheck},
      {"fmt", "Print programs in one notation", defineFmt},
      {"eval", "Give the value of an expression or the truth of a formula", defineEval},
      {"derive", "Show the big-step derivation of a run", defineDerive},
      {"trace", "Show the small steps of a run", defineTrace},
      {"verify", "Prove or refute a program's specification", defineVerify},
      {"equiv", "Prove or refute that two programs are equivalent", defineEquiv},
      {"difftest", "Hold every engine against the reference interpreter", defineDifftest},
  };
  return runCommandLine(commands, argc, argv);
}
