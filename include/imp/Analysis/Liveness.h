// Which variables matter where a statement begins.
#pragma once

#include "imp/Core/Program.h"

#include "llvm/ADT/BitVector.h"

namespace imp::analysis {

/// By variable: whether the top level may read it before it assigns it.
llvm::BitVector liveOnEntry(const core::Program &program);

} // namespace imp::analysis
