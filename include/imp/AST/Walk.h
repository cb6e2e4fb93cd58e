// Visiting the parts of a tree. These functions name every kind of statement, so a pass that uses
// them need not. Only those that speak of clauses visit specifications.
#pragma once

#include "imp/AST/AST.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace imp {

/// The locals whose scope is a part of `stmt`.
ArrayRef<VarId> declaredBy(const Stmt &stmt);

/// The statements directly inside `stmt`. For a Repeat that is its loop alone.
void forEachChild(const Stmt &stmt, llvm::function_ref<void(StmtId)> visit);

/// The expressions that `stmt` itself evaluates, in order.
void forEachOwnExpr(const Stmt &stmt, llvm::function_ref<void(ExprId)> visit);

/// A copy of `stmt` with each of those replaced, in that order. New lists go into `arena`.
Stmt mapOwnExprs(Stmt stmt, Arena &arena, llvm::function_ref<ExprId(ExprId)> map);

/// What `stmt` itself assigns, other than through the arguments of a call.
ArrayRef<Binding> bindingsOf(const Stmt &stmt);

/// The assertions round `stmt`, and its clauses if it is a While.
void forEachOwnClause(const Stmt &stmt, llvm::function_ref<void(const Clause &)> visit);

/// The expressions directly inside `expr`, from the left.
void forEachOperand(const Expr &expr, llvm::function_ref<void(ExprId)> visit);

/// `root` and every expression inside it, parents first.
void walk(const Program &program, ExprId root, llvm::function_ref<void(const Expr &)> visit);

/// `root` and every statement inside it, parents first.
void walk(const Program &program, StmtId root, llvm::function_ref<void(StmtId)> visit);

/// Every statement of the body and of each procedure.
void walk(const Program &program, llvm::function_ref<void(StmtId)> visit);

/// Every specification: the contracts, the loops' clauses and the assertions.
void forEachClause(const Program &program, llvm::function_ref<void(const Clause &)> visit);

/// Whether `root` is or holds an expression of this kind.
bool contains(const Program &program, ExprId root, ExprKind kind);

/// Whether it has a quantifier, also in a definition that it calls.
bool isQuantified(const Program &program, ExprId formula);

/// A construct beyond the core language.
struct Extension {
  StringRef name; ///< For a message, such as "an array" or "a 'for' loop".
  SourceRange range;
};
/// The first in the source, in code or specifications, of a tree that Sema has seen.
std::optional<Extension> findExtension(const Program &program);
std::optional<Extension> findExtension(const Program &program, ExprId root);

/// Whether the program has a print statement.
bool prints(const Program &program);

} // namespace imp
