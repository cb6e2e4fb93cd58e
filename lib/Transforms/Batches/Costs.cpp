// Rough costs, which choose the candidates. The runtime then decides by measure.
#include "Stages.h"

namespace imp::transforms {
namespace {

using namespace core;
using enum ArithmeticOp;

bool dividesByPowerOfTwo(const NodeFacts &node) {
  Interval divisor = node.right().range;
  return divisor.isConstant() && divisor.low > 0 && llvm::isPowerOf2_64(divisor.low);
}

double scalarCostOf(const NodeFacts &node) {
  if (node->divides())
    return dividesByPowerOfTwo(node)         ? 0.5
           : node.right().range.isConstant() ? 2
           : node.wideDividend               ? 12
                                             : 7;
  if (node->is(Pow) || node->is(Gcd) || node->kind == Node::Kind::Factorial)
    return 40;
  return node->arity() == 0 ? 0 : node->is(Mul) || node->indexCount > 0 ? 0.6 : 0.3;
}

double productCostOf(const LaneVersion &version) {
  return version.type == LaneType::Double ? 1 : version.type == LaneType::Int32 ? 2 : 3;
}

double divisionCostOf(const LaneVersion &version, const NodeFacts &node, double lanes) {
  LaneDivision division = version.chooseDivision(node);
  if (division.way == LaneDivision::Way::Integer)
    return dividesByPowerOfTwo(node) ? 1 : 8;
  bool converts = version.type != LaneType::Double;
  double rest = (node->is(Mod) ? productCostOf(version) : 0) +
                (node.wideDividend || division.isInTwoSteps ? 7 + 4 * converts : 0);
  // The divider takes as long for a lane, whatever the width of the vector.
  if (division.way == LaneDivision::Way::Divider)
    return rest + (division.isSingle ? 1.4 : 4) * lanes;
  return rest + (version.type == LaneType::Int32 && !division.isSingle ? 10 : 3);
}

double laneCostOf(const LaneVersion &version, const ExprFacts &expr, const NodeFacts &node,
                  double lanes) {
  double checks = expr.hasCheck(node) && !node.isWide ? 1.5 : 0;
  if (node->kind == Node::Kind::Element)
    return version.isUniform(*node.node) || version.isConsecutive(*node.node) ? 5 : 5 + 2 * lanes;
  if (node->divides())
    return checks + divisionCostOf(version, node, lanes);
  return checks + (node->is(Mul) ? productCostOf(version) *
                                       (checks > 0 && version.type == LaneType::Int64 ? 2 : 1)
                                 : node->arity() > 0);
}

/// Without its inner loops. What the loop around leaves alone is computed before that.
double ownCostOf(const Stmt &stmt, const StmtFacts &loop, const LoopFacts &facts) {
  double cost = stmt.as<Call>() ? 100 : stmt.as<If>() ? 1.5 : stmt.as<Assign>() ? 0 : 0.6;
  auto changes = [&](const Node &node) {
    return node.hasVariable() && llvm::is_contained(loop.assigned, node.variable);
  };
  forEachNode(stmt, facts, [&](const ExprFacts &, const NodeFacts &node) {
    if (std::any_of(node.node + 1 - node->size, node.node + 1, changes))
      cost += scalarCostOf(node);
  });
  return cost;
}

double scalarCostOf(const Block &block, const StmtFacts &loop, const LoopFacts &facts) {
  double total = 0;
  for (const Stmt &stmt : block) {
    if (!facts[stmt].isReached)
      continue;
    // The end of a loop is mostly mispredicted.
    if (stmt.as<Loop>()) {
      total += 10 + scalarStepCostOf(stmt, facts) * assumedSteps;
      continue;
    }
    total += ownCostOf(stmt, loop, facts);
    forEachBlock(stmt, [&](const Block &inner) {
      total += scalarCostOf(inner, loop, facts) * (stmt.as<If>() ? 0.6 : 1);
    });
  }
  return total;
}

/// Whether it goes along arrays in a way that LLVM vectorises.
bool isSweep(const Stmt &loop, const LoopFacts &facts) {
  bool hasElement = false;
  bool isPlain = facts[loop].isInnermost;
  walk(loop, [&](const Stmt &stmt) {
    forEachNode(stmt, facts, [&](const ExprFacts &, const NodeFacts &node) {
      hasElement |= node->kind == Node::Kind::Element;
      isPlain &= !node.mayFail() && !node.usesDivider();
    });
    isPlain &= !stmt.as<Test>() || stmt.as<Test>()->isKnown;
    isPlain &= !stmt.as<If>() || effectsOf(stmt).assigned.size() == 1;
  });
  return hasElement && isPlain;
}

} // namespace

double scalarStepCostOf(const Stmt &loop, const LoopFacts &facts) {
  double cost =
      ownCostOf(loop, facts[loop], facts) + scalarCostOf(loop.as<Loop>()->body, facts[loop], facts);
  return isSweep(loop, facts) ? cost / 4 : cost;
}

double LaneVersion::costOf(ArrayRef<Stmt> statements, unsigned vectorBits, double steps) const {
  const double lanes = lanesIn(vectorBits);
  // Without registers for masks, each use of one is an instruction or more.
  const double masking = vectorBits >= 512 ? 0.7 : 2;
  double total = 0;
  for (const Stmt &stmt : statements) {
    if (!facts[stmt].isReached)
      continue;
    double cost =
        stmt.as<Store>() ? 6 * lanes : masking * static_cast<double>(bindingsOf(stmt).size());
    forEachCondition(stmt, [&](const Condition &condition) {
      forEachExpr(condition, [&](const Expr &) { cost += (1 + masking) / 2; });
    });
    forEachNode(stmt, facts, [&](const ExprFacts &expr, const NodeFacts &node) {
      cost += laneCostOf(*this, expr, node, lanes) * (isUniform(*node.node) ? 0.25 : 1);
    });
    forEachBlock(stmt, [&](const Block &block) { cost += costOf(block, vectorBits, steps); });
    // Some lanes stand idle in a loop that they leave one by one.
    if (const auto *loop = stmt.as<Loop>())
      cost *= steps * (isUniform(loop->guard) || steps == 1 ? 1 : 1.3);
    total += cost;
  }
  return total;
}

} // namespace imp::transforms
