#include "Runs/Oracle.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/STLExtras.h"

#include <cmath>

namespace imp {
using namespace verify;

FormulaReport decideFormula(const Program &program, ExprId formula, Configuration state,
                            const Meaning &meaning, const Deadline &deadline) {
  Terms terms;
  Solver solver(deadline);
  Subject subject(program, meaning, terms, solver);
  Store store(program, state);
  Budget budget(deadline, HUGE_VAL);
  return Oracle(subject).decide(formula, FormulaPlace::Code, store, &budget);
}

static void collectQuantifiers(const Program &program, ExprId id, std::vector<ExprId> &found) {
  const Expr &expr = program[id];
  bool callsPredicate =
      expr.kind == ExprKind::Call && expr.isFormula() && program[expr.callee].isDefinition;
  if (!expr.isQuantifier() && !(callsPredicate && isQuantified(program, id)))
    forEachOperand(expr, [&](ExprId operand) { collectQuantifiers(program, operand, found); });
  else if (!llvm::is_contained(found, id))
    found.push_back(id);
}

std::vector<ExprId> quantifiersInCode(const Program &program) {
  std::vector<ExprId> found;
  auto look = [&](StmtId id) {
    forEachOwnExpr(program[id], [&](ExprId root) { collectQuantifiers(program, root, found); });
  };
  walk(program, program.body, look);
  for (const Procedure &procedure : program.procedures)
    if (!procedure.isDefinition)
      walk(program, procedure.body, look);
  std::ranges::sort(found, {}, [&](ExprId id) { return program[id].range.begin; });
  return found;
}

} // namespace imp
