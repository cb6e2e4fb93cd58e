// The names of the inference rules, big-step and small-step.
#pragma once

#include "imp/AST/Operators.h"
#include "imp/Support/Basics.h"

namespace imp {

// clang-format off
enum class Rule : uint8_t {
  // The binary operators come first, in their own order.
  Add, Sub, Mul, Div, Mod, Less, Leq, Eq, Neq, Geq, Greater, And, Or, Implies, Iff,
  Const, Lookup, Read, Neg, BTrue, BFalse, Not,
  Skip, Assign, Test, Print, Seq, IfTrue, IfFalse, WhileTrue, WhileFalse,
  While, ///< The small step that unfolds a loop, and a loop whose guard has no value.
  If,    ///< A conditional whose guard has no value.
  Cycle, ///< A judgement that is among those which rest on it.
  Stuck, ///< No rule applies.
};
// clang-format on

constexpr Rule ruleOf(Operator op) { return static_cast<Rule>(op); }
static_assert(ruleOf(Operator::Iff) == Rule::Iff);

constexpr bool isExpressionRule(Rule rule) { return rule < Rule::Skip; }

StringRef nameOf(Rule rule);

} // namespace imp
