// What a call of each procedure may do, counting the calls that it makes in turn.
#pragma once

#include "imp/AST/AST.h"

#include "llvm/ADT/SetVector.h"

namespace imp::lowering {

struct Behaviour {
  bool makesCalls = false;
  bool mayRecurse = false;
  bool mayThrow = false;
  bool mayHalt = false;
  /// It needs a value in `return`, and may end without one.
  bool mayGiveNothing = false;
  /// The variables of the procedures around it that it uses.
  llvm::SetVector<VarId> captured;
};

/// By procedure.
std::vector<Behaviour> findBehaviours(const Program &program);

/// By variable: whether a call may change it under the code that makes the call.
std::vector<bool> findChangedByCalls(const Program &program);

} // namespace imp::lowering
