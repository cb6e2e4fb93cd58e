// The names of the inference rules, big-step and small-step.
#pragma once

#include "imp/AST/Operators.h"
#include "imp/Support/Basics.h"

namespace imp {

// clang-format off
enum class Rule : uint8_t {
  Add, Sub, Mul, Div, Mod, Less, Leq, Eq, Neq, Geq, Greater, And, Or, Implies, Iff,
  Const, Lookup, Read, Neg, BTrue, BFalse, Not,
  Skip, Assign, Test, Print, Seq, IfTrue, IfFalse, WhileTrue, WhileFalse,
  While, ///< The small step that unfolds a loop, and a loop whose guard has no value.
  If,    ///< A conditional whose guard has no value.
  Cycle, ///< A judgement that is among those which rest on it.
  Stuck, ///< No rule applies.
};
// clang-format on

Rule ruleOf(BinaryOp op);
StringRef nameOf(Rule rule);

} // namespace imp
