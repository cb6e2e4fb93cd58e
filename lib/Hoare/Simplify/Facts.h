// What is known at a place in a formula: bounds on sums, the truth of other atoms, and which
// expressions have a value.
#pragma once

#include "Formulas.h"

#include "imp/Summary/Polynomial.h"

namespace imp::hoare {

/// `sum op bound`. The sum has no constant, no common factor, and a positive first term.
struct Relation {
  Polynomial sum;
  Comparison op;
  Integer bound;
  /// The sides have been swapped to make it so.
  bool isSwapped = false;
};

/// Integer expressions as polynomials in whatever is no sum or product.
class Sums {
public:
  explicit Sums(Formulas &formulas) : f(formulas) {}

  Polynomial polynomialOf(ExprId id);
  ExprId atomOf(Symbol symbol) const { return atoms[symbol.index]; }
  ExprId write(const Polynomial &polynomial);
  ExprId write(const Relation &relation);

  /// Nothing if it is no comparison of integers, or is too large. A constant one has no sum.
  std::optional<Relation> relationOf(ExprId comparison);
  /// The atoms of `id`, through a comparison too, that cancel out of `polynomial`.
  std::vector<ExprId> lostAtoms(ExprId id, const Polynomial &polynomial);

private:
  bool isAtom(const Expr &expr) const;
  Symbol symbolOf(ExprId atom);
  ExprId write(const Polynomial::Addend &term);

  Formulas &f;
  std::vector<ExprId> atoms;
  llvm::DenseMap<uint32_t, uint32_t> atomsByKey;
  std::map<ExprId, Polynomial> polynomials;
};

struct Range {
  std::optional<Integer> low, high;
  std::vector<Integer> holes;

  void narrow(Comparison op, const Integer &bound);
  bool isEmpty() const { return low && high && *low > *high; }
  bool isPoint() const { return low && low == high; }
};

class Facts {
public:
  explicit Facts(Formulas &formulas) : sums(formulas), f(formulas) {}

  /// What is assumed while it lives is forgotten with it.
  class Scope {
  public:
    explicit Scope(Facts &facts) : facts(facts), size(facts.undo.size()) {}
    Scope(const Scope &) = delete;
    ~Scope();

  private:
    Facts &facts;
    size_t size;
  };

  /// That the formula has this value.
  void assume(ExprId formula, bool truth);

  Range rangeOf(const Polynomial &sum);
  /// What it is, if it has a value and these facts tell.
  std::optional<bool> decide(ExprId formula);
  bool knows(ExprId left, Comparison op, const Integer &right);
  bool hasValue(ExprId id);

  Sums sums;

private:
  template <class Map>
  void set(Map &map, typename Map::key_type key, typename Map::mapped_type value);
  void assumeValue(ExprId id);
  Range rangeThroughOneFact(const Polynomial &sum);
  std::optional<bool> decide(const Relation &relation);
  bool mayLackValue(ExprId id);
  bool isInBounds(const Expr &access);

  Formulas &f;
  std::map<Polynomial, Range> ranges;
  std::map<uint32_t, bool> truths, valued; ///< By key.
  std::vector<std::function<void()>> undo;
  llvm::DenseMap<ExprId, bool> partial;
  unsigned depth = 0;
};

} // namespace imp::hoare
