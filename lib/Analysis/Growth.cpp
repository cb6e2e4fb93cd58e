// How far a variable moves in one iteration of a loop.
#include "imp/Analysis/LoopFacts.h"

#include "imp/Core/Effects.h"

namespace imp::analysis {

using Growth = std::optional<Interval>;

/// The range of e, if the node is the variable plus e.
static Growth offset(const ExprFacts &expr, const NodeFacts &node, VarId variable) {
  if (node->reads(variable))
    return Interval::only(0);
  bool adds = node->is(ArithmeticOp::Add);
  if (!(adds || node->is(ArithmeticOp::Sub)) || (node.mayOverflow && expr.wraps()))
    return std::nullopt;
  if (Growth inner = offset(expr, node.left(), variable))
    return adds ? *inner + node.right().range : *inner - node.right().range;
  Growth inner = adds ? offset(expr, node.right(), variable) : std::nullopt;
  return inner ? Growth(*inner + node.left().range) : std::nullopt;
}

/// In a scope, an exit may skip any statement.
static Growth growthIn(const core::Block &body, VarId variable, const LoopFacts &facts,
                       bool inScope, Interval *resets) {
  const Growth none = Interval::only(0);
  Growth total = none;
  for (const core::Stmt &stmt : body) {
    if (!facts[stmt].isReached)
      continue;
    auto ofAssign = [&](const core::Assign &assign) {
      for (const auto &[target, value] : assign.bindings)
        if (target == variable) {
          Growth added = offset(facts[value], facts[value].root(), variable);
          if (added || !resets)
            return added;
          *resets = hull(*resets, facts[value].root().range);
        }
      return none;
    };
    auto ofIf = [&](const core::If &choice) {
      Growth growth = growthIn(choice.otherwise, variable, facts, inScope, resets);
      for (const core::Arm &arm : choice.arms) {
        Growth other = growthIn(arm.body, variable, facts, inScope, resets);
        growth = growth && other ? Growth(hull(*growth, *other)) : std::nullopt;
      }
      return growth;
    };
    auto unlessAssigned = [&](bool isAssigned) { return isAssigned ? std::nullopt : none; };
    Growth more = std::visit(
        Overloaded{
            ofAssign,
            ofIf,
            [&](const core::Scope &scope) {
              return growthIn(scope.body, variable, facts, true, resets);
            },
            [&](const core::Loop &) {
              return unlessAssigned(llvm::is_contained(facts[stmt].assigned, variable));
            },
            [&](const OneOf<core::Call, core::BuiltinCall> auto &) {
              return unlessAssigned(core::effectsOf(stmt).assigned.contains(variable));
            },
            [&](const OneOf<core::Charge, core::Abort, core::Fail, core::Store, core::Test,
                            core::Print, core::Exit, core::Specification> auto &) { return none; },
        },
        stmt.node);
    if (!more)
      return std::nullopt;
    total = *total + (inScope ? hull(*more, *none) : *more);
  }
  return total;
}

Growth LoopFacts::growthOf(VarId variable, const core::Block &body, Interval *resets) const {
  return growthIn(body, variable, *this, resets != nullptr, resets);
}

} // namespace imp::analysis
