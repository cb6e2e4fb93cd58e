// Rebuilding the term that a small-step machine stands for. A redex in an expression is always
// a new node, so that it is told apart from other uses of a shared one.
#include "imp/Semantics/SmallStep.h"

namespace imp {
namespace {

ExprId addValue(Draft &draft, const Integer &value, const Expr &from) {
  if (!from.isFormula())
    return draft.addNumeral(value);
  return draft.add(Expr{value != 0 ? ExprKind::True : ExprKind::False});
}

/// `operands` joined by the operators of `links`.
ExprId addChain(Draft &draft, Expr chain, ArrayRef<ExprId> operands, ArrayRef<Link> links) {
  if (operands.size() == 1)
    return operands.front();
  std::vector<Link> joined = links.take_front(operands.size() - 1);
  for (size_t i = 0; i < joined.size(); ++i)
    joined[i].operand = operands[i + 1];
  chain.first = operands.front();
  chain.links = draft.keep<Link>(joined);
  return draft.add(chain);
}

StmtId addSequence(Draft &draft, ArrayRef<StmtId> items) {
  return items.size() == 1 ? items.front() : draft.add(Stmt{Sequence{items}});
}

StmtId addPair(Draft &draft, StmtId first, StmtId second) {
  return addSequence(draft, draft.keep<StmtId>({first, second}));
}

} // namespace

/// The node of `path[level]` around `hole`. The innermost has no hole, and holds the redex.
ExprId ExpressionMachine::rebuild(Draft &draft, size_t level, std::optional<ExprId> hole,
                                  ExprId &redex, size_t lookahead) const {
  const Frame &frame = path[level];
  Expr expr = *frame.expr;
  std::vector<ExprId> operands;
  size_t top = hole ? path[level + 1].base : values.size();
  // Only a chain of `->` gathers more than two values.
  size_t dropped = top - frame.base - std::min(top - frame.base, lookahead);
  for (size_t i = frame.base + dropped; i < top; ++i)
    operands.push_back(addValue(draft, values[i], program[expr.first]));
  size_t known = operands.size();
  if (hole)
    operands.push_back(*hole);

  if (expr.links.empty()) {
    expr.first = operands.empty() ? expr.first : operands.front();
    ExprId node = draft.add(expr);
    redex = hole ? redex : node;
    return node;
  }

  bool isImplication = expr.links.front().op == Operator::Implies;
  ArrayRef<Link> links = isImplication ? expr.links.drop_back(frame.reduced).drop_front(dropped)
                                       : expr.links.drop_front(frame.reduced);
  for (const Link &link : links.drop_front(operands.size() - 1).take_front(lookahead))
    operands.push_back(link.operand);
  if (hole)
    return addChain(draft, expr, operands, links);

  // The redex is the first two operands, or for `->` all from the last that has a right one.
  size_t begin = isImplication ? std::min(known, links.size()) - 1 : 0;
  size_t end = isImplication ? operands.size() : 2;
  redex = addChain(draft, expr, ArrayRef(operands).slice(begin, end - begin), links);
  operands.erase(operands.begin() + begin + 1, operands.begin() + end);
  operands[begin] = redex;
  return addChain(draft, expr, operands, links.drop_front());
}

std::pair<ExprId, ExprId> ExpressionMachine::term(Draft &draft, size_t lookahead) const {
  std::optional<ExprId> hole;
  ExprId redex{};
  for (size_t level = path.size(); level-- > 0;)
    hole = rebuild(draft, level, hole, redex, lookahead);
  return {*hole, redex};
}

StmtId SmallStepMachine::rebuildCurrent(Draft &draft, std::optional<ExprId> &redex,
                                        size_t lookahead) const {
  if (phase == Phase::Loop)
    return current;
  std::vector<ExprId> now = operands;
  for (size_t i = 0; i < results.size(); ++i)
    now[i] = addValue(draft, results[i], program[operands[i]]);
  if (results.size() < operands.size())
    std::tie(now[results.size()], redex) = expression.term(draft, lookahead);

  Stmt stmt = program[current];
  if (phase == Phase::LoopExit) {
    stmt.node = Skip{};
  } else if (phase == Phase::Unfolded) {
    Arm turn{now.front(), addPair(draft, stmt.as<While>()->body, current)};
    stmt.node = If{draft.keep<Arm>(turn), draft.add(Stmt{Skip{}})};
  } else if (auto *conditional = std::get_if<If>(&stmt.node)) {
    std::vector<Arm> arms = conditional->arms.drop_front(arm).take_front(lookahead);
    arms.front().guard = now.front();
    conditional->arms = draft.keep<Arm>(arms);
  } else if (auto *test = std::get_if<Test>(&stmt.node)) {
    test->condition = now.front();
  } else if (auto *assign = std::get_if<Assign>(&stmt.node)) {
    std::vector<Binding> bindings = assign->bindings;
    for (size_t i = 0; i < bindings.size(); ++i)
      bindings[i].value = now[i];
    assign->bindings = draft.keep<Binding>(bindings);
  } else if (auto *print = std::get_if<Print>(&stmt.node)) {
    std::vector<PrintItem> items = print->items;
    auto value = now.begin();
    for (PrintItem &item : items)
      if (item.value)
        item.value = *value++;
    print->items = draft.keep<PrintItem>(items);
  }
  return draft.add(stmt);
}

Term SmallStepMachine::term(Draft &draft, StepSize size, size_t lookahead) const {
  assert(!isFinal() && "a state has no term");
  Term term{};
  term.whole = term.statement = rebuildCurrent(draft, term.expression, lookahead);
  if (size == StepSize::Statement)
    term.expression.reset();
  for (const Context &context : llvm::reverse(contexts)) {
    StmtId rest = context.stmt;
    if (context.from > 0)
      rest = addSequence(draft, program[rest].as<Sequence>()->items.drop_front(context.from));
    term.whole = addPair(draft, term.whole, rest);
  }
  return term;
}

} // namespace imp
