#include "imp/Semantics/BinaryTerms.h"

#include "imp/AST/Walk.h"

namespace imp {

BinaryTerms::BinaryTerms(const Program &program)
    : tree(program), exprForms(program.exprCount()), stmtForms(program.stmtCount()) {}

ExprId BinaryTerms::of(ExprId id) {
  std::optional<ExprId> &form = exprForms[indexOf(id)];
  if (!form)
    form = convert(tree[id]);
  return *form;
}

StmtId BinaryTerms::of(StmtId id) {
  std::optional<StmtId> &form = stmtForms[indexOf(id)];
  if (!form)
    form = convert(tree[id]);
  return *form;
}

ExprId BinaryTerms::join(ExprKind kind, ExprId left, Link link) {
  SourceRange range{tree[left].range.begin, tree[link.operand].range.end};
  return add(Expr{.kind = kind, .range = range, .first = left, .links = tree.keep<Link>(link)});
}

StmtId BinaryTerms::join(StmtId first, StmtId second, SourceRange range) {
  return add(Stmt{Sequence{tree.keep<StmtId>({first, second})}, range});
}

ExprId BinaryTerms::convert(const Expr &expr) {
  if (expr.links.empty()) {
    Expr copy = expr;
    if (expr.hasFirst())
      copy.first = of(expr.first);
    return add(copy);
  }
  ArrayRef<Link> links = expr.links;
  ExprId left = of(expr.first);
  Link last = links.back();
  if (last.op != Connective::Implies) {
    for (const Link &link : links.drop_back())
      left = join(expr.kind, left, {link.op, of(link.operand), link.opRange});
  }
  last.operand = of(last.operand);
  if (last.op == Connective::Implies) {
    for (const Link &link : llvm::reverse(links.drop_back()))
      last = {link.op, join(expr.kind, of(link.operand), last), link.opRange};
  }
  return add(
      Expr{.kind = expr.kind, .range = expr.range, .first = left, .links = tree.keep<Link>(last)});
}

StmtId BinaryTerms::convert(const Stmt &stmt) {
  return std::visit(
      Overloaded{
          [&](const Sequence &sequence) {
            StmtId rest = of(sequence.items.back());
            uint32_t end = tree[rest].range.end;
            for (StmtId item : llvm::reverse(sequence.items.drop_front().drop_back()))
              rest = join(of(item), rest, {tree[item].range.begin, end});
            return join(of(sequence.items.front()), rest, stmt.range);
          },
          [&](const Repeat &repeat) {
            StmtId body = of(repeat.body);
            return join(body, of(repeat.loop), stmt.range);
          },
          [&](const If &choice) {
            StmtId rest = of(choice.otherwise);
            for (const Arm &arm : llvm::reverse(choice.arms)) {
              bool isFirst = &arm == &choice.arms.front();
              SourceRange range{isFirst ? stmt.range.begin : tree[arm.guard].range.begin,
                                stmt.range.end};
              rest = add(Stmt{If{tree.keep<Arm>(Arm{of(arm.guard), of(arm.body)}), rest}, range});
            }
            return rest;
          },
          [&](const While &loop) {
            return add(Stmt{While{of(loop.guard), of(loop.body)}, stmt.range});
          },
          [&](const OneOf<Skip, Abort, Assign, Test, Print, Invalid> auto &) {
            return add(mapOwnExprs(stmt, tree, [&](ExprId id) { return of(id); }));
          },
      },
      stmt.node);
}

} // namespace imp
