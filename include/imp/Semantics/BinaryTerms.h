// The binary nodes that the AST's lists stand for, as the rules see them.
//
// Every chain here has one link, every sequence two items and every conditional one arm, and
// a `repeat` without jumps is spelled out. Such a tree is as deep as the program is long, so it
// must never be walked by recursion; each node comes after its children in `exprs` or `stmts`.
#pragma once

#include "imp/AST/Overlay.h"

namespace imp {

class BinaryTerms {
public:
  explicit BinaryTerms(const Program &program);

  /// The binary form of one of the program's nodes, made on first use.
  ExprId of(ExprId id);
  StmtId of(StmtId id);

  Overlay tree;
  std::vector<ExprId> exprs;
  std::vector<StmtId> stmts;

private:
  ExprId add(const Expr &expr) { return exprs.emplace_back(tree.add(expr)); }
  StmtId add(const Stmt &stmt) { return stmts.emplace_back(tree.add(stmt)); }
  ExprId join(ExprKind kind, ExprId left, Link link);
  StmtId join(StmtId first, StmtId second, SourceRange range);
  ExprId convert(const Expr &expr);
  StmtId convert(const Stmt &stmt);

  std::vector<std::optional<ExprId>> exprForms;
  std::vector<std::optional<StmtId>> stmtForms;
};

} // namespace imp
