// Visiting the parts of a tree. Only forEachClause visits specifications.
#pragma once

#include "imp/AST/AST.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace imp {

/// The statements directly inside `stmt`. For a Repeat that is its loop alone.
void forEachChild(const Stmt &stmt, llvm::function_ref<void(StmtId)> visit);

/// The expressions that `stmt` itself evaluates, in order.
void forEachOwnExpr(const Stmt &stmt, llvm::function_ref<void(ExprId)> visit);

/// `root` and every expression inside it, parents first.
void walk(const Program &program, ExprId root, llvm::function_ref<void(const Expr &)> visit);

/// `root` and every statement inside it, parents first.
void walk(const Program &program, StmtId root, llvm::function_ref<void(StmtId)> visit);

/// Every specification: the contract, the loops' clauses and the assertions.
void forEachClause(const Program &program, llvm::function_ref<void(const Clause &)> visit);

/// Whether `root` is or holds an expression of this kind.
bool contains(const Program &program, ExprId root, ExprKind kind);

inline bool isQuantified(const Program &program, ExprId formula) {
  return contains(program, formula, ExprKind::Forall) ||
         contains(program, formula, ExprKind::Exists);
}

/// Whether the program has a print statement.
bool prints(const Program &program);

} // namespace imp
