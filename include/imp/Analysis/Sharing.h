// Which variables of the top level a call may use. It does not tell one procedure from another.
#pragma once

#include "imp/Core/Program.h"

#include "llvm/ADT/BitVector.h"

namespace imp::analysis {

class Sharing {
public:
  explicit Sharing(const core::Program &program);

  /// Both are for scalars. An array is in memory anyway.
  bool isShared(VarId variable) const { return mentioned[indexOf(variable)]; }
  bool isAssignedByCalls(VarId variable) const { return assigned[indexOf(variable)]; }

private:
  llvm::BitVector mentioned, assigned;
};

} // namespace imp::analysis
