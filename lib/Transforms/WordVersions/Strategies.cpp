// Choices that follow from the ranges: reciprocals for divisions, and selects for branches.
#include "Stages.h"

namespace imp::transforms {
namespace {

/// A reciprocal costs one division, so it is computed before the outermost of `loops` that
/// leaves the divisor alone. It serves natural numbers only.
void chooseReciprocals(const Stmt &stmt, LoopFacts &facts,
                       llvm::SmallVectorImpl<StmtFacts *> &loops) {
  if (!facts[stmt].isReached)
    return;
  if (stmt.as<core::Loop>())
    loops.push_back(&facts[stmt]);
  forEachNode(stmt, facts, [&](const ExprFacts &, NodeFacts &node) {
    if (!node.usesDivider() || node.right()->kind != Node::Kind::Variable ||
        node.right().range.low < 0 || node.left().range.low < 0)
      return;
    VarId divisor = node.right()->variable;
    auto *home = llvm::find_if(
        loops, [&](const StmtFacts *loop) { return !llvm::is_contained(loop->assigned, divisor); });
    node.hasReciprocal = home != loops.end();
    if (node.hasReciprocal && !llvm::is_contained((*home)->divisors, divisor))
      (*home)->divisors.push_back(divisor);
  });
  forEachBlock(stmt, [&](const core::Block &block) {
    for (const Stmt &inner : block)
      chooseReciprocals(inner, facts, loops);
  });
  if (stmt.as<core::Loop>())
    loops.pop_back();
}

/// Roughly the cycles that an operator takes; none if it must not run unguarded.
std::optional<unsigned> speculationCost(const NodeFacts &node) {
  switch (node->kind) {
  case Node::Kind::Word:
  case Node::Kind::Variable:
  case Node::Kind::Negate:
  case Node::Kind::Abs:
    return node->arity();
  case Node::Kind::Large:
  case Node::Kind::Read:
  case Node::Kind::Factorial:
  case Node::Kind::Element:
  case Node::Kind::Length:
    return std::nullopt;
  case Node::Kind::Binary:
    break;
  }
  switch (node->op) {
  case ArithmeticOp::Pow:
  case ArithmeticOp::Gcd:
    return std::nullopt;
  case ArithmeticOp::Add:
  case ArithmeticOp::Sub:
  case ArithmeticOp::Min:
  case ArithmeticOp::Max:
    return 1;
  case ArithmeticOp::Mul:
    return 2;
  case ArithmeticOp::Div:
  case ArithmeticOp::Mod:
    break;
  }
  Interval divisor = node.right().range;
  if (node.wideDividend || node.usesDivider() || (!node.hasReciprocal && divisor.low < 1))
    return std::nullopt;
  return divisor.isConstant() && llvm::isPowerOf2_64(divisor.low) ? 1 : 6;
}

/// LLVM makes selects of small branches, but not where a side has a check, and it sees a
/// reciprocal as too dear, though a mispredicted branch costs more.
bool shouldSelect(const core::If &choice, const LoopFacts &facts) {
  // About the cost of a mispredicted branch.
  constexpr unsigned mostCycles = 12;
  bool isSimple = choice.arms[0].guard.kind == core::Condition::Kind::Compare;
  bool needsHelp = false;
  unsigned cycles = 0;
  for (const Stmt &stmt : llvm::concat<const Stmt>(choice.arms[0].body, choice.otherwise)) {
    isSimple &= facts[stmt].isReached && stmt.as<core::Assign>();
    cycles += bindingsOf(stmt).size();
    forEachNode(stmt, facts, [&](const ExprFacts &expr, const NodeFacts &node) {
      cycles += speculationCost(node).value_or(mostCycles + 1);
      needsHelp |= node.hasReciprocal || expr.hasCheck(node);
    });
  }
  return isSimple && needsHelp && cycles <= mostCycles;
}

/// A select would make the next iteration wait for the divider, where a branch lets it run ahead.
/// And a quotient or a remainder by a variable seldom equals one given number.
std::optional<bool> predict(const Stmt &branch, const LoopFacts &facts) {
  const core::Condition &guard = branch.as<core::If>()->arms[0].guard;
  bool divides = false;
  forEachNode(branch, facts,
              [&](const ExprFacts &, const NodeFacts &node) { divides |= node.usesDivider(); });
  if (!divides || guard.kind != core::Condition::Kind::Compare ||
      (guard.op != Comparison::Eq && guard.op != Comparison::Neq))
    return std::nullopt;
  return guard.op == Comparison::Neq;
}

} // namespace

void chooseStrategies(const WordCode &words, LoopFacts &facts, bool narrows) {
  llvm::SmallVector<StmtFacts *, 4> loops;
  for (const Stmt &stmt : words.code.body)
    chooseReciprocals(stmt, facts, loops);
  findNearlyReduced(words, facts);
  walk(words.code.body, [&](const Stmt &stmt) {
    StmtFacts &own = facts[stmt];
    if (narrows && mayUseHalfWords(stmt, facts))
      own.halfWordSums = findHalfWordSums(stmt, facts);
    if (const auto *choice = stmt.as<core::If>(); choice && own.isReached) {
      own.likely = predict(stmt, facts);
      own.selects = !own.likely && shouldSelect(*choice, facts);
    }
  });
}

} // namespace imp::transforms
