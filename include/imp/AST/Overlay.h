// A program seen with extra, short-lived nodes, such as half of a chain or a partly reduced
// statement. Their ids continue where the program's end, so the program must not grow meanwhile.
#pragma once

#include "imp/AST/AST.h"

namespace imp {

class Overlay : public Arena {
public:
  explicit Overlay(const Program &program) : program(program) {}

  const Expr &operator[](ExprId id) const {
    return indexOf(id) < program.exprCount() ? program[id]
                                             : exprs[indexOf(id) - program.exprCount()];
  }
  const Stmt &operator[](StmtId id) const {
    return indexOf(id) < program.stmtCount() ? program[id]
                                             : stmts[indexOf(id) - program.stmtCount()];
  }
  const Integer &valueOf(const Expr &expr) const {
    return expr.numeral < firstNumeral ? program.valueOf(expr)
                                       : numerals[expr.numeral - firstNumeral];
  }

  ExprId add(const Expr &expr) {
    exprs.push_back(expr);
    return ExprId(program.exprCount() + exprs.size() - 1);
  }
  StmtId add(const Stmt &stmt) {
    stmts.push_back(stmt);
    return StmtId(program.stmtCount() + stmts.size() - 1);
  }
  ExprId addNumeral(const Integer &value) {
    uint32_t index = firstNumeral + numerals.size();
    numerals.push_back(value);
    return add(Expr{.kind = ExprKind::Numeral, .numeral = index});
  }

  const Program &program;

private:
  /// The limit on a source's size keeps a program's own numerals below this.
  static constexpr uint32_t firstNumeral = uint32_t{1} << 31;

  std::deque<Expr> exprs;
  std::deque<Stmt> stmts;
  std::deque<Integer> numerals;
};

} // namespace imp
