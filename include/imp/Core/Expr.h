// Core's expressions and conditions.
//
// An integer expression is a list of nodes in postfix order, which is the order of evaluation.
// So a pass loops over it, however long it is. A condition is in negation normal form.
#pragma once

#include "imp/Source/SourceFile.h"
#include "imp/Support/Ids.h"
#include "imp/Support/Meaning.h"
#include "imp/Support/Operators.h"

#include "llvm/ADT/SmallVector.h"

#include <memory>

namespace imp::core {

struct Node {
  enum class Kind : uint8_t {
    Word,     ///< The numeral `word`.
    Large,    ///< The numeral `large`, which does not fit a word.
    Variable, ///< `variable`
    Read,     ///< The next integer of standard input.
    Negate,   ///< Of operand().
    Abs,
    Factorial, ///< A negative operand stops the run.
    Binary,    ///< left() `op` right(). A zero divisor or a negative exponent stops the run.
    Element,   ///< Of the array `variable`, at its operands.
    Length,    ///< Of dimension `word` of that array. Its operands are indices, which it checks.
  };

  Kind kind;
  ArithmeticOp op{};
  /// The run stops if the variable has no value.
  bool checksSet = false;
  uint8_t indexCount = 0;
  /// A bit for each index that is known to be in range. Any other is checked, after all of them
  /// have been evaluated.
  uint8_t safeIndices = 0;
  /// The number of nodes in its subexpression, which ends with it.
  uint32_t size = 1;
  VarId variable{};
  /// Where an error is reported.
  SourceRange place;
  int64_t word = 0;
  std::shared_ptr<const Integer> large;

  // These look at the nodes before it, so it must lie in its expression.
  const Node &operand() const { return this[-1]; }
  const Node &right() const { return this[-1]; }
  const Node &left() const { return *(&right() - right().size); }

  /// From the left.
  llvm::SmallVector<const Node *, 4> operands() const;

  unsigned arity() const;
  /// Whether `variable` is one that it reads.
  bool hasVariable() const;
  bool checksIndex(unsigned index) const {
    return index < indexCount && !(safeIndices >> index & 1);
  }
  bool is(ArithmeticOp wanted) const { return kind == Kind::Binary && op == wanted; }
  bool divides() const { return kind == Kind::Binary && isDivision(op); }
  bool reads(VarId wanted) const { return kind == Kind::Variable && variable == wanted; }
  /// Of a Word or a Large.
  Integer numeral() const { return large ? *large : Integer(word); }
};

struct Expr {
  std::vector<Node> nodes;
  /// What each operator does with a result beyond 64 bits. Unless it is Exact, the expression
  /// reads only variables of the type Word.
  IntMode intMode = IntMode::Exact;
  DivMode divMode = DivMode::Trunc;

  const Node &root() const { return nodes.back(); }
  bool isExact() const { return intMode == IntMode::Exact; }
  /// Appends a node, whose operands are the subexpressions at the end.
  void push(Node node);
  /// The subexpression that ends with one of its nodes.
  Expr part(const Node &node) const {
    return {{&node + 1 - node.size, &node + 1}, intMode, divMode};
  }
  /// A copy with `value` in place of each read of `variable`.
  Expr with(VarId variable, const Expr &value) const;
};

struct Condition {
  enum class Kind : uint8_t {
    Constant, ///< `truth`
    Compare,  ///< `left` `op` `right`
    And,      ///< Of two or more `parts`.
    Or,
    Iff,    ///< Likewise, grouped to the left.
    Forall, ///< `variable`, and the one part.
    Exists,
  };

  Kind kind = Kind::Constant;
  bool truth = true;
  /// Every part is evaluated, even where an earlier one decides. An Iff always is.
  bool isEager = false;
  /// An And or Or that De Morgan's law made from the other. The prover quotes it as written.
  bool isNegated = false;
  Comparison op{};
  VarId variable{};
  Expr left;
  Expr right;
  std::vector<Condition> parts;

  bool isConstant(bool wanted) const { return kind == Kind::Constant && truth == wanted; }
};

/// Holds exactly when `condition` does not, and evaluates the same operands.
Condition negation(Condition condition);

bool hasQuantifier(const Condition &condition);

/// Whether the subexpressions that end with these nodes are written alike.
bool isSame(const Node &a, const Node &b);

Node numeralNode(const Integer &value, SourceRange place);

/// Makes expressions over Z for a pass. Every node gets the same place.
struct ExprFactory {
  DivMode divMode;
  SourceRange place;

  Expr number(const Integer &value) const;
  Expr variable(VarId variable) const;
  Expr negate(Expr operand) const;
  Expr binary(Expr left, ArithmeticOp op, const Expr &right) const;
};

Condition compare(Expr left, Comparison op, Expr right);
/// Both leave out neutral parts, and take any number.
Condition allOf(std::vector<Condition> parts);
Condition anyOf(std::vector<Condition> parts);

/// Calls `visit` on each side of each comparison, in the order of evaluation.
template <class ConditionType, class Visit>
void forEachExpr(ConditionType &condition, Visit &&visit) {
  if (condition.kind == Condition::Kind::Compare) {
    visit(condition.left);
    visit(condition.right);
  }
  for (auto &part : condition.parts)
    forEachExpr(part, visit);
}

} // namespace imp::core
