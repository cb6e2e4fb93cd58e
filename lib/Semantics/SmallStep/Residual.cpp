// Rebuilding the term that a small-step machine stands for. A redex in an expression is always
// a new node, so that it is told apart from other uses of a shared one.
#include "imp/AST/Walk.h"
#include "imp/Semantics/SmallStep.h"

namespace imp {
namespace {

ExprId addValue(Overlay &tree, const Integer &value, const Expr &from) {
  if (!from.isFormula())
    return tree.addNumeral(value);
  return tree.add(Expr{value != 0 ? ExprKind::True : ExprKind::False});
}

/// `operands` joined by the operators of `links`.
ExprId addChain(Overlay &tree, Expr chain, ArrayRef<ExprId> operands, ArrayRef<Link> links) {
  if (operands.size() == 1)
    return operands.front();
  std::vector<Link> joined = links.take_front(operands.size() - 1);
  for (size_t i = 0; i < joined.size(); ++i)
    joined[i].operand = operands[i + 1];
  chain.first = operands.front();
  chain.links = tree.keep<Link>(joined);
  return tree.add(chain);
}

StmtId addSequence(Overlay &tree, ArrayRef<StmtId> items) {
  return items.size() == 1 ? items.front() : tree.add(Stmt{Sequence{items}});
}

StmtId addPair(Overlay &tree, StmtId first, StmtId second) {
  return addSequence(tree, tree.keep<StmtId>({first, second}));
}

} // namespace

/// The node of `path[level]` around `hole`. The innermost has no hole, and holds the redex.
ExprId ExpressionMachine::rebuild(Overlay &tree, size_t level, std::optional<ExprId> hole,
                                  ExprId &redex, size_t lookahead) const {
  const Frame &frame = path[level];
  Expr expr = *frame.expr;
  std::vector<ExprId> operands;
  size_t top = hole ? path[level + 1].base : values.size();
  // Only a chain of `->` gathers more than two values.
  size_t dropped = top - frame.base - std::min(top - frame.base, lookahead);
  for (size_t i = frame.base + dropped; i < top; ++i)
    operands.push_back(addValue(tree, values[i], program[expr.first]));
  size_t known = operands.size();
  if (hole)
    operands.push_back(*hole);

  if (expr.links.empty()) {
    expr.first = operands.empty() ? expr.first : operands.front();
    ExprId node = tree.add(expr);
    redex = hole ? redex : node;
    return node;
  }

  bool isImplication = expr.links.front().op == Connective::Implies;
  ArrayRef<Link> links = isImplication ? expr.links.drop_back(frame.reduced).drop_front(dropped)
                                       : expr.links.drop_front(frame.reduced);
  for (const Link &link : links.drop_front(operands.size() - 1).take_front(lookahead))
    operands.push_back(link.operand);
  if (hole)
    return addChain(tree, expr, operands, links);

  // The redex is the first two operands, or for `->` all from the last that has a right one.
  size_t begin = isImplication ? std::min(known, links.size()) - 1 : 0;
  size_t end = isImplication ? operands.size() : 2;
  redex = addChain(tree, expr, ArrayRef(operands).slice(begin, end - begin), links);
  operands.erase(operands.begin() + begin + 1, operands.begin() + end);
  operands[begin] = redex;
  return addChain(tree, expr, operands, links.drop_front());
}

std::pair<ExprId, ExprId> ExpressionMachine::residual(Overlay &tree, size_t lookahead) const {
  std::optional<ExprId> hole;
  ExprId redex{};
  for (size_t level = path.size(); level-- > 0;)
    hole = rebuild(tree, level, hole, redex, lookahead);
  return {*hole, redex};
}

StmtId SmallStepMachine::rebuildCurrent(Overlay &tree, std::optional<ExprId> &redex,
                                        size_t lookahead) const {
  if (phase == Phase::Loop)
    return current;
  std::vector<ExprId> now = operands;
  for (size_t i = 0; i < results.size(); ++i)
    now[i] = addValue(tree, results[i], program[operands[i]]);
  if (results.size() < operands.size())
    std::tie(now[results.size()], redex) = expression.residual(tree, lookahead);

  Stmt stmt = program[current];
  if (phase == Phase::LoopExit) {
    stmt.node = Skip{};
  } else if (phase == Phase::Unfolded) {
    Arm unfolded{now.front(), addPair(tree, stmt.as<While>()->body, current)};
    stmt.node = If{tree.keep<Arm>(unfolded), tree.add(Stmt{Skip{}})};
  } else if (auto *conditional = std::get_if<If>(&stmt.node)) {
    std::vector<Arm> arms = conditional->arms.drop_front(arm).take_front(lookahead);
    arms.front().guard = now.front();
    conditional->arms = tree.keep<Arm>(arms);
  } else {
    stmt = mapOwnExprs(stmt, tree, [next = now.begin()](ExprId) mutable { return *next++; });
  }
  return tree.add(stmt);
}

Residual SmallStepMachine::residual(Overlay &tree, StepSize size, size_t lookahead) const {
  assert(!isFinal() && "a state has no term");
  Residual term{};
  term.whole = term.statement = rebuildCurrent(tree, term.expression, lookahead);
  if (size == StepSize::Statement)
    term.expression.reset();
  for (const Context &context : llvm::reverse(contexts)) {
    StmtId rest = context.stmt;
    if (context.from > 0)
      rest = addSequence(tree, program[rest].as<Sequence>()->items.drop_front(context.from));
    term.whole = addPair(tree, term.whole, rest);
  }
  return term;
}

} // namespace imp
