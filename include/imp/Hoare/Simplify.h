// Tidying an expression for a reader, with no solver.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Support/Meaning.h"

namespace imp {

/// An integer expression or a formula that, read as a specification, has the same value as `expr`
/// in every state, and has none where that has none. Its nodes are added to `program`.
ExprId simplify(Program &program, ExprId expr, DivMode divMode);

} // namespace imp
