// Choices that follow from the ranges, and among them the reciprocals for divisions.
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

} // namespace

void chooseStrategies(const WordCode &words, LoopFacts &facts, bool narrows) {
  llvm::SmallVector<StmtFacts *, 4> loops;
  for (const Stmt &stmt : words.code.body)
    chooseReciprocals(stmt, facts, loops);
  findNearlyReduced(words, facts);
  chooseBranches(words.code.body, facts);
  walk(words.code.body, [&](const Stmt &stmt) {
    if (narrows && mayUseHalfWords(stmt, facts))
      facts[stmt].halfWordSums = findHalfWordSums(stmt, facts);
  });
}

} // namespace imp::transforms
