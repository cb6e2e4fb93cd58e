// The logic that the prover speaks: integers, arrays and formulas in one shared graph.
//
// Equal terms are the same node, and a node is younger than its operands, so a formula is linear
// in the program that it describes and every walk is a loop. The constructors fold constants.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Ids.h"
#include "imp/Support/Meaning.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/Allocator.h"

#include <array>
#include <deque>
#include <map>
#include <memory>

namespace imp::verify {

enum class Op : uint8_t {
  Numeral,
  Symbol,
  Add,
  Mul,
  Quot, ///< In the node's DivMode. Says nothing where the divisor is zero.
  Rem,
  Wrap, ///< The 64-bit integer that equals its operand modulo 2^64.
  Ite,  ///< Of integers or arrays.
  /// An array is a map from Z, and has no length. Its elements may be arrays in turn.
  Filled, ///< The array that has its operand everywhere.
  Store,  ///< An array, an index and the new element there.
  Select,
  Apply, ///< Of the node's function.
  True,
  False,
  Leq,
  Eq, ///< Of two terms of one sort.
  Not,
  And,
  Or,
  Forall, ///< A bound symbol and the body.
};

enum class Sort : uint8_t { Int, Bool, BoundInt };

class Terms;
struct Function;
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
  inline bool isInteger() const;
  /// Whether it is `<=`, or `=` of integers.
  inline bool comparesIntegers() const;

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
  bool hasArray;
  bool hasApply;
  /// The dimensions of an array; 0 for anything else.
  uint8_t rank;
  /// An array, or an element, in which 0 stands for false and all else for true.
  bool holdsTruth;
  /// As a polynomial, at most 255. Division by a variable counts as a product.
  uint8_t degree;
  uint32_t arity;
  uint32_t id;
  /// The oldest bound symbol that is free here. Outer quantifiers have older symbols.
  uint32_t firstFree;
  const Term *operand;
  const Function *function;
  const Integer *value; ///< Of a Numeral.
  StringRef name;       ///< Of a Symbol; not unique.

  ArrayRef<Term> operands() const { return {operand, arity}; }
  bool isClosed() const { return firstFree == noSymbol; }
  /// It has no array and no function.
  bool isArithmetic() const { return !hasArray && !hasApply; }
};

bool Term::is(Op op) const { return node->op == op; }
Term Term::operator[](size_t i) const { return node->operand[i]; }

bool Term::isInteger() const { return !node->isFormula && node->rank == 0; }
bool Term::comparesIntegers() const {
  return is(Op::Leq) || (is(Op::Eq) && node->operand[0].isInteger());
}

template <class Value>
struct TermMap : llvm::DenseMap<const Node *, Value> {
  using llvm::DenseMap<const Node *, Value>::DenseMap;
  /// DenseMap's own is explicit, which bars it from aggregates.
  TermMap() : llvm::DenseMap<const Node *, Value>(0) {}
};

class Terms {
public:
  Terms();
  Terms(const Terms &) = delete;
  ~Terms();

  Term numeral(const Integer &value);
  Term truth(bool value) { return make(value ? Op::True : Op::False, {}); }
  /// A symbol unlike all others.
  Term symbol(StringRef name, Sort sort = Sort::Int);
  /// The same, for what a variable of this shape holds. A lone truth value is a formula.
  Term symbol(StringRef name, Shape shape);
  /// The same, of the sort of `like`. A quantifier may bind it if `isBound`.
  Term symbolLike(Term like, StringRef name, bool isBound = false);
  /// 0, false, or an array of those.
  Term zero(Shape shape);
  /// A function unlike all others, whose values have the sort of `result`.
  Function &addFunction(StringRef name, Term result);
  /// The one function of this name that is made by this call.
  Function &sharedFunction(StringRef name, Term result);
  /// A node exactly as given; the functions below simplify first.
  Term make(Op op, ArrayRef<Term> operands, DivMode mode = DivMode::Euclid,
            const Function *function = nullptr);
  Term all(ArrayRef<Term> formulas);
  Term any(ArrayRef<Term> formulas);

  Term byId(uint32_t id) const { return Term(&nodes[id]); }
  uint32_t size() const { return nodes.size(); }

private:
  Node &append(Op op);

  std::deque<Node> nodes;
  std::deque<std::string> names;
  std::map<Integer, Term> numerals;
  std::vector<std::unique_ptr<Function>> functions;
  std::map<std::string, Function *, std::less<>> shared;
  /// By the operator, the function and the operands.
  llvm::DenseMap<ArrayRef<uint32_t>, Term> known;
  llvm::BumpPtrAllocator lists;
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
Term minimum(Term a, Term b);
Term maximum(Term a, Term b);
Term absolute(Term a);

Term select(Term array, Term index);
Term select(Term array, ArrayRef<Term> indices);
Term store(Term array, ArrayRef<Term> indices, Term element);

/// 1 or 0 for a formula; anything else as it is.
Term asInteger(Term a);
/// That an integer is not 0; a formula as it is.
Term asFormula(Term a);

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
