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
    copy.operands = tree.keep(expr.operands);
    for (ExprId &operand : Arena::edit(copy.operands))
      operand = of(operand);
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

/// Whether a `break` or a `continue` in it belongs to a loop round it.
static bool jumpsOut(const Program &program, StmtId id) {
  const Stmt &stmt = program[id];
  const auto *jump = stmt.as<Jump>();
  bool found = jump && jump->kind != Jump::Kind::Halt;
  if (!stmt.as<While>())
    forEachChild(stmt, [&](StmtId child) { found = found || jumpsOut(program, child); });
  return found;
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
            StmtId loop = of(repeat.loop);
            return jumpsOut(tree.program, repeat.body)
                       ? add(Stmt{Repeat{body, loop, repeat.isDoWhile}, stmt.range})
                       : join(body, loop, stmt.range);
          },
          [&](const If &choice) {
            StmtId rest = of(choice.otherwise);
            for (const Arm &arm : llvm::reverse(choice.arms)) {
              bool isFirst = &arm == &choice.arms.front();
              SourceRange range{isFirst ? stmt.range.begin : tree[arm.guard].range.begin,
                                stmt.range.end};
              Arm only{of(arm.guard), of(arm.body)};
              rest = add(Stmt{If{tree.keep<Arm>(only), rest, choice.isChoice}, range});
            }
            return rest;
          },
          [&](const While &loop) {
            While copy{of(loop.guard), of(loop.body)};
            if (loop.step)
              copy.step = of(*loop.step);
            return add(Stmt{copy, stmt.range});
          },
          [&](const For &loop) {
            For copy = loop;
            copy.start = of(loop.start);
            copy.loop = of(loop.loop);
            return add(Stmt{copy, stmt.range});
          },
          [&](const Block &block) {
            Block copy = block;
            copy.body = of(block.body);
            return add(Stmt{copy, stmt.range});
          },
          [&](const Try &attempt) {
            Try copy = attempt;
            copy.body = of(attempt.body);
            copy.handler = of(attempt.handler);
            return add(Stmt{copy, stmt.range});
          },
          [&](const OneOf<Skip, Abort, Assign, Test, Print, Invoke, Return, Jump, Throw,
                          Invalid> auto &) {
            return add(mapOwnExprs(stmt, tree, [&](ExprId id) { return of(id); }));
          },
      },
      stmt.node);
}

} // namespace imp
