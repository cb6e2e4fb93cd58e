// The binary operators as the surface tree holds them, and how they are written.
#pragma once

#include "imp/Support/Operators.h"

#include <array>
#include <variant>

namespace imp {

/// An operator of any kind. The ExprKind of its chain says which.
struct BinaryOp {
  constexpr BinaryOp(ArithmeticOp op = {}) : value(op) {}
  constexpr BinaryOp(Comparison op) : value(op) {}
  constexpr BinaryOp(Connective op) : value(op) {}
  auto operator<=>(const BinaryOp &) const = default;

  ArithmeticOp arithmetic() const { return std::get<ArithmeticOp>(value); }
  Comparison comparison() const { return std::get<Comparison>(value); }
  Connective connective() const { return std::get<Connective>(value); }

  std::variant<ArithmeticOp, Comparison, Connective> value;
};

/// Those of the core language.
inline constexpr auto allOperators = std::to_array<BinaryOp>(
    {ArithmeticOp::Add, ArithmeticOp::Sub, ArithmeticOp::Mul, ArithmeticOp::Div, ArithmeticOp::Mod,
     Comparison::Less, Comparison::Leq, Comparison::Eq, Comparison::Neq, Comparison::Geq,
     Comparison::Greater, Connective::And, Connective::Or, Connective::Implies, Connective::Iff});

/// Loosest first.
enum class Precedence : uint8_t {
  Iff,
  Implies,
  Or,
  And,
  Not,
  Compare,
  Sum,
  Product,
  Negate,
  Power,
  Atom
};

constexpr Precedence tighterThan(Precedence level) {
  return static_cast<Precedence>(static_cast<uint8_t>(level) + 1);
}

struct OperatorInfo {
  std::string_view ascii;
  std::string_view unicode;
  Precedence precedence;
};

// clang-format off
constexpr OperatorInfo infoOf(ArithmeticOp op) {
  switch (op) {
  case ArithmeticOp::Add: return {"+", "+", Precedence::Sum};
  case ArithmeticOp::Sub: return {"-", "−", Precedence::Sum};
  case ArithmeticOp::Mul: return {"*", "×", Precedence::Product};
  case ArithmeticOp::Div: return {"/", "/", Precedence::Product};
  case ArithmeticOp::Mod: return {"%", "%", Precedence::Product};
  case ArithmeticOp::Pow: return {"^", "^", Precedence::Power};
  // These are written as calls.
  case ArithmeticOp::Min: return {"min", "min", Precedence::Atom};
  case ArithmeticOp::Max: return {"max", "max", Precedence::Atom};
  case ArithmeticOp::Gcd: return {"gcd", "gcd", Precedence::Atom};
  }
  llvm_unreachable("unknown operator");
}
constexpr OperatorInfo infoOf(Comparison op) {
  switch (op) {
  case Comparison::Less:    return {"<", "<", Precedence::Compare};
  case Comparison::Leq:     return {"<=", "≤", Precedence::Compare};
  case Comparison::Eq:      return {"=", "=", Precedence::Compare};
  case Comparison::Neq:     return {"!=", "≠", Precedence::Compare};
  case Comparison::Geq:     return {">=", "≥", Precedence::Compare};
  case Comparison::Greater: return {">", ">", Precedence::Compare};
  }
  llvm_unreachable("unknown operator");
}
constexpr OperatorInfo infoOf(Connective op) {
  switch (op) {
  case Connective::And:     return {"and", "∧", Precedence::And};
  case Connective::Or:      return {"or", "∨", Precedence::Or};
  case Connective::Implies: return {"->", "→", Precedence::Implies};
  case Connective::Iff:     return {"<->", "↔", Precedence::Iff};
  }
  llvm_unreachable("unknown operator");
}
// clang-format on

constexpr OperatorInfo infoOf(BinaryOp op) {
  return std::visit([](auto each) { return infoOf(each); }, op.value);
}

} // namespace imp
