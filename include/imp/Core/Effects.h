// What a piece of code may do when it runs.
#pragma once

#include "imp/Core/Program.h"

#include "llvm/ADT/SetVector.h"

namespace imp::core {

struct Effects {
  /// Each in the order of first mention.
  llvm::SetVector<VarId> mentioned, read, assigned;
  bool readsInput = false;
  bool prints = false;
  /// It has an `abort` or a test, apart from the checks of its operators.
  bool mayFail = false;
  bool usesGas = false;
  bool hasLoop = false;
};

Effects effectsOf(ArrayRef<Stmt> statements);

} // namespace imp::core
