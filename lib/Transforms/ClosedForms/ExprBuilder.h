// Writes polynomials and constraints as expressions, to be evaluated over Z.
#pragma once

#include "imp/Core/Program.h"
#include "imp/Summary/Path.h"

namespace imp::transforms {

using core::Condition;
using core::Expr;

class ExprBuilder : public core::ExprFactory {
public:
  ExprBuilder(const Algebra &algebra, core::ExprFactory factory)
      : ExprFactory(factory), algebra(algebra) {}

  /// Names the variable that holds a symbol. Only Variable and Division symbols need none.
  void bind(Symbol symbol, VarId variable) { bound[symbol] = variable; }

  /// The polynomial must be integer-valued, and its divisors not zero.
  Expr value(const Polynomial &polynomial) const;
  /// A condition that is false, and does not fail, where a divisor in it is zero.
  Condition formula(const Constraints &conditions) const;

private:
  /// A magnitude, and whether to subtract it.
  using Part = std::pair<Expr, bool>;
  Expr symbol(Symbol symbol) const;
  Expr product(const Integer &coefficient, ArrayRef<Expr> factors) const;
  Expr sum(std::vector<Part> parts) const;
  std::vector<Part> factorOut(std::vector<Polynomial::Addend> terms) const;
  Condition comparison(const Constraint &condition) const;

  const Algebra &algebra;
  std::map<Symbol, VarId> bound;
};

} // namespace imp::transforms
