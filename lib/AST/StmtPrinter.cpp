#include "StmtPrinter.h"

namespace imp::printing {

void StmtPrinter::statement(StmtId id) {
  if (!sink.abbreviate(id))
    inFull(id);
}

void StmtPrinter::inFull(StmtId id) {
  sink.enter(id);
  std::visit([this](const auto &node) { write(node); }, tree[id].node);
  sink.leave(id);
}

void StmtPrinter::bracketed(StmtId id) {
  symbol("(");
  inFull(id);
  symbol(")");
}

void StmtPrinter::bracketedIf(bool needsBrackets, StmtId id) {
  if (!sink.abbreviate(id))
    needsBrackets ? bracketed(id) : inFull(id);
}

bool StmtPrinter::endsInBody(StmtId id) const {
  const Stmt &stmt = tree[id];
  return stmt.as<If>() || stmt.as<While>() || stmt.as<For>() || stmt.as<Try>();
}

void StmtPrinter::single(StmtId id) {
  const auto *conditional = tree[id].as<If>();
  const auto *repeat = tree[id].as<Repeat>();
  bracketedIf(tree[id].as<Sequence>() || (conditional && isChoice(tree, *conditional)) ||
                  (repeat && repeat->isDoWhile),
              id);
}

void StmtPrinter::leading(StmtId id) {
  bracketedIf(tree[id].as<Sequence>() || (options.textbookBrackets && endsInBody(id)), id);
}

void StmtPrinter::closed(StmtId id) {
  const Stmt &stmt = tree[id];
  // After `return` or `throw`, `[]` would be an empty array.
  bool awaitsValue = (stmt.as<Return>() && stmt.as<Return>()->values.empty()) ||
                     (stmt.as<Throw>() && !stmt.as<Throw>()->value);
  bracketedIf(stmt.as<Sequence>() || stmt.as<Repeat>() || endsInBody(id) || awaitsValue, id);
}

void StmtPrinter::separator() {
  symbol(";");
  space();
}

void StmtPrinter::values(ArrayRef<Binding> bindings) {
  commaSeparated(bindings, [&](const Binding &binding) { expression(binding.value); });
}

void StmtPrinter::targets(ArrayRef<Binding> bindings) {
  commaSeparated(bindings, [&](const Binding &binding) {
    binding.element ? expression(*binding.element) : variable(binding.variable);
  });
  infix(":=");
}

void StmtPrinter::write(const Skip & /*skip*/) { keyword("skip"); }

void StmtPrinter::write(const Abort & /*abort*/) { keyword("abort"); }

void StmtPrinter::write(const Invalid & /*invalid*/) { symbol("<error>"); }

void StmtPrinter::write(const Assign &assign) {
  const Binding &first = assign.bindings.front();
  ExprKind kind = tree[first.value].kind;
  if (assign.bindings.size() == 1 && !first.element && !isInHead &&
      (kind == ExprKind::Read || kind == ExprKind::Choice)) {
    opening(kind == ExprKind::Read ? "read" : "havoc");
    return variable(first.variable);
  }
  targets(assign.bindings);
  values(assign.bindings);
}

void StmtPrinter::write(const Test &test) {
  if (test.claim == Claim::Assume)
    symbol("?");
  else
    opening("assert");
  expression(test.condition, {Precedence::Iff, true, test.claim == Claim::Assume});
}

void StmtPrinter::write(const Sequence &sequence) {
  for (StmtId item : sequence.items.drop_back()) {
    if (sink.isFull())
      return;
    leading(item);
    separator();
  }
  statement(sequence.items.back());
}

void StmtPrinter::alternatives(const If &choice) {
  for (const Arm &arm : choice.arms) {
    if (sink.isFull())
      return;
    closed(arm.body);
    infix("[]");
  }
  closed(choice.otherwise);
}

void StmtPrinter::write(const If &conditional) {
  if (isChoice(tree, conditional))
    return alternatives(conditional);
  for (const Arm &arm : conditional.arms) {
    if (sink.isFull())
      return;
    opening("if");
    guard(arm.guard);
    infix("then");
    single(arm.body);
    infix("else");
  }
  single(conditional.otherwise);
}

void StmtPrinter::write(const While &loop) {
  if (loop.step) {
    generalHead({}, std::nullopt, loop);
  } else {
    opening("while");
    guard(loop.guard);
  }
  infix("do");
  single(loop.body);
}

void StmtPrinter::write(const Repeat &repeat) {
  ExprId test = std::get<While>(tree[repeat.loop].node).guard;
  if (repeat.isDoWhile) {
    opening("do");
    bracketedIf(true, repeat.body);
    infix("while");
    return guard(test);
  }
  opening("repeat");
  statement(repeat.body);
  infix("until");
  if (tree[test].kind == ExprKind::Not)
    return inHead(tree[test].first);
  opening("not");
  expression(test, {Precedence::Not, true, true});
}

void StmtPrinter::write(const Print &print) {
  keyword("print");
  symbol("(");
  commaSeparated(print.items, [&](const PrintItem &item) {
    if (item.value)
      expression(*item.value);
    else
      sink.write(Piece::String, quoteString(item.text));
  });
  symbol(")");
}

void StmtPrinter::write(const For &loop) {
  head(loop);
  infix("do");
  single(std::get<While>(tree[loop.loop].node).body);
}

void StmtPrinter::write(const Block &block) {
  opening("begin");
  contents(block);
  space();
  keyword("end");
}

void StmtPrinter::write(const Invoke &invoke) {
  if (!invoke.targets.empty())
    targets(invoke.targets);
  else if (!isInHead)
    opening("call");
  expression(invoke.call);
}

void StmtPrinter::write(const Return &exit) {
  exit.values.empty() ? keyword("return") : opening("return");
  list(exit.values);
}

void StmtPrinter::write(const Jump &jump) { keyword(wordOf(jump.kind)); }

void StmtPrinter::write(const Throw &raise) {
  if (!raise.value)
    return keyword("throw");
  opening("throw");
  expression(*raise.value);
}

void StmtPrinter::write(const Try &attempt) {
  opening("try");
  closed(attempt.body);
  infix("catch");
  if (attempt.caught) {
    symbol("(");
    variable(*attempt.caught);
    symbol(")");
    space();
  }
  single(attempt.handler);
}

} // namespace imp::printing
