// The size of each statement of a numbered program, found in linear time.
#pragma once

#include "imp/Core/Program.h"

namespace imp::analysis {

struct Size {
  uint64_t nodes = 0;       ///< Statements and expression nodes.
  uint64_t sourceNodes = 0; ///< Likewise, without what passes have added.
  uint32_t statements = 0;
  uint32_t loopDepth = 0; ///< Of the deepest nest of the source's loops, itself included.

  /// Whether a loop of this size is optimised as one. Range analysis is exponential in the depth
  /// and LLVM's passes are super-linear in the nodes. A statement is compiled once for each such
  /// loop around it, so the depth also bounds the growth of the code.
  bool fitsWordPath() const {
    return nodes <= 1500 && (loopDepth <= 2 || (loopDepth <= 4 && sourceNodes <= 500));
  }
};

class Sizes {
public:
  explicit Sizes(const core::Program &program);

  Size operator[](const core::Stmt &stmt) const { return sizes[stmt.id]; }
  Size operator[](ArrayRef<core::Stmt> statements) const;
  uint64_t nodesOf(const core::Arm &arm) const;

private:
  Size measure(const core::Block &block);

  std::vector<Size> sizes;
};

} // namespace imp::analysis
