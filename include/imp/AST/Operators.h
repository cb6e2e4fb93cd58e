// The binary operators: one row each, read by the parser and the printer.
#pragma once

#include "llvm/Support/ErrorHandling.h"

#include <array>
#include <cstdint>
#include <string_view>

namespace imp {

// clang-format off
enum class Operator : uint8_t {
  Add, Sub, Mul, Div, Mod,
  Less, Leq, Eq, Neq, Geq, Greater,
  And, Or, Implies, Iff,
};
// clang-format on

/// Loosest first.
enum class Precedence : uint8_t { Iff, Implies, Or, And, Not, Compare, Sum, Product, Negate, Atom };

constexpr Precedence tighterThan(Precedence level) {
  return static_cast<Precedence>(static_cast<uint8_t>(level) + 1);
}

struct OperatorInfo {
  std::string_view rule; ///< The name of its big-step rule.
  std::string_view ascii;
  std::string_view unicode;
  Precedence precedence;
};

inline constexpr std::array<OperatorInfo, 15> operatorTable = {{
    {"Add", "+", "+", Precedence::Sum},
    {"Sub", "-", "−", Precedence::Sum},
    {"Mul", "*", "×", Precedence::Product},
    {"Div", "/", "/", Precedence::Product},
    {"Mod", "%", "%", Precedence::Product},
    {"Less", "<", "<", Precedence::Compare},
    {"Leq", "<=", "≤", Precedence::Compare},
    {"Eq", "=", "=", Precedence::Compare},
    {"Neq", "!=", "≠", Precedence::Compare},
    {"Geq", ">=", "≥", Precedence::Compare},
    {"Greater", ">", ">", Precedence::Compare},
    {"And", "and", "∧", Precedence::And},
    {"Or", "or", "∨", Precedence::Or},
    {"Implies", "->", "→", Precedence::Implies},
    {"Iff", "<->", "↔", Precedence::Iff},
}};
static_assert(operatorTable.size() == static_cast<size_t>(Operator::Iff) + 1);

constexpr const OperatorInfo &infoOf(Operator op) { return operatorTable[static_cast<size_t>(op)]; }

constexpr bool isDivision(Operator op) { return op == Operator::Div || op == Operator::Mod; }

/// The comparison that holds exactly when `op` does not.
constexpr Operator negated(Operator op) {
  switch (op) {
  case Operator::Less:
    return Operator::Geq;
  case Operator::Leq:
    return Operator::Greater;
  case Operator::Eq:
    return Operator::Neq;
  case Operator::Neq:
    return Operator::Eq;
  case Operator::Geq:
    return Operator::Less;
  default:
    return Operator::Leq;
  }
}

} // namespace imp
