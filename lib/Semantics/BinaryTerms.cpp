#include "imp/Semantics/BinaryTerms.h"

namespace imp {

BinaryTerms::BinaryTerms(const Program &program)
    : draft(program), exprForms(program.exprCount()), stmtForms(program.stmtCount()) {}

ExprId BinaryTerms::of(ExprId id) {
  std::optional<ExprId> &form = exprForms[indexOf(id)];
  if (!form)
    form = convert(draft[id]);
  return *form;
}

StmtId BinaryTerms::of(StmtId id) {
  std::optional<StmtId> &form = stmtForms[indexOf(id)];
  if (!form)
    form = convert(draft[id]);
  return *form;
}

ExprId BinaryTerms::join(ExprKind kind, ExprId left, Link link) {
  SourceRange range{draft[left].range.begin, draft[link.operand].range.end};
  return add(Expr{.kind = kind, .range = range, .first = left, .links = draft.keep<Link>(link)});
}

StmtId BinaryTerms::join(StmtId first, StmtId second, SourceRange range) {
  return add(Stmt{Sequence{draft.keep<StmtId>({first, second})}, range});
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
  if (last.op != Operator::Implies) {
    for (const Link &link : links.drop_back())
      left = join(expr.kind, left, {link.op, of(link.operand), link.opRange});
  }
  last.operand = of(last.operand);
  if (last.op == Operator::Implies) {
    for (const Link &link : llvm::reverse(links.drop_back()))
      last = {link.op, join(expr.kind, of(link.operand), last), link.opRange};
  }
  return add(
      Expr{.kind = expr.kind, .range = expr.range, .first = left, .links = draft.keep<Link>(last)});
}

StmtId BinaryTerms::convert(Stmt stmt) {
  if (const auto *sequence = stmt.as<Sequence>()) {
    StmtId rest = of(sequence->items.back());
    uint32_t end = draft[rest].range.end;
    for (StmtId item : llvm::reverse(sequence->items.drop_front().drop_back()))
      rest = join(of(item), rest, {draft[item].range.begin, end});
    return join(of(sequence->items.front()), rest, stmt.range);
  }
  if (const auto *repeat = stmt.as<Repeat>()) {
    StmtId body = of(repeat->body);
    return join(body, of(repeat->loop), stmt.range);
  }
  if (const auto *conditional = stmt.as<If>()) {
    StmtId rest = of(conditional->otherwise);
    for (const Arm &arm : llvm::reverse(conditional->arms)) {
      bool isFirst = &arm == &conditional->arms.front();
      SourceRange range{isFirst ? stmt.range.begin : draft[arm.guard].range.begin, stmt.range.end};
      rest = add(Stmt{If{draft.keep<Arm>(Arm{of(arm.guard), of(arm.body)}), rest}, range});
    }
    return rest;
  }

  if (auto *loop = std::get_if<While>(&stmt.node)) {
    *loop = While{of(loop->guard), of(loop->body)};
  } else if (auto *test = std::get_if<Test>(&stmt.node)) {
    test->condition = of(test->condition);
  } else if (auto *assign = std::get_if<Assign>(&stmt.node)) {
    std::vector<Binding> bindings = assign->bindings;
    for (Binding &binding : bindings)
      binding.value = of(binding.value);
    assign->bindings = draft.keep<Binding>(bindings);
  } else if (auto *print = std::get_if<Print>(&stmt.node)) {
    std::vector<PrintItem> items = print->items;
    for (PrintItem &item : items)
      if (item.value)
        item.value = of(*item.value);
    print->items = draft.keep<PrintItem>(items);
  }
  return add(stmt);
}

} // namespace imp
