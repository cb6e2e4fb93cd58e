// Polynomials in several symbols, with rational coefficients.
//
// Their size is bounded, so that no loop makes the pass slow. An operation that would go past a
// bound gives an oversized polynomial, which spreads like a NaN and stands for no value.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Ids.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/SmallVector.h"

#include <map>
#include <optional>

namespace imp {

using Rational = mpq_class;

/// An unknown integer.
struct Symbol {
  enum class Kind : uint8_t {
    Variable,   ///< The value of a variable on entry.
    Gas,        ///< The gas used on entry.
    Result,     ///< An entry of the vector that a LinearSystem yields.
    Division,   ///< See Algebra::divisionOf.
    Iterations, ///< A number of iterations.
  };
  Kind kind;
  uint32_t index = 0;

  static Symbol of(VarId variable) { return {Kind::Variable, indexOf(variable)}; }
  VarId variable() const { return VarId{index}; }
  friend auto operator<=>(Symbol, Symbol) = default;
};

inline constexpr Symbol gasSymbol{Symbol::Kind::Gas};
inline constexpr Symbol iterationsSymbol{Symbol::Kind::Iterations};

/// A product of symbols, sorted, with a power written as repeats.
using Monomial = llvm::SmallVector<Symbol, 4>;

class Polynomial {
public:
  struct Addend {
    Monomial monomial;
    Rational coefficient;
    bool operator==(const Addend &) const = default;
  };

  static constexpr size_t maxTerms = 512;
  static constexpr size_t maxDegree = 32;
  static constexpr size_t maxCoefficientBits = 1 << 16;

  Polynomial() = default;
  Polynomial(int constant) : Polynomial(Rational(constant)) {}
  Polynomial(Symbol symbol) : sorted{{{symbol}, 1}} {}
  explicit Polynomial(const Rational &constant) : Polynomial({{{}, constant}}) {}
  /// Adds up terms in any order.
  explicit Polynomial(std::vector<Addend> terms);
  static Polynomial of(const Monomial &monomial) { return Polynomial({{monomial, 1}}); }
  static Polynomial makeOversized();

  /// Sorted by monomial, so a constant comes first. No coefficient is zero.
  ArrayRef<Addend> terms() const { return sorted; }
  bool isOversized() const { return oversized; }
  bool isZero() const { return sorted.empty() && !oversized; }
  bool isConstant() const;
  /// The symbol, if the polynomial is nothing else.
  std::optional<Symbol> asSymbol() const;
  Rational constantTerm() const;
  /// The least common denominator of the coefficients.
  Integer denominator() const;
  size_t degreeIn(Symbol symbol) const;
  /// Whether it is an integer whenever its symbols are, as n (n + 1) / 2 is.
  bool isIntegerValued() const;

  /// The coefficient of each monomial in the chosen symbols.
  std::map<Monomial, Polynomial> collect(llvm::function_ref<bool(Symbol)> chosen) const;
  /// The forward differences d at symbol = 0, so that p = sum of d[j] * binomial(symbol, j).
  std::vector<Polynomial> differences(Symbol symbol) const;
  Polynomial scaled(const Rational &factor) const;

  Polynomial operator-() const { return scaled(-1); }
  friend Polynomial operator+(const Polynomial &left, const Polynomial &right);
  friend Polynomial operator-(const Polynomial &left, const Polynomial &right);
  friend Polynomial operator*(const Polynomial &left, const Polynomial &right);
  bool operator==(const Polynomial &) const = default;
  /// An arbitrary order, for maps.
  bool operator<(const Polynomial &other) const;

private:
  std::vector<Addend> sorted;
  bool oversized = false;
};

/// top (top - 1) ... (top - count + 1) / count!
Polynomial binomial(const Polynomial &top, size_t count);

} // namespace imp
