// Variables that are not polynomials in the iteration.
//
// An iteration maps each monomial in the variables to a sum of monomials. If that closes on a few
// of them, it is a linear map on those. So a counter term, a constant, or a sum of squares of
// Fibonacci numbers only adds dimensions.

#include "Solver.h"

#include <algorithm>

namespace imp {

/// ImpMaxDimension of runtime/Recurrence.h.
static constexpr size_t maxDimension = 12;
/// Each entry of each matrix is an argument of the call.
static constexpr size_t maxMatrixEntries = 2 * maxDimension * maxDimension;

/// Tries a vector of monomials in `variables`. The others that change go into the matrix.
static std::optional<LinearSystem> closeOver(Algebra &algebra, const Motion &motion,
                                             const std::set<Symbol> &variables) {
  auto isVariable = [&](Symbol symbol) { return variables.contains(symbol); };
  std::vector<Monomial> basis;
  basis.reserve(maxDimension);
  for (Symbol symbol : motion.recurrent)
    basis.push_back({symbol});
  std::vector<std::map<Monomial, Polynomial>> rows;
  size_t degree = 0;
  while (rows.size() < basis.size()) {
    if (basis.size() > maxDimension)
      return std::nullopt;
    Polynomial image =
        algebra.substitute(Polynomial::of(basis[rows.size()]), motion.iteration.values);
    for (auto &[monomial, entry] : rows.emplace_back(image.collect(isVariable))) {
      if (algebra.mentions(entry, isVariable))
        return std::nullopt;
      entry = algebra.substitute(entry, motion.solved);
      if (algebra.dividesIterations(entry) || !entry.isIntegerValued())
        return std::nullopt;
      degree = std::max(degree, entry.degreeIn(iterationsSymbol));
      if (std::ranges::find(basis, monomial) == basis.end())
        basis.push_back(monomial);
    }
  }
  if ((degree + 1) * basis.size() * basis.size() > maxMatrixEntries)
    return std::nullopt;

  LinearSystem system;
  for (const Monomial &monomial : basis)
    system.start.push_back(Polynomial::of(monomial));
  for (int iteration = 0; iteration <= static_cast<int>(degree); ++iteration)
    for (std::map<Monomial, Polynomial> &row : rows)
      for (const Monomial &monomial : basis)
        system.matrices.push_back(algebra.at(row[monomial], iteration));
  return system;
}

std::optional<LinearSystem> findLinearSystem(Algebra &algebra, const Motion &motion) {
  // A constant matrix takes a logarithmic number of steps, so it is worth more dimensions.
  std::set<Symbol> changing = motion.recurrent;
  for (const auto &[symbol, closed] : motion.solved)
    changing.insert(symbol);
  if (std::optional<LinearSystem> system = closeOver(algebra, motion, changing))
    return system;
  return closeOver(algebra, motion, motion.recurrent);
}

bool isSystemUndisturbed(const Algebra &algebra, const Path &iteration) {
  auto isResult = [](Symbol symbol) { return symbol.kind == Symbol::Kind::Result; };
  auto isAssigned = [&](Symbol symbol) { return iteration.values.contains(symbol); };
  std::set<Symbol> read;
  iteration.addSymbolsRead(algebra, read);
  for (const auto &[symbol, value] : iteration.system->outcome)
    if (iteration.valueOf(symbol) != value || read.contains(symbol))
      return false;
  for (const auto &[symbol, value] : iteration.values)
    if (read.contains(symbol) && algebra.mentions(value, isResult))
      return false;
  return std::ranges::none_of(iteration.conditions.items(),
                              [&](const Constraint &condition) {
                                return algebra.mentions(condition.form, isResult);
                              }) &&
         std::ranges::none_of(iteration.system->matrices, [&](const Polynomial &entry) {
           return algebra.mentions(entry, isAssigned);
         });
}

/// Premises under which `value` is natural on every iteration, because it is a polynomial with
/// natural coefficients in variables that stay at least `least`, for the same reason.
static std::optional<Constraints> staysNatural(Algebra &algebra, const Motion &motion,
                                               const Polynomial &value, int least,
                                               Constraints &start) {
  auto isRecurrent = [&](Symbol symbol) { return motion.recurrent.contains(symbol); };
  Substitution fromLeast;
  for (Symbol symbol : motion.recurrent)
    fromLeast[symbol] = Polynomial(symbol) + least;
  Constraints premises;
  std::vector<Symbol> involved;
  auto requireNatural = [&](const Polynomial &polynomial) {
    for (const auto &[monomial, coefficient] :
         algebra.substitute(polynomial, fromLeast).collect(isRecurrent)) {
      // Premises of higher degree hold on few runs, if any, and would take a search.
      if (algebra.mentions(coefficient, isRecurrent) ||
          algebra.substitute(coefficient, motion.solved).degreeIn(iterationsSymbol) > 1)
        premises.refute();
      premises.require(coefficient.scaled(coefficient.denominator()), Comparison::Geq);
      for (Symbol symbol : monomial)
        if (std::ranges::find(involved, symbol) == involved.end())
          involved.push_back(symbol);
    }
  };

  requireNatural(value);
  Constraints first = start;
  for (size_t next = 0; next < involved.size();) {
    Symbol symbol = involved[next++];
    first.require(Polynomial(symbol) - least, Comparison::Geq);
    requireNatural(motion.iteration.values.at(symbol) - least);
  }
  if (!premises.isPossible() || !first.isPossible())
    return std::nullopt;
  start = std::move(first);
  return premises;
}

// This is what lets an inner loop count up to a power or a factorial.
std::optional<Constraints> proveByInduction(Algebra &algebra, const Motion &motion,
                                            const Constraint &condition, Constraints &start) {
  if (condition.op == Comparison::Eq)
    return std::nullopt;
  Polynomial slack = condition.slack() - (condition.op == Comparison::Neq ? 1 : 0);
  start.require(slack, Comparison::Geq);
  Polynomial gain = algebra.substitute(slack, motion.iteration.values) - slack;
  for (auto [value, least] : {std::pair(&slack, 0), {&gain, 0}, {&slack, 1}})
    if (std::optional<Constraints> premises = staysNatural(algebra, motion, *value, least, start))
      return premises;
  return std::nullopt;
}

} // namespace imp
