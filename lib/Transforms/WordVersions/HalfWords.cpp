// Finds the loops whose bodies can compute on 32 bits, which doubles the iterations that a vector
// holds. Sums, differences and products are right modulo 2^32 whatever their size, so only the
// values that are compared, divided or kept need fit. A sum is kept as what the loop has added.
#include "Stages.h"

namespace imp::transforms {
namespace {

bool fits(Interval range) { return range.within({INT32_MIN, INT32_MAX}); }

/// Whether the loop only adds to the variable, by varying amounts, and reads it nowhere else.
bool isSum(VarId variable, const Stmt &loop, const LoopFacts &facts) {
  std::optional<Interval> growth = facts.growthOf(variable, loop.as<core::Loop>()->body);
  int otherReads = 0;
  walk(loop, [&](const Stmt &stmt) {
    for (const core::Binding &binding : bindingsOf(stmt))
      otherReads -= binding.variable == variable;
    forEachNode(stmt, facts, [&](const ExprFacts &, const NodeFacts &node) {
      otherReads += node->reads(variable);
    });
  });
  return growth && !growth->isConstant() && otherReads == 0;
}

std::vector<VarId> findSums(const Stmt &loop, const LoopFacts &facts) {
  std::vector<VarId> sums = facts[loop].assigned;
  llvm::erase_if(sums, [&](VarId variable) { return !isSum(variable, loop, facts); });
  return sums;
}

/// Whether the node is right modulo 2^32, or is a division by a constant, and has no check.
bool isPlain(const NodeFacts &node) {
  if (node.mayOverflow || node.isNearlyReduced)
    return false;
  if (node->divides())
    return node.right().range.isConstant() && node.right().range.low > 0;
  return node->kind == Node::Kind::Word || node->kind == Node::Kind::Variable ||
         node->kind == Node::Kind::Negate || node->is(ArithmeticOp::Add) ||
         node->is(ArithmeticOp::Sub) || node->is(ArithmeticOp::Mul);
}

} // namespace

bool mayUseHalfWords(const Stmt &stmt, const LoopFacts &facts) {
  // LLVM would not vectorise a shorter loop.
  constexpr Wide fewIterations = 64;
  const auto *loop = stmt.as<core::Loop>();
  if (!loop || loop->startsInBody || facts[stmt].mostIterations.value_or(0) <= fewIterations)
    return false;
  // Nothing may leave the loop while a sum is held in part.
  bool suits = true;
  walk(stmt, [&](const Stmt &part) {
    const auto *test = part.as<core::Test>();
    suits &= facts[part].isReached && (&part == &stmt || part.as<core::Assign>() ||
                                       part.as<core::If>() || (test && test->isKnown));
    forEachNode(part, facts,
                [&](const ExprFacts &, const NodeFacts &node) { suits &= isPlain(node); });
  });
  return suits && !findSums(stmt, facts).empty();
}

std::vector<VarId> findHalfWordSums(const Stmt &loop, const LoopFacts &facts) {
  const core::Block &body = loop.as<core::Loop>()->body;
  std::vector<VarId> sums = findSums(loop, facts);
  bool allFit = llvm::all_of(sums, [&](VarId sum) {
    return fits(*facts.growthOf(sum, body) * Interval{0, *facts[loop].mostIterations});
  });
  auto mustFit = [&](const core::Expr &expr) { allFit &= fits(facts[expr].root().range); };
  walk(body, [&](const Stmt &stmt) {
    forEachNode(stmt, facts, [&](const ExprFacts &, const NodeFacts &node) {
      allFit &= !node->divides() || fits(hull(node.left().range, node.right().range));
    });
    forEachCondition(stmt, [&](const core::Condition &guard) { forEachExpr(guard, mustFit); });
    for (const core::Binding &binding : bindingsOf(stmt))
      if (!llvm::is_contained(sums, binding.variable))
        mustFit(binding.value);
  });
  return allFit ? sums : std::vector<VarId>();
}

} // namespace imp::transforms
