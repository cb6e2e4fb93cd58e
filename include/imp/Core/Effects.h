// What a piece of code may do when it runs.
#pragma once

#include "imp/Core/Program.h"

#include "llvm/ADT/SetVector.h"

namespace imp::core {

struct Effects {
  /// Each in the order of first mention. A Store assigns its array, and does not read it.
  llvm::SetVector<VarId> mentioned, read, assigned;
  bool readsInput = false; ///< Or makes a choice.
  bool prints = false;
  /// It may stop the run, other than by the check of an operator or an index.
  bool mayFail = false;
  bool usesGas = false;
  bool hasLoop = false;
  /// What these do is not counted here; see Analysis/Sharing.h.
  llvm::SetVector<ProcedureId> callees;
  /// The labels of the scopes around the code, to which it may exit.
  llvm::SetVector<Label> exits;
};

Effects effectsOf(ArrayRef<Stmt> statements);

} // namespace imp::core
