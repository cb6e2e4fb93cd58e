#include "Operands.h"

#include "imp/AST/Walk.h"

namespace imp {

bool isTarget(const Program &program, const Expr &call, size_t argument) {
  ExprKind kind = program[call.operands[argument]].kind;
  return program[call.callee].parameters[argument].mode != Parameter::Mode::Value &&
         (kind == ExprKind::Variable || kind == ExprKind::Element);
}

/// They come first among its expressions.
static size_t countTargetElements(const Stmt &stmt) {
  return llvm::count_if(bindingsOf(stmt), [](const Binding &it) { return it.element.has_value(); });
}

static void add(const Program &program, ExprId id, bool isTarget, std::vector<ExprId> &operands) {
  llvm::append_range(operands, isTarget ? program[id].operands : ArrayRef(id));
}

static ExprId take(Overlay &tree, ExprId id, bool isTarget, ArrayRef<ExprId> &operands) {
  if (!isTarget)
    return operands.consume_front();
  Expr target = tree[id];
  target.operands = tree.keep(operands.take_front(target.operands.size()));
  operands = operands.drop_front(target.operands.size());
  return tree.add(target);
}

std::vector<ExprId> operandsOf(const Program &program, const Expr &call) {
  std::vector<ExprId> operands;
  for (size_t i = 0; i < call.operands.size(); ++i)
    add(program, call.operands[i], isTarget(program, call, i), operands);
  return operands;
}

std::vector<ExprId> operandsOf(const Program &program, const Stmt &stmt) {
  std::vector<ExprId> operands;
  size_t targets = countTargetElements(stmt);
  size_t index = 0;
  forEachOwnExpr(stmt, [&](ExprId id) { add(program, id, index++ < targets, operands); });
  return operands;
}

Expr withOperands(Overlay &tree, Expr call, ArrayRef<ExprId> operands) {
  std::vector<ExprId> arguments = call.operands;
  for (size_t i = 0; i < arguments.size(); ++i)
    arguments[i] = take(tree, arguments[i], isTarget(tree.program, call, i), operands);
  call.operands = tree.keep<ExprId>(arguments);
  return call;
}

Stmt withOperands(Overlay &tree, const Stmt &stmt, ArrayRef<ExprId> operands) {
  size_t targets = countTargetElements(stmt);
  size_t index = 0;
  return mapOwnExprs(stmt, tree,
                     [&](ExprId id) { return take(tree, id, index++ < targets, operands); });
}

} // namespace imp
