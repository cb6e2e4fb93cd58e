// Rebuilding the term that a small-step machine stands for. A redex in an expression is always
// a new node, so that it is told apart from other uses of a shared one.
#include "Operands.h"

#include "imp/Semantics/SmallStep.h"

namespace imp {
namespace {

/// The calls round these are left out, so that a term does not grow with the depth.
constexpr size_t mostCalls = 6;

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

ExprId ResidualBuilder::addValue(const Value &value, const Expr &from) {
  if (const auto *array = std::get_if<Array>(&value)) {
    ExprId node = tree.add(Expr{.kind = ExprKind::List, .shape = from.shape});
    term.runTimeTerms[node] = array;
    return node;
  }
  if (!from.isFormula())
    return tree.addNumeral(std::get<Integer>(value));
  return tree.add(Expr{std::get<Integer>(value) != 0 ? ExprKind::True : ExprKind::False});
}

/// The node of `path[level]` around `hole`. The innermost has no hole, and holds the redex.
ExprId ExpressionMachine::rebuild(ResidualBuilder &builder, size_t level,
                                  std::optional<ExprId> hole) const {
  const Frame &frame = path[level];
  Expr expr = *frame.expr;
  if (!expr.links.empty())
    return rebuildChain(builder, level, hole);
  std::vector<ExprId> operands =
      expr.kind == ExprKind::Conditional ? expr.operands : frame.operands();
  size_t known = (hole ? path[level + 1].base : values.size()) - frame.base;
  for (size_t i = 0; i < known; ++i)
    operands[i] = builder.addValue(values[frame.base + i], program[operands[i]]);
  if (hole)
    operands[known] = *hole;

  if (expr.hasFirst())
    expr.first = operands.front();
  else if (expr.kind == ExprKind::Call)
    expr = withOperands(builder.tree, expr, operands);
  else
    expr.operands = builder.tree.keep<ExprId>(operands);
  ExprId node = builder.tree.add(expr);
  if (!hole)
    builder.term.expression = node;
  return node;
}

ExprId ExpressionMachine::rebuildChain(ResidualBuilder &builder, size_t level,
                                       std::optional<ExprId> hole) const {
  const Frame &frame = path[level];
  const Expr &expr = *frame.expr;
  Overlay &tree = builder.tree;
  size_t lookahead = builder.lookahead;
  std::vector<ExprId> operands;
  size_t top = hole ? path[level + 1].base : values.size();
  // Only a chain of `->` gathers more than two values.
  size_t dropped = top - frame.base - std::min(top - frame.base, lookahead);
  for (size_t i = frame.base + dropped; i < top; ++i)
    operands.push_back(builder.addValue(values[i], program[expr.first]));
  size_t known = operands.size();
  if (hole)
    operands.push_back(*hole);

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
  ExprId redex = addChain(tree, expr, ArrayRef(operands).slice(begin, end - begin), links);
  operands.erase(operands.begin() + begin + 1, operands.begin() + end);
  builder.term.expression = operands[begin] = redex;
  return addChain(tree, expr, operands, links.drop_front());
}

ExprId ExpressionMachine::residual(ResidualBuilder &builder, std::optional<ExprId> call) const {
  std::optional<ExprId> hole = call;
  for (size_t level = path.size() - (call ? 1 : 0); level-- > 0;)
    hole = rebuild(builder, level, hole);
  return *hole;
}

/// What follows the body in a turn of `loop`, which is a While or a Repeat.
static StmtId addRestOfLoop(Overlay &tree, StmtId loop) {
  if (const auto *repeat = tree[loop].as<Repeat>())
    return repeat->loop;
  std::optional<StmtId> step = tree[loop].as<While>()->step;
  return step ? addPair(tree, *step, loop) : loop;
}

StmtId SmallStepMachine::rebuild(ResidualBuilder &builder, const Task &from,
                                 std::optional<ExprId> call) const {
  Overlay &tree = builder.tree;
  std::vector<ExprId> now = from.operands;
  for (size_t i = 0; i < std::min(now.size(), from.results.size()); ++i)
    now[i] = builder.addValue(from.results[i], program[now[i]]);
  if (from.results.size() < now.size())
    now[from.results.size()] = from.expression.residual(builder, call);

  Stmt stmt = program[from.stmt];
  switch (from.phase) {
  case Phase::Loop:
  case Phase::Opening:
  case Phase::Final:
    return from.stmt;
  case Phase::Simple:
    stmt = withOperands(tree, stmt, now);
    break;
  case Phase::Choice: {
    auto &conditional = std::get<If>(stmt.node);
    std::vector<Arm> arms = conditional.arms.drop_front(from.arm).take_front(builder.lookahead);
    arms.front().guard = now.front();
    conditional.arms = tree.keep<Arm>(arms);
    break;
  }
  case Phase::Unfolded: {
    Arm turn{now.front(), addPair(tree, stmt.as<While>()->body, addRestOfLoop(tree, from.stmt))};
    stmt.node = If{tree.keep<Arm>(turn), tree.add(Stmt{Skip{}})};
    break;
  }
  case Phase::LoopExit:
  case Phase::Closing:
    stmt.node = Skip{};
    break;
  case Phase::Caught:
    std::get<Try>(stmt.node).body =
        tree.add(Stmt{Throw{tree.addNumeral(std::get<Integer>(from.results.front()))}});
    break;
  }
  return tree.add(stmt);
}

StmtId SmallStepMachine::surround(Overlay &tree, const Context &context, StmtId hole) const {
  Stmt stmt = program[context.stmt];
  switch (context.kind) {
  case Kind::Items:
    return addPair(tree, hole,
                   addSequence(tree, stmt.as<Sequence>()->items.drop_front(context.from)));
  case Kind::Then:
  case Kind::Step:
    return addPair(tree, hole, context.stmt);
  case Kind::Turn:
    return addPair(tree, hole, addRestOfLoop(tree, context.stmt));
  case Kind::Scope:
    return tree.add(Stmt{Block{hole}, stmt.range});
  case Kind::Try:
    std::get<Try>(stmt.node).body = hole;
    return tree.add(stmt);
  case Kind::Call:
    break;
  }
  llvm_unreachable("a call is part of its caller's statement");
}

/// Whether the statement is written without its expression, as `read x` and `S1 [] S2` are.
static bool hidesItsRedex(const Overlay &tree, const Stmt &stmt, ExprId redex) {
  if (const auto *conditional = stmt.as<If>())
    return conditional->isChoice;
  const auto *assign = stmt.as<Assign>();
  return assign && assign->bindings.size() == 1 && !assign->bindings[0].element &&
         assign->bindings[0].value == redex &&
         (tree[redex].kind == ExprKind::Read || tree[redex].kind == ExprKind::Choice);
}

Residual SmallStepMachine::residual(Overlay &tree, StepSize size, size_t lookahead) const {
  assert(!isFinal() && "a state has no term");
  Residual term;
  ResidualBuilder builder{tree, lookahead, term};
  term.whole = term.statement = rebuild(builder, task(), std::nullopt);
  if (size == StepSize::Statement ||
      (term.expression && hidesItsRedex(tree, tree[term.statement], *term.expression)))
    term.expression.reset();

  size_t calls = 0;
  for (const Context &context : llvm::reverse(contexts)) {
    bool isRedex = task().phase == Phase::Closing && &context == &contexts.back();
    if (context.kind != Kind::Call) {
      term.whole = surround(tree, context, term.whole);
      term.statement = isRedex ? term.whole : term.statement;
      continue;
    }
    term.isInner = ++calls > mostCalls;
    if (term.isInner)
      break;
    const Task &caller = tasks[tasks.size() - 1 - calls];
    ExprId call = tree.add(*caller.expression.callAtRedex());
    term.runTimeTerms[call] = term.whole;
    term.expression = isRedex ? call : term.expression;
    term.whole = rebuild(builder, caller, call);
  }
  return term;
}

} // namespace imp
