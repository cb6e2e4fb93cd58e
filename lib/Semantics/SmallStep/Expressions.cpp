// Small steps of expressions: left to right, one lookup or one operator a step.
// It shares no arithmetic with the interpreter, so that each checks the other.
#include "imp/Semantics/SmallStep.h"
#include "imp/Support/Division.h"
#include "imp/Support/Int64.h"

namespace imp {
namespace {

bool groupsRight(const Expr &expr) {
  return !expr.links.empty() && expr.links.front().op == Connective::Implies;
}

bool leftDecides(BinaryOp op, const Integer &left) {
  return op == Connective::Or ? left != 0
                              : (op == Connective::And || op == Connective::Implies) && left == 0;
}

Integer truth(bool holds) { return holds ? 1 : 0; }

Integer applyExactly(ArithmeticOp op, const Integer &a, const Integer &b, DivMode mode) {
  switch (op) {
  case ArithmeticOp::Add:
    return a + b;
  case ArithmeticOp::Sub:
    return a - b;
  case ArithmeticOp::Mul:
    return a * b;
  case ArithmeticOp::Div:
    return quotient(a, b, mode);
  case ArithmeticOp::Mod:
    return a - quotient(a, b, mode) * b;
  }
  llvm_unreachable("unknown operator");
}

Integer applyExactly(Comparison op, const Integer &a, const Integer &b, DivMode) {
  return truth(holds(op, cmp(a, b)));
}

Integer applyExactly(Connective op, const Integer &a, const Integer &b, DivMode) {
  switch (op) {
  case Connective::And:
    return a & b;
  case Connective::Or:
    return a | b;
  case Connective::Implies:
    return truth(a <= b);
  case Connective::Iff:
    return truth(a == b);
  }
  llvm_unreachable("unknown connective");
}

/// Brings an exact result into the range that --int allows.
std::optional<Stop> confine(Integer &value, const Meaning &meaning, SourceRange range) {
  if (fitsInt64(value))
    return std::nullopt;
  switch (meaning.intMode) {
  case IntMode::Exact:
    return bitLength(value) > meaning.maxBits ? std::optional(Stop{StopKind::TooLarge, range})
                                              : std::nullopt;
  case IntMode::Checked:
    return Stop{StopKind::Overflow, range};
  case IntMode::Wrap:
    value = fromInt64(toInt64(value));
    return std::nullopt;
  }
  llvm_unreachable("unknown mode");
}

} // namespace

void ExpressionMachine::start(ExprId root, const Meaning &rules) {
  meaning = rules;
  focus(root);
}

Integer ExpressionMachine::takeValue() {
  Integer value = std::move(values.back());
  values.pop_back();
  return value;
}

/// The operand to reduce before the innermost frame itself can step, if there is one.
std::optional<ExprId> ExpressionMachine::nextOperand(const Frame &frame) const {
  const Expr &expr = *frame.expr;
  size_t known = values.size() - frame.base;
  if (!expr.hasFirst())
    return std::nullopt;
  if (known == 0)
    return expr.first;
  if (expr.links.empty())
    return std::nullopt;
  bool isComplete = groupsRight(expr) ? known + frame.reduced > expr.links.size() : known == 2;
  if (isComplete)
    return std::nullopt;
  const Link &link = expr.links[groupsRight(expr) ? known - 1 : frame.reduced];
  if (!meaning.strict && leftDecides(link.op, values.back()))
    return std::nullopt;
  return link.operand;
}

/// Moves to the next redex, beginning inside `inner` if that is given.
void ExpressionMachine::focus(std::optional<ExprId> inner) {
  while (inner || (!path.empty() && (inner = nextOperand(path.back())))) {
    const Expr &expr = program[*inner];
    inner.reset();
    if (expr.kind == ExprKind::Numeral)
      values.push_back(program.valueOf(expr));
    else if (expr.kind == ExprKind::True || expr.kind == ExprKind::False)
      values.push_back(truth(expr.kind == ExprKind::True));
    else
      path.push_back({&expr, values.size()});
  }
}

const Link &ExpressionMachine::currentLink(const Frame &frame) const {
  return frame.expr->links[groupsRight(*frame.expr) ? 0 : frame.reduced];
}

std::optional<Stop> ExpressionMachine::reduceLeaf(const Expr &expr) {
  if (expr.kind == ExprKind::Read) {
    std::variant<Integer, StopKind> input = console.read();
    if (const auto *kind = std::get_if<StopKind>(&input))
      return Stop{*kind, expr.range};
    values.push_back(std::get<Integer>(std::move(input)));
    if (meaning.intMode != IntMode::Exact && !fitsInt64(values.back()))
      return Stop{StopKind::BadInput, expr.range};
    return confine(values.back(), meaning, expr.range);
  }
  const std::optional<Integer> &value = state[indexOf(expr.variable)];
  if (!value && meaning.strict)
    return Stop{StopKind::UnsetVariable, expr.range, expr.variable};
  values.push_back(value.value_or(0));
  return std::nullopt;
}

std::optional<Stop> ExpressionMachine::reduceLink(Frame &frame, const Link &link) {
  const Expr &expr = *frame.expr;
  size_t known = values.size() - frame.base;
  if (groupsRight(expr) && known + frame.reduced <= expr.links.size()) {
    // false -> b  steps to  true, where b is all the rest of the chain.
    values.back() = 1;
    frame.reduced = expr.links.size() + 1 - known;
    return std::nullopt;
  }
  ++frame.reduced;
  // false and b  steps to  false,  and  true or b  to  true.
  if (known == 1)
    return std::nullopt;

  Integer right = takeValue();
  Integer &left = values.back();
  if (expr.kind == ExprKind::Arithmetic && isDivision(link.op.arithmetic()) && right == 0)
    return Stop{StopKind::DivisionByZero, link.opRange};
  if (link.op == ArithmeticOp::Mul && left != 0 && right != 0 &&
      bitLength(left) + bitLength(right) - 1 > meaning.maxBits)
    return Stop{StopKind::TooLarge, link.opRange};
  left = std::visit([&](auto op) { return applyExactly(op, left, right, meaning.divMode); },
                    link.op.value);
  return confine(left, meaning, link.opRange);
}

std::variant<Rule, Stop> ExpressionMachine::step() {
  Frame &frame = path.back();
  const Expr &expr = *frame.expr;
  Rule rule = Rule::Stuck;
  std::optional<Stop> stop;
  switch (expr.kind) {
  case ExprKind::Variable:
  case ExprKind::Read:
    rule = expr.kind == ExprKind::Read ? Rule::Read : Rule::Lookup;
    stop = reduceLeaf(expr);
    break;
  case ExprKind::Negate:
    rule = Rule::Neg;
    values.back() = -values.back();
    stop = confine(values.back(), meaning, expr.range);
    break;
  case ExprKind::Not:
    rule = Rule::Not;
    values.back() = truth(values.back() == 0);
    break;
  case ExprKind::Arithmetic:
  case ExprKind::Compare:
  case ExprKind::Logic:
    rule = ruleOf(currentLink(frame).op);
    stop = reduceLink(frame, currentLink(frame));
    break;
  case ExprKind::Numeral:
  case ExprKind::True:
  case ExprKind::False:
  case ExprKind::Old:
  case ExprKind::Forall:
  case ExprKind::Exists:
  case ExprKind::Invalid:
    llvm_unreachable("values and specifications take no steps");
  }
  if (stop)
    return *stop;
  if (frame.reduced == expr.links.size())
    path.pop_back();
  focus(std::nullopt);
  return rule;
}

} // namespace imp
