// Expressions as code generation takes them: arithmetic as a flat list in the order of
// evaluation, and formulas with `not` and `->` worked in.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Analysis/Interval.h"

namespace imp::native {

struct Term {
  enum class Kind : uint8_t { Word, Large, Variable, Read, Negate, Binary };

  Kind kind;
  Operator op{};
  /// Earlier terms of the same list. Negate has `left` alone.
  uint32_t left = 0;
  uint32_t right = 0;
  VarId variable{};
  uint32_t local = 0; ///< The variable's index in a WordPlan.
  int64_t word = 0;
  const Integer *large = nullptr;
  SourceRange place;

  // What range analysis found.
  Interval range;           ///< Of its value, once any check has passed.
  bool mayOverflow = false; ///< Its true value may not fit a word.
  /// Part of a dividend that is worked out again in 128 bits if it overflows.
  bool isWide = false;
  /// For a division with such a dividend: the true range of that.
  std::optional<Interval> wideDividend;
  /// Its divisor is a variable whose reciprocal is at hand.
  bool hasReciprocal = false;
  /// A remainder whose dividend is expected to be less than twice its divisor.
  bool isNearlyReduced = false;

  bool is(Operator wanted) const { return kind == Kind::Binary && op == wanted; }
  bool divides() const { return kind == Kind::Binary && isDivision(op); }
  bool reads(uint32_t wanted) const { return kind == Kind::Variable && local == wanted; }
};

/// The last one is the result.
using Terms = std::vector<Term>;

struct Condition {
  enum class Kind : uint8_t { Constant, Compare, All, Any, Same };

  Kind kind = Kind::Constant;
  bool truth = true;
  Operator op{};
  Terms left;
  Terms right;
  std::vector<Condition> parts;
  /// Every part is evaluated, even where an earlier one decides.
  bool isEager = false;
};

/// The meaning of a statement's own expressions.
Meaning meaningOf(const Stmt &stmt, Meaning program);

/// Operators on numerals are worked out where the result is a word.
Terms flatten(const Program &program, ExprId expr, const Meaning &meaning);
Condition normalise(const Program &program, ExprId formula, const Meaning &meaning);

/// Holds exactly when `condition` does not, and evaluates the same operands.
Condition opposite(Condition condition);

/// Whether machine words can serve: there is no large numeral and no `read`.
bool suitsWords(const Terms &terms);

/// Calls `visit` on each side of each comparison.
template <class ConditionType, class Visit>
void forEachTerms(ConditionType &condition, Visit visit) {
  if (condition.kind == Condition::Kind::Compare) {
    visit(condition.left);
    visit(condition.right);
  }
  for (auto &part : condition.parts)
    forEachTerms(part, visit);
}

} // namespace imp::native
