// Visiting the parts of Core. Each function takes const and mutable trees alike.
#pragma once

#include "imp/Core/Program.h"

namespace imp::core {

/// The one description of what each kind of statement holds, in the order of evaluation. A loop's
/// invariants and measures are left out, since a run ignores them.
template <OneOf<Stmt> S, class OnExpr, class OnCondition, class OnBlock>
void forEachPart(S &stmt, OnExpr &&onExpr, OnCondition &&onCondition, OnBlock &&onBlock) {
  std::visit(Overloaded{
                 [&](OneOf<Assign> auto &assign) {
                   for (auto &binding : assign.bindings)
                     onExpr(binding.value);
                 },
                 [&](OneOf<Test> auto &test) { onCondition(test.condition); },
                 [&](OneOf<Print> auto &print) {
                   for (auto &value : print.values)
                     onExpr(value);
                 },
                 [&](OneOf<If> auto &choice) {
                   for (auto &arm : choice.arms) {
                     onCondition(arm.guard);
                     onBlock(arm.body);
                   }
                   onBlock(choice.otherwise);
                 },
                 [&](OneOf<Loop> auto &loop) {
                   onCondition(loop.guard);
                   onBlock(loop.body);
                 },
                 [](OneOf<Charge, Abort, Specification, BuiltinCall> auto &) {},
             },
             stmt.node);
}

/// The blocks directly inside `stmt`.
template <OneOf<Stmt> S, class Visit>
void forEachBlock(S &stmt, Visit &&visit) {
  forEachPart(stmt, [](auto &) {}, [](auto &) {}, visit);
}

/// The conditions that `stmt` itself evaluates.
template <OneOf<Stmt> S, class Visit>
void forEachCondition(S &stmt, Visit &&visit) {
  forEachPart(stmt, [](auto &) {}, visit, [](auto &) {});
}

/// The expressions that `stmt` itself evaluates, those in its conditions too.
template <OneOf<Stmt> S, class Visit>
void forEachOwnExpr(S &stmt, Visit &&visit) {
  forEachPart(stmt, visit, [&](auto &condition) { forEachExpr(condition, visit); }, [](auto &) {});
}

/// Every statement in `root`, which is one statement or a list of them, parents first.
template <class Root, class Visit>
void walk(Root &&root, Visit &&visit) {
  if constexpr (OneOf<std::remove_reference_t<Root>, Stmt>) {
    visit(root);
    forEachBlock(root, [&](auto &block) { walk(block, visit); });
  } else {
    for (auto &stmt : root)
      walk(stmt, visit);
  }
}

/// The bindings of an Assign; none for another statement.
inline ArrayRef<Binding> bindingsOf(const Stmt &stmt) {
  const auto *assign = stmt.as<Assign>();
  return assign ? ArrayRef(assign->bindings) : ArrayRef<Binding>();
}

} // namespace imp::core
