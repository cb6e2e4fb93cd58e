// The values that integer variables can have at each place in the code. The compiler's analysis
// cannot say, since its facts hold only until a value leaves a machine word.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Analysis/Interval.h"

#include "llvm/ADT/DenseMap.h"

namespace imp::editor {

struct Ranges {
  /// By where the name begins. A place that no run reaches has none.
  using ByOffset = llvm::DenseMap<uint32_t, analysis::Interval>;
  ByOffset read;
  ByOffset written;
};

/// For the runs that meet the preconditions. Empty for a program that would take too long.
Ranges findRanges(const Program &program, const Meaning &meaning);

} // namespace imp::editor
