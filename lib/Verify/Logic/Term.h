// The logic that the prover speaks: integer terms and formulas in one shared graph.
//
// Equal terms are the same node, and a node is younger than its operands, so a formula is linear
// in the program that it describes and every walk is a loop. The constructors fold constants.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Meaning.h"

#include "llvm/ADT/DenseMap.h"

#include <array>
#include <deque>
#include <map>

namespace imp::verify {

enum class Op : uint8_t {
  Numeral,
  Symbol,
  Add,
  Mul,
  Quot, ///< In the node's DivMode. Says nothing where the divisor is zero.
  Rem,
  Wrap, ///< The 64-bit integer that equals its operand modulo 2^64.
  Ite,  ///< Of integers only.
  True,
  False,
  Leq,
  Eq, ///< Of two integers or two formulas.
  Not,
  And,
  Or,
  Forall, ///< A bound symbol and the body.
};

enum class Sort : uint8_t { Int, Bool, BoundInt };

class Terms;
struct Node;

class Term {
public:
  Term() = default;
  explicit Term(const Node *node) : node(node) {}
  explicit operator bool() const { return node != nullptr; }
  const Node *operator->() const { return node; }
  const Node *key() const { return node; }
  bool operator==(const Term &) const = default;

  inline bool is(Op op) const;
  inline Term operator[](size_t i) const;

private:
  const Node *node = nullptr;
};

struct Node {
  static constexpr uint32_t noSymbol = UINT32_MAX;

  Terms *store;
  Op op;
  DivMode divMode;
  bool isFormula;
  bool hasQuantifier;
  /// As a polynomial, at most 255. Division by a variable counts as a product.
  uint8_t degree;
  uint8_t arity;
  uint32_t id;
  /// The oldest bound symbol that is free here. Outer quantifiers have older symbols.
  uint32_t firstFree;
  std::array<Term, 3> operand;
  const Integer *value; ///< Of a Numeral.
  StringRef name;       ///< Of a Symbol; not unique.

  ArrayRef<Term> operands() const { return {operand.data(), arity}; }
  bool isClosed() const { return firstFree == noSymbol; }
};

bool Term::is(Op op) const { return node->op == op; }
Term Term::operator[](size_t i) const { return node->operand[i]; }

template <class Value>
struct TermMap : llvm::DenseMap<const Node *, Value> {
  using llvm::DenseMap<const Node *, Value>::DenseMap;
  /// DenseMap's own is explicit, which bars it from aggregates.
  TermMap() : llvm::DenseMap<const Node *, Value>(0) {}
};

class Terms {
public:
  Terms() = default;
  Terms(const Terms &) = delete;

  Term numeral(const Integer &value);
  Term truth(bool value) { return make(value ? Op::True : Op::False, {}); }
  /// A symbol unlike all others.
  Term symbol(StringRef name, Sort sort = Sort::Int);
  /// A node exactly as given; the functions below simplify first.
  Term make(Op op, ArrayRef<Term> operands, DivMode mode = DivMode::Euclid);

  Term all(ArrayRef<Term> formulas);
  Term any(ArrayRef<Term> formulas);

  Term byId(uint32_t id) const { return Term(&nodes[id]); }
  uint32_t size() const { return nodes.size(); }

private:
  Node &append(Op op);

  std::deque<Node> nodes;
  std::deque<std::string> names;
  std::map<Integer, Term> numerals;
  llvm::DenseMap<std::pair<uint64_t, uint64_t>, Term> known;
};

Term operator+(Term a, Term b);
Term operator*(Term a, Term b);
Term operator+(Term a, const Integer &b);
Term operator*(const Integer &a, Term b);
Term operator-(Term a);
Term operator-(Term a, Term b);
Term quot(Term a, Term b, DivMode mode);
Term rem(Term a, Term b, DivMode mode);
Term wrap(Term a);
Term ite(Term condition, Term a, Term b);

Term operator<=(Term a, Term b);
Term operator<(Term a, Term b);
Term operator>=(Term a, Term b);
Term operator>(Term a, Term b);
Term equal(Term a, Term b);
Term isZero(Term a);
Term isNatural(Term a);
Term fitsWord(Term a);
Term negation(Term a);
Term operator&&(Term a, Term b);
Term operator||(Term a, Term b);
Term implies(Term a, Term b);
Term forall(Term symbol, Term body);

/// A term of the same operator as `like`, over other operands.
Term rebuild(Term like, ArrayRef<Term> operands);

/// The arithmetic of Wrap.
Integer wrapped(const Integer &a);
/// 2^63.
Integer wordLimit();
/// Whether a product is small enough to work out: repeated squaring must not exhaust memory.
bool canMultiply(const Integer &a, const Integer &b);

} // namespace imp::verify
