#include "Stages.h"

namespace imp::transforms {

using namespace core;

Uses::Uses(const Program &code) : loop(code.body.back()), uses(code.variables.size()) {
  forEachExpr(loop.as<Loop>()->guard, [&](const Expr &expr) {
    for (const Node &node : expr.nodes)
      if (node.kind == Node::Kind::Variable)
        ++uses[indexOf(node.variable)].readsInGuard;
  });
  add(loop, loop.as<Loop>()->body, false);
  for (auto [variable, use] : llvm::zip(code.variables, uses))
    if (variable.shape.isArray())
      use.sites.clear();
}

void Uses::add(const Stmt &parent, const Block &block, bool isInInnerLoop) {
  for (const Stmt &stmt : block) {
    auto count = [&](const Expr &expr, unsigned Use::*counter) {
      for (const Node &node : expr.nodes)
        if (node.kind == Node::Kind::Variable)
          ++(uses[indexOf(node.variable)].*counter);
    };
    forEachOwnExpr(stmt, [&](const Expr &expr) { count(expr, &Use::reads); });
    forEachCondition(stmt, [&](const Condition &condition) {
      forEachExpr(condition, [&](const Expr &expr) { count(expr, &Use::readsInConditions); });
    });
    const Binding *binding = bindingsOf(stmt).begin();
    forEachNamedVariable(
        stmt, [&](VarId variable) { ++uses[indexOf(variable)].reads; },
        [&](VarId variable) {
          uses[indexOf(variable)].sites.push_back(
              {&stmt, binding ? &binding++->value : nullptr, &block, &parent, isInInnerLoop});
        });
    if (const auto *store = stmt.as<Store>())
      storedArrays.insert(store->array());
    forEachBlock(stmt,
                 [&](const Block &inner) { add(stmt, inner, isInInnerLoop || stmt.as<Loop>()); });
  }
}

bool Uses::isInvariant(const Node &root) const {
  return std::all_of(&root + 1 - root.size, &root + 1, [&](const Node &node) {
    return node.indexCount == 0 && (!node.hasVariable() || (*this)[node.variable].sites.empty());
  });
}

} // namespace imp::transforms
