// Writes polynomials and conditions as expressions, to be evaluated over Z.
#pragma once

#include "imp/Summary/Path.h"

namespace imp {

class ExprBuilder {
public:
  /// Every node gets `range`.
  ExprBuilder(Program &program, const Algebra &algebra, SourceRange range)
      : program(program), range(range), algebra(algebra) {}

  /// Names the variable that holds a symbol. Only Variable and Division symbols need none.
  void bind(Symbol symbol, VarId variable) { bound[symbol] = variable; }

  /// The polynomial must be integer-valued, and its divisors not zero.
  ExprId value(const Polynomial &polynomial);
  /// A formula that is false, and does not fail, where a divisor in it is zero.
  ExprId formula(const Conditions &conditions);

  ExprId number(const Integer &value) { return program.addNumeral(value, range); }
  ExprId variable(VarId variable);
  ExprId binary(ExprId left, Operator op, ExprId right);
  /// Joins formulas by `and` or by `or`. There may be none.
  ExprId join(Operator op, ArrayRef<ExprId> operands);

  Program &program;
  const SourceRange range;

private:
  /// A magnitude, and whether to subtract it.
  using Part = std::pair<ExprId, bool>;
  ExprId symbol(Symbol symbol);
  ExprId chain(ExprKind kind, ExprId first, ArrayRef<Link> links);
  ExprId product(const Integer &coefficient, ArrayRef<ExprId> factors);
  ExprId sum(std::vector<Part> parts);
  std::vector<Part> factorOut(std::vector<Polynomial::Term> terms);
  ExprId comparison(const Condition &condition);

  const Algebra &algebra;
  std::map<Symbol, VarId> bound;
};

} // namespace imp
