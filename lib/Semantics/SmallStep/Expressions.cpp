// Small steps of expressions: left to right, one lookup or one operator a step.
#include "Operands.h"
#include "Operators.h"

#include "imp/Semantics/SmallStep.h"
#include "imp/Support/Int64.h"

namespace imp {
namespace {

using small_step::confine;

bool groupsRight(const Expr &expr) {
  return !expr.links.empty() && expr.links.front().op == Connective::Implies;
}

bool leftDecides(BinaryOp op, const Value &left) {
  if (op != Connective::Or && op != Connective::And && op != Connective::Implies)
    return false;
  return (std::get<Integer>(left) != 0) == (op == Connective::Or);
}

Integer truth(bool holds) { return holds ? 1 : 0; }

std::variant<Value, Stop> resultAt(SourceRange range, small_step::Number number) {
  if (const auto *kind = std::get_if<StopKind>(&number))
    return Stop{*kind, range};
  return std::get<Integer>(std::move(number));
}

} // namespace

ArrayRef<ExprId> ExpressionMachine::Frame::operands() const {
  if (expr->hasFirst())
    return expr->first;
  if (expr->kind == ExprKind::Call)
    return arguments;
  return expr->kind == ExprKind::Conditional ? expr->operands.take_front() : expr->operands;
}

Value ExpressionMachine::takeValue() {
  Value value = std::move(values.back());
  values.pop_back();
  return value;
}

const Expr *ExpressionMachine::callAtRedex() const {
  return path.back().expr->kind == ExprKind::Call ? path.back().expr : nullptr;
}

std::vector<Integer> ExpressionMachine::operandNumbers() const {
  std::vector<Integer> numbers;
  for (const Value &value : operandValues())
    numbers.push_back(std::get<Integer>(value));
  return numbers;
}

/// The operand to reduce before the innermost frame itself can step, if there is one.
std::optional<ExprId> ExpressionMachine::nextOperand(const Frame &frame) const {
  const Expr &expr = *frame.expr;
  size_t known = values.size() - frame.base;
  if (known < frame.operands().size())
    return frame.operands()[known];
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
  while (inner || !path.empty()) {
    if (!inner)
      inner = nextOperand(path.back());
    if (!inner && path.back().expr->kind != ExprKind::List)
      return;
    if (!inner) {
      // A list of values is a value.
      Array list = makeList(operandValues());
      values.resize(path.back().base);
      values.emplace_back(std::move(list));
      path.pop_back();
      continue;
    }
    const Expr &expr = program[*std::exchange(inner, std::nullopt)];
    if (expr.kind == ExprKind::Numeral)
      values.emplace_back(meaning.naturals && program.valueOf(expr) < 0 ? Integer()
                                                                        : program.valueOf(expr));
    else if (expr.kind == ExprKind::True || expr.kind == ExprKind::False)
      values.emplace_back(truth(expr.kind == ExprKind::True));
    else if (expr.kind == ExprKind::Call)
      path.push_back(
          {.expr = &expr, .base = values.size(), .arguments = operandsOf(program, expr)});
    else
      path.push_back({&expr, values.size()});
  }
}

void ExpressionMachine::replaceRedex(Value value) {
  values.resize(path.back().base);
  values.push_back(std::move(value));
  path.pop_back();
  focus(std::nullopt);
}

/// <a[n], σ> → <σ(a)(n), σ>    <len(a), σ> → <|σ(a)|, σ>
std::variant<Value, Stop> ExpressionMachine::reduceAccess(const Expr &expr) const {
  const Array &array = store.array(expr.variable);
  std::variant<Integer, Stop> position = locate(program, expr, array, operandNumbers());
  if (const auto *stop = std::get_if<Stop>(&position))
    return *stop;
  if (expr.kind == ExprKind::Length)
    return fromInt64(lengthOf(array, expr.operands.size()));
  return entryAt(array, std::get<Integer>(position));
}

/// The value of a redex that is no chain, conditional or call.
std::variant<Value, Stop> ExpressionMachine::reduce(const Expr &expr) {
  auto operand = [&]() -> const Integer & { return std::get<Integer>(values.back()); };
  switch (expr.kind) {
  case ExprKind::Variable:
    if (meaning.strict && !expr.shape.isArray() && !store.scalar(expr.variable))
      return Stop{StopKind::UnsetVariable, expr.range, expr.variable};
    return store.valueOf(expr.variable);
  case ExprKind::Read: {
    small_step::Number input = console.read();
    const auto *value = std::get_if<Integer>(&input);
    if (!value)
      return resultAt(expr.range, input);
    if (meaning.intMode == IntMode::Exact ? meaning.naturals && *value < 0 : !fitsInt64(*value))
      return Stop{StopKind::BadInput, expr.range};
    return resultAt(expr.range, confine(*value, meaning));
  }
  case ExprKind::Choice:
    return resultAt(expr.range,
                    confine(choose(store.configuration.choices, expr.shape, meaning), meaning));
  case ExprKind::Negate:
    return resultAt(expr.range, confine(-operand(), meaning));
  case ExprKind::Abs:
    return resultAt(expr.range, confine(abs(operand()), meaning));
  case ExprKind::Factorial:
    return resultAt(expr.range, small_step::factorial(operand(), meaning));
  case ExprKind::Not:
    return truth(operand() == 0);
  case ExprKind::Element:
  case ExprKind::Length:
    return reduceAccess(expr);
  case ExprKind::NewArray:
    return std::visit([](auto made) -> std::variant<Value, Stop> { return made; },
                      makeArray(expr, operandNumbers()));
  case ExprKind::Arithmetic:
  case ExprKind::Compare:
  case ExprKind::Logic:
  case ExprKind::Conditional:
  case ExprKind::Call:
  case ExprKind::Numeral:
  case ExprKind::True:
  case ExprKind::False:
  case ExprKind::List:
  case ExprKind::Old:
  case ExprKind::Forall:
  case ExprKind::Exists:
  case ExprKind::Invalid:
    break;
  }
  llvm_unreachable("it takes no such step");
}

std::optional<Stop> ExpressionMachine::reduceLink(Frame &frame, const Link &link) {
  const Expr &expr = *frame.expr;
  size_t known = values.size() - frame.base;
  if (groupsRight(expr) && known + frame.reduced <= expr.links.size()) {
    // false -> b  steps to  true, where b is all the rest of the chain.
    values.back() = truth(true);
    frame.reduced = expr.links.size() + 1 - known;
    return std::nullopt;
  }
  ++frame.reduced;
  // false and b  steps to  false,  and  true or b  to  true.
  if (known == 1)
    return std::nullopt;

  Value right = takeValue();
  Value &left = values.back();
  if (const auto *array = std::get_if<Array>(&left)) {
    left = truth(areEqual(*array, std::get<Array>(right)) != (link.op == Comparison::Neq));
    return std::nullopt;
  }
  small_step::Number result =
      small_step::apply(link.op, std::get<Integer>(left), std::get<Integer>(right), meaning);
  if (const auto *kind = std::get_if<StopKind>(&result))
    return Stop{*kind, link.opRange};
  left = std::get<Integer>(std::move(result));
  return std::nullopt;
}

std::variant<Rule, Stop> ExpressionMachine::step() {
  Frame &frame = path.back();
  const Expr &expr = *frame.expr;
  if (!expr.links.empty()) {
    const Link &link = expr.links[groupsRight(expr) ? 0 : frame.reduced];
    if (std::optional<Stop> stop = reduceLink(frame, link))
      return *stop;
    if (frame.reduced == expr.links.size())
      path.pop_back();
    focus(std::nullopt);
    return ruleOf(link.op);
  }
  if (expr.kind == ExprKind::Conditional) {
    // if true then a1 else a2  steps to  a1,  and with false to  a2.
    bool holds = std::get<Integer>(takeValue()) != 0;
    path.pop_back();
    focus(expr.operands[holds ? 1 : 2]);
    return holds ? Rule::CondTrue : Rule::CondFalse;
  }
  std::variant<Value, Stop> result = reduce(expr);
  if (const auto *stop = std::get_if<Stop>(&result))
    return *stop;
  replaceRedex(std::get<Value>(std::move(result)));
  return ruleOf(expr);
}

} // namespace imp
