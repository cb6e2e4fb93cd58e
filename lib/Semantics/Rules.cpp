#include "imp/Semantics/Rules.h"

namespace imp {

// clang-format off
static Rule ruleFor(ArithmeticOp op) {
  switch (op) {
  case ArithmeticOp::Add: return Rule::Add;
  case ArithmeticOp::Sub: return Rule::Sub;
  case ArithmeticOp::Mul: return Rule::Mul;
  case ArithmeticOp::Div: return Rule::Div;
  case ArithmeticOp::Mod: return Rule::Mod;
  }
  llvm_unreachable("unknown operator");
}
static Rule ruleFor(Comparison op) {
  switch (op) {
  case Comparison::Less:    return Rule::Less;
  case Comparison::Leq:     return Rule::Leq;
  case Comparison::Eq:      return Rule::Eq;
  case Comparison::Neq:     return Rule::Neq;
  case Comparison::Geq:     return Rule::Geq;
  case Comparison::Greater: return Rule::Greater;
  }
  llvm_unreachable("unknown operator");
}
static Rule ruleFor(Connective op) {
  switch (op) {
  case Connective::And:     return Rule::And;
  case Connective::Or:      return Rule::Or;
  case Connective::Implies: return Rule::Implies;
  case Connective::Iff:     return Rule::Iff;
  }
  llvm_unreachable("unknown operator");
}
// clang-format on

Rule ruleOf(BinaryOp op) {
  return std::visit([](auto each) { return ruleFor(each); }, op.value);
}

StringRef nameOf(Rule rule) {
  // clang-format off
  static constexpr std::array names = {
      "Add", "Sub", "Mul", "Div", "Mod", "Less", "Leq", "Eq", "Neq", "Geq", "Greater", "And", "Or",
      "Implies", "Iff", "Const", "Lookup", "Read", "Neg", "BTrue", "BFalse", "Not",
      "Skip", "Assign", "Test", "Print", "Seq", "If-True", "If-False", "While-True", "While-False",
      "While", "If", "Cycle", "Stuck"};
  // clang-format on
  static_assert(names.size() == static_cast<size_t>(Rule::Stuck) + 1);
  return names[static_cast<size_t>(rule)];
}

} // namespace imp
