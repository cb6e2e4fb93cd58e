// Temporary nodes over a program. Their ids continue where the program's end.
#include "imp/AST/Printer.h"

namespace imp {

/// Marks an index into the draft's numerals; the source limit keeps a program's far below it.
static constexpr uint32_t draftNumeral = uint32_t{1} << 31;

const Expr &Draft::operator[](ExprId id) const {
  return indexOf(id) < program.exprCount() ? program[id] : exprs[indexOf(id) - program.exprCount()];
}

const Stmt &Draft::operator[](StmtId id) const {
  return indexOf(id) < program.stmtCount() ? program[id] : stmts[indexOf(id) - program.stmtCount()];
}

const Integer &Draft::valueOf(const Expr &numeral) const {
  return numeral.numeral < draftNumeral ? program.valueOf(numeral)
                                        : numerals[numeral.numeral - draftNumeral];
}

ExprId Draft::add(const Expr &expr) {
  exprs.push_back(expr);
  return static_cast<ExprId>(program.exprCount() + exprs.size() - 1);
}

StmtId Draft::add(const Stmt &stmt) {
  stmts.push_back(stmt);
  return static_cast<StmtId>(program.stmtCount() + stmts.size() - 1);
}

ExprId Draft::addNumeral(const Integer &value) {
  Expr expr{};
  expr.kind = ExprKind::Numeral;
  expr.numeral = draftNumeral + numerals.size();
  numerals.push_back(value);
  return add(expr);
}

} // namespace imp
