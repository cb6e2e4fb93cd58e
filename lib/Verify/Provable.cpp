#include "imp/Verify/Provable.h"

namespace imp {

std::optional<Extension> findUnprovable(const Program &program, const Meaning &meaning) {
  std::optional<Extension> found = findExtension(program);
  if (!found && meaning.naturals)
    found = {"--int=nat", program[program.body].range};
  if (!meaning.endsLines)
    walk(program, [&](StmtId id) {
      if (!found && program[id].as<Print>())
        found = {"--no-newline", program[id].range};
    });
  return found;
}

std::optional<Extension> findUnprovable(const Program &program, ExprId formula,
                                        const Meaning &meaning) {
  std::optional<Extension> found = findExtension(program, formula);
  if (!found && meaning.naturals)
    found = {"--int=nat", program[formula].range};
  return found;
}

void requireProvable(std::optional<Extension> found) {
  if (found)
    llvm::report_fatal_error("the prover was given " + found->name);
}

} // namespace imp
