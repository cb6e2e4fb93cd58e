// What is known of each node of an expression that is computed on machine words.
#pragma once

#include "imp/Analysis/Interval.h"
#include "imp/Core/Program.h"

#include <optional>

namespace imp::analysis {

using core::Node;

struct NodeFacts {
  const Node *node;
  Interval range;           ///< Of its value, once any check has passed.
  bool mayOverflow = false; ///< Its true value may be beyond the limit; an element may be large.
  /// Part of a dividend that is computed again in 128 bits if it overflows.
  bool isWide = false;
  /// For a division with such a dividend: the true range of that.
  std::optional<Interval> wideDividend;

  // Chosen from the ranges, by Transforms/WordVersions/Strategies.cpp.
  /// Its divisor is a variable whose reciprocal is at hand.
  bool hasReciprocal = false;
  /// A remainder whose dividend is expected to be less than twice its divisor.
  bool isNearlyReduced = false;

  const Node *operator->() const { return node; }
  // The facts lie in the same order as the nodes.
  const NodeFacts &operand() const { return this[-1]; }
  const NodeFacts &right() const { return this[-1]; }
  const NodeFacts &left() const { return *(&right() - node->right().size); }

  const NodeFacts &of(const Node *other) const { return this[other - node]; }

  /// Whether it tests an operand: a divisor, an exponent, an index or the like.
  bool mayFail() const;
  /// Whether this division takes the processor's divide instruction.
  bool usesDivider() const {
    return node->divides() && !hasReciprocal && !right().range.isConstant();
  }
};

struct ExprFacts {
  /// Knows nothing yet. The expression must outlive it.
  explicit ExprFacts(const core::Expr &expr, Interval limit = Interval::words());

  const NodeFacts &root() const { return nodes.back(); }
  bool wraps() const { return expr->intMode == IntMode::Wrap && isOnWords(); }
  bool isOnWords() const { return limit == Interval::words(); }
  /// Whether word code tests anything at this node.
  bool hasCheck(const NodeFacts &node) const {
    return (node.mayOverflow && !wraps()) || node.mayFail();
  }

  const core::Expr *expr;
  /// The values that the code can hold. Vector lanes hold fewer than a word does.
  Interval limit;
  std::vector<NodeFacts> nodes;
};

/// The facts where all that is known is that each variable lies in `variables`.
ExprFacts analyseAlone(const core::Expr &expr, Interval variables,
                       Interval limit = Interval::words());

/// The values of a variable on the word path, or the elements of an array.
Interval rangeOf(const core::Variable &variable);

/// Whether machine words can serve: there is no large numeral and no `read`.
bool suitsWords(const core::Expr &expr);
/// Whether it has only scalars, numerals that they can hold, and the operators of one instruction.
bool suitsDoubleWords(const core::Expr &expr);

} // namespace imp::analysis
