#include "imp/Core/Expr.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::core {

unsigned Node::arity() const {
  switch (kind) {
  case Kind::Word:
  case Kind::Large:
  case Kind::Variable:
  case Kind::Read:
    return 0;
  case Kind::Negate:
  case Kind::Abs:
  case Kind::Factorial:
    return 1;
  case Kind::Element:
  case Kind::Length:
    return indexCount;
  case Kind::Binary:
    return 2;
  }
  llvm_unreachable("unknown node");
}

bool Node::hasVariable() const {
  switch (kind) {
  case Kind::Variable:
  case Kind::Element:
  case Kind::Length:
    return true;
  case Kind::Word:
  case Kind::Large:
  case Kind::Read:
  case Kind::Negate:
  case Kind::Abs:
  case Kind::Factorial:
  case Kind::Binary:
    return false;
  }
  llvm_unreachable("unknown node");
}

llvm::SmallVector<const Node *, 4> Node::operands() const {
  llvm::SmallVector<const Node *, 4> all(arity());
  const Node *next = this;
  for (const Node *&operand : llvm::reverse(all)) {
    operand = next - 1;
    next = operand + 1 - operand->size;
  }
  return all;
}

void Expr::push(Node node) {
  node.size = 1;
  for (unsigned i = node.arity(); i > 0; --i)
    node.size += nodes[nodes.size() - node.size].size;
  nodes.push_back(std::move(node));
}

Expr Expr::with(VarId variable, const Expr &value) const {
  Expr result{{}, intMode, divMode};
  for (const Node &node : nodes)
    if (node.reads(variable))
      llvm::append_range(result.nodes, value.nodes);
    else
      result.push(node);
  return result;
}

static void negate(Condition &condition) {
  using enum Condition::Kind;
  switch (condition.kind) {
  case Constant:
    condition.truth = !condition.truth;
    return;
  case Compare:
    condition.op = negated(condition.op);
    return;
  case Iff:
    // Negating one operand negates the chain.
    return negate(condition.parts[0]);
  case And:
  case Or:
    condition.kind = condition.kind == And ? Or : And;
    condition.isNegated = !condition.isNegated;
    break;
  case Forall:
  case Exists:
    condition.kind = condition.kind == Forall ? Exists : Forall;
    break;
  }
  llvm::for_each(condition.parts, negate);
}

Condition negation(Condition condition) {
  negate(condition);
  return condition;
}

bool hasQuantifier(const Condition &condition) {
  return condition.kind == Condition::Kind::Forall || condition.kind == Condition::Kind::Exists ||
         llvm::any_of(condition.parts, hasQuantifier);
}

bool isSame(const Node &a, const Node &b) {
  return std::equal(&a + 1 - a.size, &a + 1, &b + 1 - b.size, &b + 1,
                    [](const Node &x, const Node &y) {
                      return x.kind == y.kind && x.op == y.op && x.variable == y.variable &&
                             x.word == y.word && x.large == y.large;
                    });
}

Node numeralNode(const Integer &value, SourceRange place) {
  if (value.fits_slong_p())
    return {.kind = Node::Kind::Word, .place = place, .word = value.get_si()};
  return {.kind = Node::Kind::Large, .place = place, .large = std::make_shared<Integer>(value)};
}

Expr ExprFactory::number(const Integer &value) const {
  return {.nodes = {numeralNode(value, place)}, .divMode = divMode};
}

Expr ExprFactory::variable(VarId variable) const {
  return {.nodes = {{.kind = Node::Kind::Variable, .variable = variable, .place = place}},
          .divMode = divMode};
}

Expr ExprFactory::negate(Expr operand) const {
  operand.push({.kind = Node::Kind::Negate, .place = place});
  return operand;
}

Expr ExprFactory::binary(Expr left, ArithmeticOp op, const Expr &right) const {
  llvm::append_range(left.nodes, right.nodes);
  left.push({.kind = Node::Kind::Binary, .op = op, .place = place});
  return left;
}

Condition compare(Expr left, Comparison op, Expr right) {
  return {.kind = Condition::Kind::Compare,
          .op = op,
          .left = std::move(left),
          .right = std::move(right)};
}

static Condition join(Condition::Kind kind, bool neutral, std::vector<Condition> parts) {
  llvm::erase_if(parts, [&](const Condition &part) { return part.isConstant(neutral); });
  if (parts.size() > 1)
    return {.kind = kind, .parts = std::move(parts)};
  return parts.empty() ? Condition{.truth = neutral} : std::move(parts[0]);
}

Condition allOf(std::vector<Condition> parts) {
  return join(Condition::Kind::And, true, std::move(parts));
}

Condition anyOf(std::vector<Condition> parts) {
  return join(Condition::Kind::Or, false, std::move(parts));
}

} // namespace imp::core
