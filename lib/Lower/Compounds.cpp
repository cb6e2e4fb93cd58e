// Operands for the prover, which needs a whole formula as one expression.
#include "Lowerer.h"

#include "imp/AST/Walk.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::lowering {

bool Lowerer::needsStatementsItself(ExprId id) {
  const Expr &expr = program[id];
  if (!options.isForProof)
    return expr.kind == ExprKind::Conditional || expr.kind == ExprKind::Call ||
           expr.kind == ExprKind::Choice || expr.shape.isArray();
  // An array is evaluated after the scalars beside it, so it must not read or choose.
  if (expr.shape.isArray())
    return expr.kind == ExprKind::Call || contains(program, id, ExprKind::Read) ||
           contains(program, id, ExprKind::Choice);
  return expr.kind == ExprKind::Call && !program[expr.callee].isDefinition;
}

VarId Lowerer::addCompound(core::Compound compound, Shape shape) {
  VarId variable = result.add({.name = "t." + std::to_string(result.variables.size()),
                               .role = core::Role::Compound,
                               .shape = shape});
  result.compounds.emplace(variable, std::move(compound));
  return variable;
}

std::vector<core::Expr> Lowerer::lengthsOf(const Expr &list) const {
  std::vector<core::Expr> lengths;
  for (const Expr *row = &list; lengths.size() < list.shape.rank;) {
    lengths.push_back(number(row->operands.size(), list.range));
    row = row->operands.empty() ? row : &program[row->operands[0]];
  }
  return lengths;
}

VarId Lowerer::compoundArrayOf(ExprId id) {
  const Expr &expr = program[id];
  if (expr.hasVariable())
    return arrayOf(id);
  core::ArrayValue array{.range = expr.range};
  auto addOperands = [&](auto &self, const Expr &list, std::vector<core::Expr> &values) -> void {
    for (ExprId item : list.operands)
      program[item].shape.isArray() ? self(self, program[item], values)
                                    : values.push_back(value(item));
  };
  if (expr.kind == ExprKind::List)
    array.lengths = lengthsOf(expr);
  addOperands(addOperands, expr, expr.kind == ExprKind::List ? array.elements : array.lengths);
  return addCompound(std::move(array), expr.shape);
}

VarId Lowerer::applicationOf(ExprId id) {
  const Expr &expr = program[id];
  // The solver decides such a call as a whole, and so it is over Z, like a quantifier.
  bool isDecided = !isLogic && expr.isFormula() && isQuantified(program, id);
  llvm::SaveAndRestore overZ(
      meaning, isDecided ? Meaning{.divMode = meaning.divMode, .strict = meaning.strict} : meaning);
  llvm::SaveAndRestore logic(isLogic, isLogic || isDecided);
  core::Call call{instanceOf(expr.callee)};
  for (ExprId operand : expr.operands)
    program[operand].shape.isArray() ? call.references.push_back(compoundArrayOf(operand))
                                     : call.arguments.push_back(value(operand));
  for (VarId variable : behaviours[indexOf(expr.callee)].captured)
    call.references.push_back(variableOf(variable));
  return addCompound(core::Application{std::move(call), expr.range}, expr.shape);
}

} // namespace imp::lowering
