#include "imp/Analysis/Sharing.h"

#include "imp/Core/Effects.h"

namespace imp::analysis {

Sharing::Sharing(const core::Program &program)
    : mentioned(program.variables.size()), assigned(mentioned) {
  for (const core::Procedure &procedure : program.procedures) {
    core::Effects effects = effectsOf(procedure.body);
    for (VarId variable : effects.mentioned) {
      if (program[variable].owner || program[variable].shape.isArray())
        continue;
      mentioned.set(indexOf(variable));
      if (effects.assigned.contains(variable))
        assigned.set(indexOf(variable));
    }
  }
}

} // namespace imp::analysis
