// The constants that reach each loop, found in linear time. They are hints: code that relies on
// one tests it.
#pragma once

#include "imp/Analysis/Sharing.h"
#include "imp/Analysis/Sizes.h"

#include "llvm/ADT/DenseMap.h"

namespace imp::analysis {

struct InitialValue {
  int64_t value;
  bool isFixed; ///< The variable still has it on every iteration.
};

/// By the id of a loop that fits the word path, and a variable that it reads.
using InitialValues = llvm::DenseMap<std::pair<uint32_t, VarId>, InitialValue>;

InitialValues findInitialValues(const core::Program &program, const Sizes &sizes,
                                const Sharing &sharing);

} // namespace imp::analysis
