// The names of the inference rules, big-step and small-step.
#pragma once

#include "imp/AST/AST.h"

namespace imp {

// clang-format off
enum class Rule : uint8_t {
  Add, Sub, Mul, Div, Mod, Pow, Min, Max, Gcd,
  Less, Leq, Eq, Neq, Geq, Greater, And, Or, Implies, Iff,
  Const, Lookup, Read, Neg, BTrue, BFalse, Not,
  Abs, Factorial, CondTrue, CondFalse, Element, Length, New, List, Choose,
  Skip, Assign, Test, Print, Seq, IfTrue, IfFalse, WhileTrue, WhileFalse,
  Store, ChoiceLeft, ChoiceRight, For, Block, BlockEnd, Call, CallAssign, CallEnd,
  Return, Break, Continue, Halt, Throw, TryNormal, TryCatch,
  SeqAbrupt, WhileBreak, WhileContinue, WhileAbrupt, Repeat, RepeatBreak,
  Propagate, ///< A premise has ended abruptly, and no other rule says what follows.
  While,     ///< The small step that unfolds a loop, and a loop whose guard has no value.
  If, Cond, Try, ///< Their first premise is not concluded.
  Cycle, ///< A judgement that is among those which rest on it.
  Stuck, ///< No rule applies.
};
// clang-format on

Rule ruleOf(BinaryOp op);
/// Where a construct has several rules, these give the name that stands for all.
Rule ruleOf(const Expr &expr);
Rule ruleOf(const Stmt &stmt);

StringRef nameOf(Rule rule);

} // namespace imp
