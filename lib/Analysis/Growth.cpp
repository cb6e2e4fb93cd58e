// How far a variable moves in one iteration of a loop.
#include "imp/Analysis/LoopFacts.h"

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

Growth LoopFacts::growthOf(VarId variable, const core::Block &body) const {
  const Growth none = Interval::only(0);
  Growth total = none;
  for (const core::Stmt &stmt : body) {
    if (!(*this)[stmt].isReached)
      continue;
    auto ofAssign = [&](const core::Assign &assign) {
      for (const auto &[target, value] : assign.bindings)
        if (target == variable)
          return offset((*this)[value], (*this)[value].root(), variable);
      return none;
    };
    auto ofIf = [&](const core::If &choice) {
      Growth growth = growthOf(variable, choice.otherwise);
      for (const core::Arm &arm : choice.arms) {
        Growth other = growthOf(variable, arm.body);
        growth = growth && other ? Growth(hull(*growth, *other)) : std::nullopt;
      }
      return growth;
    };
    Growth more = std::visit(Overloaded{
                                 ofAssign,
                                 ofIf,
                                 [&](const core::Loop &) {
                                   return llvm::is_contained((*this)[stmt].assigned, variable)
                                              ? std::nullopt
                                              : none;
                                 },
                                 [&](const core::BuiltinCall &) { return Growth(); },
                                 [&](const OneOf<core::Charge, core::Abort, core::Test, core::Print,
                                                 core::Specification> auto &) { return none; },
                             },
                             stmt.node);
    if (!more)
      return std::nullopt;
    total = *total + *more;
  }
  return total;
}

} // namespace imp::analysis
