#include "imp/AST/Walk.h"

namespace imp {

void forEachChild(const Stmt &stmt, llvm::function_ref<void(StmtId)> visit) {
  if (const auto *sequence = stmt.as<Sequence>()) {
    for (StmtId item : sequence->items)
      visit(item);
  } else if (const auto *choice = stmt.as<If>()) {
    for (const Arm &arm : choice->arms)
      visit(arm.body);
    visit(choice->otherwise);
  } else if (const auto *loop = stmt.as<While>()) {
    visit(loop->body);
  } else if (const auto *repeat = stmt.as<Repeat>()) {
    visit(repeat->loop);
  }
}

void forEachOwnExpr(const Stmt &stmt, llvm::function_ref<void(ExprId)> visit) {
  if (const auto *assign = stmt.as<Assign>()) {
    for (const Binding &binding : assign->bindings)
      visit(binding.value);
  } else if (const auto *test = stmt.as<Test>()) {
    visit(test->condition);
  } else if (const auto *choice = stmt.as<If>()) {
    for (const Arm &arm : choice->arms)
      visit(arm.guard);
  } else if (const auto *loop = stmt.as<While>()) {
    visit(loop->guard);
  } else if (const auto *print = stmt.as<Print>()) {
    for (const PrintItem &item : print->items)
      if (item.value)
        visit(*item.value);
  }
}

void walk(const Program &program, ExprId root, llvm::function_ref<void(const Expr &)> visit) {
  const Expr &expr = program[root];
  visit(expr);
  if (expr.hasFirst())
    walk(program, expr.first, visit);
  for (const Link &link : expr.links)
    walk(program, link.operand, visit);
}

void walk(const Program &program, StmtId root, llvm::function_ref<void(StmtId)> visit) {
  visit(root);
  forEachChild(program[root], [&](StmtId child) { walk(program, child, visit); });
}

void forEachClause(const Program &program, llvm::function_ref<void(const Clause &)> visit) {
  llvm::for_each(program.contract, visit);
  walk(program, program.body, [&](StmtId id) {
    llvm::for_each(program[id].before, visit);
    if (const auto *loop = program[id].as<While>())
      llvm::for_each(loop->clauses, visit);
    llvm::for_each(program[id].after, visit);
  });
}

bool contains(const Program &program, ExprId root, ExprKind kind) {
  bool found = false;
  walk(program, root, [&](const Expr &expr) { found |= expr.kind == kind; });
  return found;
}

bool prints(const Program &program) {
  bool found = false;
  walk(program, program.body, [&](StmtId id) { found |= program[id].as<Print>() != nullptr; });
  return found;
}

} // namespace imp
