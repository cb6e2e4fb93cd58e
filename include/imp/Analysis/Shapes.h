// The size of each statement and the constants known at each loop, found in linear time.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Support/Meaning.h"

#include "llvm/ADT/DenseMap.h"

namespace imp::native {

struct Shape {
  uint64_t size = 0;    ///< Statements and expression nodes.
  uint64_t ownSize = 0; ///< Likewise, without what passes have added.
  uint32_t height = 0;  ///< Of the deepest nest of the user's loops within, itself included.
};

/// Whether a loop of this shape gets word versions. Analysis is exponential in the height and
/// LLVM's passes are super-linear in the size; and a statement is compiled once for each
/// qualifying loop around it, so the height also bounds the growth of the code.
inline bool fitsWordPath(Shape shape) {
  return shape.size <= 1500 && (shape.height <= 2 || (shape.height <= 4 && shape.ownSize <= 500));
}

uint64_t sizeOf(const Program &program, ExprId expr);

/// A constant that a variable was given on the way to a loop.
struct InitialValue {
  int64_t value;
  bool isFixed; ///< It still has that value at every turn.
};

class Shapes {
public:
  Shapes(const Program &program, const Meaning &meaning);

  Shape operator[](StmtId id) const { return shapes[indexOf(id)]; }

  /// For loops that fit the word path. These are hints: code that relies on one tests it.
  std::optional<InitialValue> initialValue(StmtId loop, VarId variable) const;

private:
  class ConstantFinder;
  Shape measure(const Program &program, StmtId id);

  std::vector<Shape> shapes;
  llvm::DenseMap<std::pair<uint32_t, uint32_t>, InitialValue> initialValues;
};

} // namespace imp::native
