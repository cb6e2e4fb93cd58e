// The binary operators, by kind, so that a switch over one kind names all that it can meet.
#pragma once

#include "llvm/Support/ErrorHandling.h"

#include <cstdint>
#include <string_view>

namespace imp {

enum class ArithmeticOp : uint8_t { Add, Sub, Mul, Div, Mod, Pow, Min, Max, Gcd };
enum class Comparison : uint8_t { Less, Leq, Eq, Neq, Geq, Greater };
enum class Connective : uint8_t { And, Or, Implies, Iff };

/// Whether the right operand must not be zero.
constexpr bool isDivision(ArithmeticOp op) {
  switch (op) {
  case ArithmeticOp::Add:
  case ArithmeticOp::Sub:
  case ArithmeticOp::Mul:
  case ArithmeticOp::Pow:
  case ArithmeticOp::Min:
  case ArithmeticOp::Max:
  case ArithmeticOp::Gcd:
    return false;
  case ArithmeticOp::Div:
  case ArithmeticOp::Mod:
    return true;
  }
  llvm_unreachable("unknown operator");
}

/// Whether `a op b` holds, where `order` has the sign of a - b.
constexpr bool holds(Comparison op, int order) {
  switch (op) {
  case Comparison::Less:
    return order < 0;
  case Comparison::Leq:
    return order <= 0;
  case Comparison::Eq:
    return order == 0;
  case Comparison::Neq:
    return order != 0;
  case Comparison::Geq:
    return order >= 0;
  case Comparison::Greater:
    return order > 0;
  }
  llvm_unreachable("unknown comparison");
}

/// The comparison that holds of (b, a) when `op` holds of (a, b).
constexpr Comparison mirrored(Comparison op) {
  using enum Comparison;
  return op == Less ? Greater : op == Greater ? Less : op == Leq ? Geq : op == Geq ? Leq : op;
}

/// The comparison that holds exactly when `op` does not.
constexpr Comparison negated(Comparison op) {
  switch (op) {
  case Comparison::Less:
    return Comparison::Geq;
  case Comparison::Leq:
    return Comparison::Greater;
  case Comparison::Eq:
    return Comparison::Neq;
  case Comparison::Neq:
    return Comparison::Eq;
  case Comparison::Geq:
    return Comparison::Less;
  case Comparison::Greater:
    return Comparison::Leq;
  }
  llvm_unreachable("unknown comparison");
}

} // namespace imp
