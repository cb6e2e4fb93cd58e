// Polynomials with divisions in them. A division that does not simplify becomes a symbol, and
// the Algebra remembers what it stands for.
#pragma once

#include "imp/Summary/Polynomial.h"
#include "imp/Support/Meaning.h"

#include <deque>
#include <set>

namespace imp {

struct Division {
  enum class Kind : uint8_t {
    Quotient,  ///< `/` as --div has it.
    Remainder, ///< `%` as --div has it.
    Count,     ///< `/` of a natural number by a positive one, where every --div agrees.
  };
  Kind kind;
  Polynomial dividend;
  Polynomial divisor;
};

/// Symbols that are absent stand for themselves.
using Substitution = std::map<Symbol, Polynomial>;

class Algebra {
public:
  explicit Algebra(DivMode mode) : mode(mode) {}

  /// Both operands must be integer-valued. The caller sees to it that the divisor is not zero.
  Polynomial divide(Division division);
  const Division &divisionOf(Symbol symbol) const { return entries[symbol.index].division; }

  /// Replaces all symbols at once, inside divisions too.
  Polynomial substitute(const Polynomial &polynomial, const Substitution &values);
  /// The value for a given number of iterations.
  Polynomial at(const Polynomial &polynomial, const Polynomial &iterations) {
    return substitute(polynomial, {{iterationsSymbol, iterations}});
  }

  /// Adds the symbols of a polynomial, and those inside its divisions.
  void addSymbols(const Polynomial &polynomial, std::set<Symbol> &symbols) const;
  bool mentions(const Polynomial &polynomial, llvm::function_ref<bool(Symbol)> chosen) const;
  /// Whether the number of iterations occurs inside a division.
  bool dividesIterations(const Polynomial &polynomial) const;
  /// About how many operations it takes to evaluate.
  size_t sizeOf(const Polynomial &polynomial) const;

  /// Work is counted in terms handled. Once the allowance is spent, `substitute` gives
  /// oversized polynomials.
  void allow(int64_t work) { allowance = work; }
  bool spend(size_t work) { return (allowance -= static_cast<int64_t>(work)) >= 0; }

private:
  struct Entry {
    Division division;
    std::set<Symbol> symbols;
    size_t size;
  };
  std::optional<Polynomial> simplify(const Division &division) const;
  Polynomial imageOf(Symbol symbol, const Substitution &values);

  DivMode mode;
  int64_t allowance = INT64_MAX;
  std::deque<Entry> entries;
  std::map<std::tuple<Division::Kind, Polynomial, Polynomial>, uint32_t> indices;
};

} // namespace imp
