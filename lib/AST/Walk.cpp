#include "imp/AST/Walk.h"

#include "llvm/ADT/SetVector.h"

namespace imp {

/// The statements that have no parts at all.
template <class Node>
concept Leaf = OneOf<Node, Skip, Abort, Jump, Invalid>;

ArrayRef<VarId> declaredBy(const Stmt &stmt) {
  if (const auto *block = stmt.as<Block>())
    return block->locals;
  if (const auto *loop = stmt.as<For>())
    return loop->locals;
  const auto *attempt = stmt.as<Try>();
  return attempt && attempt->caught ? ArrayRef(*attempt->caught) : ArrayRef<VarId>();
}

void forEachChild(const Stmt &stmt, llvm::function_ref<void(StmtId)> visit) {
  std::visit(Overloaded{
                 [&](const Sequence &sequence) { llvm::for_each(sequence.items, visit); },
                 [&](const If &choice) {
                   for (const Arm &arm : choice.arms)
                     visit(arm.body);
                   visit(choice.otherwise);
                 },
                 [&](const While &loop) {
                   visit(loop.body);
                   if (loop.step)
                     visit(*loop.step);
                 },
                 [&](const For &loop) {
                   visit(loop.start);
                   visit(loop.loop);
                 },
                 [&](const Block &block) { visit(block.body); },
                 [&](const Try &attempt) {
                   visit(attempt.body);
                   visit(attempt.handler);
                 },
                 [&](const Repeat &repeat) { visit(repeat.loop); },
                 [](const OneOf<Assign, Test, Print, Invoke, Return, Throw> auto &) {},
                 [](const Leaf auto &) {},
             },
             stmt.node);
}

/// Visits a reference to each expression of `stmt`, reaching into its lists through `open`.
template <class Statement, class Open, class Visit>
static void visitOwnExprs(Statement &stmt, Open open, Visit visit) {
  std::visit(Overloaded{
                 [&](OneOf<Assign> auto &assign) {
                   auto bindings = open(assign.bindings);
                   for (auto &binding : bindings)
                     if (binding.element)
                       visit(*binding.element);
                   for (auto &binding : bindings)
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
                 [&](OneOf<Invoke> auto &invoke) { visit(invoke.call); },
                 [&](OneOf<Return> auto &exit) {
                   for (auto &value : open(exit.values))
                     visit(value);
                 },
                 [&](OneOf<Throw> auto &raise) {
                   if (raise.value)
                     visit(*raise.value);
                 },
                 [](OneOf<Sequence, Repeat, For, Block, Try> auto &) {},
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
  return std::visit(Overloaded{
                        [](const Assign &assign) { return assign.bindings; },
                        [](const Invoke &invoke) { return invoke.targets; },
                        [](const OneOf<Test, Sequence, If, While, Repeat, Print, For, Block, Return,
                                       Throw, Try> auto &) { return Bindings(); },
                        [](const Leaf auto &) { return Bindings(); },
                    },
                    stmt.node);
}

static ArrayRef<Clause> clausesOf(const Stmt &stmt) {
  using Clauses = ArrayRef<Clause>;
  return std::visit(Overloaded{
                        [](const While &loop) { return loop.clauses; },
                        [](const OneOf<Assign, Test, Sequence, If, Repeat, Print, For, Block,
                                       Invoke, Return, Throw, Try> auto &) { return Clauses(); },
                        [](const Leaf auto &) { return Clauses(); },
                    },
                    stmt.node);
}

void forEachOwnClause(const Stmt &stmt, llvm::function_ref<void(const Clause &)> visit) {
  llvm::for_each(stmt.before, visit);
  llvm::for_each(clausesOf(stmt), visit);
  llvm::for_each(stmt.after, visit);
}

void forEachOperand(const Expr &expr, llvm::function_ref<void(ExprId)> visit) {
  if (expr.hasFirst())
    visit(expr.first);
  for (const Link &link : expr.links)
    visit(link.operand);
  llvm::for_each(expr.operands, visit);
}

void walk(const Program &program, ExprId root, llvm::function_ref<void(const Expr &)> visit) {
  visit(program[root]);
  forEachOperand(program[root], [&](ExprId operand) { walk(program, operand, visit); });
}

void walk(const Program &program, StmtId root, llvm::function_ref<void(StmtId)> visit) {
  visit(root);
  forEachChild(program[root], [&](StmtId child) { walk(program, child, visit); });
}

void walk(const Program &program, llvm::function_ref<void(StmtId)> visit) {
  walk(program, program.body, visit);
  for (const Procedure &procedure : program.procedures)
    walk(program, procedure.body, visit);
}

void forEachClause(const Program &program, llvm::function_ref<void(const Clause &)> visit) {
  llvm::for_each(program.contract, visit);
  for (const Procedure &procedure : program.procedures)
    llvm::for_each(procedure.contract, visit);
  walk(program, [&](StmtId id) { forEachOwnClause(program[id], visit); });
}

bool contains(const Program &program, ExprId root, ExprKind kind) {
  bool found = false;
  walk(program, root, [&](const Expr &expr) { found |= expr.kind == kind; });
  return found;
}

bool isQuantified(const Program &program, ExprId formula) {
  bool found = false;
  llvm::SetVector<ProcedureId> definitions;
  auto look = [&](ExprId root) {
    walk(program, root, [&](const Expr &expr) {
      found |= expr.isQuantifier();
      if (expr.kind == ExprKind::Call && program[expr.callee].isDefinition)
        definitions.insert(expr.callee);
    });
  };
  look(formula);
  for (size_t next = 0; next < definitions.size() && !found; ++next)
    forEachOwnExpr(program[program[definitions[next]].body], look);
  return found;
}

bool prints(const Program &program) {
  bool found = false;
  walk(program, [&](StmtId id) { found |= program[id].as<Print>() != nullptr; });
  return found;
}

} // namespace imp
