#include "imp/AST/Walk.h"

namespace imp {

/// The statements that have no parts at all.
template <class Node>
concept Leaf = OneOf<Node, Skip, Abort, Invalid>;

void forEachChild(const Stmt &stmt, llvm::function_ref<void(StmtId)> visit) {
  std::visit(Overloaded{
                 [&](const Sequence &sequence) { llvm::for_each(sequence.items, visit); },
                 [&](const If &choice) {
                   for (const Arm &arm : choice.arms)
                     visit(arm.body);
                   visit(choice.otherwise);
                 },
                 [&](const While &loop) { visit(loop.body); },
                 [&](const Repeat &repeat) { visit(repeat.loop); },
                 [](const OneOf<Assign, Test, Print> auto &) {},
                 [](const Leaf auto &) {},
             },
             stmt.node);
}

/// Visits a reference to each expression of `stmt`, reaching into its lists through `open`.
template <class Statement, class Open, class Visit>
static void visitOwnExprs(Statement &stmt, Open open, Visit visit) {
  std::visit(Overloaded{
                 [&](OneOf<Assign> auto &assign) {
                   for (auto &binding : open(assign.bindings))
                     visit(binding.value);
                 },
                 [&](OneOf<If> auto &choice) {
                   for (auto &arm : open(choice.arms))
                     visit(arm.guard);
                 },
                 [&](OneOf<Print> auto &print) {
                   for (auto &item : open(print.items))
                     if (item.value)
                       visit(*item.value);
                 },
                 [&](OneOf<Test> auto &test) { visit(test.condition); },
                 [&](OneOf<While> auto &loop) { visit(loop.guard); },
                 [](OneOf<Sequence, Repeat> auto &) {},
                 [](Leaf auto &) {},
             },
             stmt.node);
}

void forEachOwnExpr(const Stmt &stmt, llvm::function_ref<void(ExprId)> visit) {
  visitOwnExprs(stmt, std::identity(), visit);
}

Stmt mapOwnExprs(Stmt stmt, Arena &arena, llvm::function_ref<ExprId(ExprId)> map) {
  auto copy = [&](auto &list) { return Arena::edit(list = arena.keep(list)); };
  visitOwnExprs(stmt, copy, [&](ExprId &id) { id = map(id); });
  return stmt;
}

ArrayRef<Binding> bindingsOf(const Stmt &stmt) {
  using Bindings = ArrayRef<Binding>;
  return std::visit(
      Overloaded{
          [](const Assign &assign) { return assign.bindings; },
          [](const OneOf<Test, Sequence, If, While, Repeat, Print> auto &) { return Bindings(); },
          [](const Leaf auto &) { return Bindings(); },
      },
      stmt.node);
}

static ArrayRef<Clause> clausesOf(const Stmt &stmt) {
  using Clauses = ArrayRef<Clause>;
  return std::visit(
      Overloaded{
          [](const While &loop) { return loop.clauses; },
          [](const OneOf<Assign, Test, Sequence, If, Repeat, Print> auto &) { return Clauses(); },
          [](const Leaf auto &) { return Clauses(); },
      },
      stmt.node);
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
    llvm::for_each(clausesOf(program[id]), visit);
    llvm::for_each(program[id].after, visit);
  });
}

bool contains(const Program &program, ExprId root, ExprKind kind) {
  bool found = false;
  walk(program, root, [&](const Expr &expr) { found |= expr.kind == kind; });
  return found;
}

bool isQuantified(const Program &program, ExprId formula) {
  return contains(program, formula, ExprKind::Forall) ||
         contains(program, formula, ExprKind::Exists);
}

bool prints(const Program &program) {
  bool found = false;
  walk(program, program.body, [&](StmtId id) { found |= program[id].as<Print>() != nullptr; });
  return found;
}

} // namespace imp
