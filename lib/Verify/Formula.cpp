#include "Runs/Oracle.h"

#include "imp/Verify/Provable.h"

#include "llvm/ADT/STLExtras.h"

#include <cmath>

namespace imp {
using namespace verify;

FormulaReport decideFormula(const Program &program, ExprId formula, const State &state,
                            const Meaning &meaning, const Deadline &deadline) {
  requireProvable(findUnprovable(program, formula, meaning));
  Terms terms;
  Solver solver(deadline);
  return Oracle(program, meaning, terms, solver).decide(formula, state, {deadline, HUGE_VAL});
}

static void collectQuantifiers(const Program &program, ExprId id, std::vector<ExprId> &found) {
  const Expr &expr = program[id];
  if (expr.isQuantifier()) {
    found.push_back(id);
  } else if (expr.kind == ExprKind::Not || expr.kind == ExprKind::Logic) {
    collectQuantifiers(program, expr.first, found);
    for (const Link &link : expr.links)
      collectQuantifiers(program, link.operand, found);
  }
}

std::vector<ExprId> quantifiersInCode(const Program &program) {
  std::vector<ExprId> found;
  walk(program, program.body, [&](StmtId id) {
    forEachOwnExpr(program[id], [&](ExprId root) { collectQuantifiers(program, root, found); });
  });
  std::ranges::sort(found, {}, [&](ExprId id) { return program[id].range.begin; });
  return found;
}

} // namespace imp
