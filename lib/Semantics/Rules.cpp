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
  case ArithmeticOp::Pow: return Rule::Pow;
  case ArithmeticOp::Min: return Rule::Min;
  case ArithmeticOp::Max: return Rule::Max;
  case ArithmeticOp::Gcd: return Rule::Gcd;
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

Rule ruleOf(const Expr &expr) {
  using enum ExprKind;
  switch (expr.kind) {
  case Numeral:     return Rule::Const;
  case Variable:    return Rule::Lookup;
  case Read:        return Rule::Read;
  case Negate:      return Rule::Neg;
  case True:        return Rule::BTrue;
  case False:       return Rule::BFalse;
  case Not:         return Rule::Not;
  case Abs:         return Rule::Abs;
  case Factorial:   return Rule::Factorial;
  case Conditional: return Rule::Cond;
  case Element:     return Rule::Element;
  case Length:      return Rule::Length;
  case NewArray:    return Rule::New;
  case List:        return Rule::List;
  case Call:        return Rule::Call;
  case Choice:      return Rule::Choose;
  case Arithmetic: case Compare: case Logic:        return ruleOf(expr.links.front().op);
  case Old: case Forall: case Exists: case Invalid: return Rule::Stuck;
  }
  llvm_unreachable("unknown expression");
}

static Rule ruleFor(Jump::Kind kind) {
  switch (kind) {
  case Jump::Kind::Break:    return Rule::Break;
  case Jump::Kind::Continue: return Rule::Continue;
  case Jump::Kind::Halt:     return Rule::Halt;
  }
  llvm_unreachable("unknown jump");
}

Rule ruleOf(const Stmt &stmt) {
  auto isElement = [](const Binding &binding) { return binding.element.has_value(); };
  return std::visit(Overloaded{
      [](const Skip &)     { return Rule::Skip; },
      [](const Test &)     { return Rule::Test; },
      [](const Print &)    { return Rule::Print; },
      [](const Sequence &) { return Rule::Seq; },
      [](const If &)       { return Rule::If; },
      [](const While &)    { return Rule::While; },
      [](const Repeat &)   { return Rule::Repeat; },
      [](const For &)      { return Rule::For; },
      [](const Block &)    { return Rule::Block; },
      [](const Return &)   { return Rule::Return; },
      [](const Throw &)    { return Rule::Throw; },
      [](const Try &)      { return Rule::Try; },
      [](const Jump &jump) { return ruleFor(jump.kind); },
      [](const Invoke &invoke) { return invoke.targets.empty() ? Rule::Call : Rule::CallAssign; },
      [&](const Assign &assign) {
        return llvm::any_of(assign.bindings, isElement) ? Rule::Store : Rule::Assign;
      },
      [](const OneOf<Abort, Invalid> auto &) { return Rule::Stuck; },
  }, stmt.node);
}
// clang-format on

Rule ruleOf(BinaryOp op) {
  return std::visit([](auto each) { return ruleFor(each); }, op.value);
}

StringRef nameOf(Rule rule) {
  // clang-format off
  static constexpr std::array names = {
      "Add", "Sub", "Mul", "Div", "Mod", "Pow", "Min", "Max", "Gcd",
      "Less", "Leq", "Eq", "Neq", "Geq", "Greater", "And", "Or", "Implies", "Iff",
      "Const", "Lookup", "Read", "Neg", "BTrue", "BFalse", "Not",
      "Abs", "Factorial", "Cond-True", "Cond-False", "Element", "Length", "New", "List", "Choose",
      "Skip", "Assign", "Test", "Print", "Seq", "If-True", "If-False", "While-True", "While-False",
      "Store", "Choice-Left", "Choice-Right", "For", "Block", "Block-End", "Call", "Call-Assign",
      "Call-End", "Return", "Break", "Continue", "Halt", "Throw", "Try-Normal", "Try-Catch",
      "Seq-Abrupt", "While-Break", "While-Continue", "While-Abrupt", "Repeat", "Repeat-Break",
      "Propagate", "While", "If", "Cond", "Try", "Cycle", "Stuck"};
  // clang-format on
  static_assert(names.size() == static_cast<size_t>(Rule::Stuck) + 1);
  return names[static_cast<size_t>(rule)];
}

} // namespace imp
