// imp-prover: the half of `imp verify`, `imp equiv` and `imp eval` that needs the solver.
#include "Reporting.h"

using namespace imp::tool;

int main(int argc, char **argv) {
  const CommandInfo commands[] = {
      {"verify", "Prove or refute a program's specification", implementVerify},
      {"equiv", "Prove or refute that two programs are equivalent", implementEquiv},
      {"eval", "Decide the formula on standard input", implementEval},
  };
  return runCommandLine(commands, argc, argv);
}
