// What a statement or a call evaluates. Of an element that it may assign, that is the indices.
#pragma once

#include "imp/AST/Overlay.h"
#include "imp/Semantics/Values.h"

namespace imp {

/// Whether the call's argument is a variable or an element that is not passed by value.
bool isTarget(const Program &program, const Expr &call, size_t argument);

std::vector<ExprId> operandsOf(const Program &program, const Expr &call);
std::vector<ExprId> operandsOf(const Program &program, const Stmt &stmt);

/// A copy with those replaced.
Expr withOperands(Overlay &tree, Expr call, ArrayRef<ExprId> operands);
Stmt withOperands(Overlay &tree, const Stmt &stmt, ArrayRef<ExprId> operands);

} // namespace imp
