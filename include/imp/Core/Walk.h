// Visiting the parts of Core. Each function takes const and mutable trees alike.
#pragma once

#include "imp/Core/Program.h"

#include "llvm/ADT/STLFunctionalExtras.h"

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
                   onBlock(loop.prelude);
                   onCondition(loop.guard);
                   onBlock(loop.body);
                 },
                 [&](OneOf<Fail> auto &fail) { onExpr(fail.value); },
                 [&](OneOf<Store> auto &store) {
                   onExpr(store.element);
                   onExpr(store.value);
                 },
                 [&](OneOf<Scope> auto &scope) { onBlock(scope.body); },
                 [&](OneOf<Call> auto &call) {
                   for (auto &argument : call.arguments)
                     onExpr(argument);
                 },
                 [](OneOf<Charge, Abort, Exit, Specification, BuiltinCall> auto &) {},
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

/// The variables that `stmt` names outside its expressions: `onRead` for one whose value it uses,
/// and `onAssigned` for one that it may change. A Store names its array in its `element` alone.
template <OneOf<Stmt> S, class OnRead, class OnAssigned>
void forEachNamedVariable(S &stmt, OnRead &&onRead, OnAssigned &&onAssigned) {
  std::visit(Overloaded{
                 [&](OneOf<Assign> auto &assign) {
                   for (auto &binding : assign.bindings)
                     onAssigned(binding.variable);
                 },
                 [&](OneOf<Call> auto &call) {
                   for (auto &variable : call.references) {
                     onRead(variable);
                     onAssigned(variable);
                   }
                   for (auto &variable : call.results)
                     onAssigned(variable);
                 },
                 [&](OneOf<BuiltinCall> auto &call) {
                   for (auto &variable : call.arguments)
                     onRead(variable);
                   for (auto &variable : call.results)
                     onAssigned(variable);
                 },
                 [](OneOf<Charge, Abort, Fail, Store, Test, Print, If, Loop, Scope, Exit,
                          Specification> auto &) {},
             },
             stmt.node);
}

/// The top level first.
template <OneOf<Program> P, class Visit>
void forEachRoutine(P &program, Visit &&visit) {
  visit(Routine(), program.body);
  for (uint32_t i = 0; i < program.procedures.size(); ++i)
    visit(Routine(ProcedureId(i)), program.procedures[i].body);
}

/// Every statement in `root`, which is a statement, a list of them or a program, parents first.
template <class Root, class Visit>
void walk(Root &&root, Visit &&visit) {
  if constexpr (OneOf<std::remove_reference_t<Root>, Stmt>) {
    visit(root);
    forEachBlock(root, [&](auto &block) { walk(block, visit); });
  } else if constexpr (OneOf<std::remove_reference_t<Root>, Program>) {
    forEachRoutine(root, [&](Routine, auto &body) { walk(body, visit); });
  } else {
    for (auto &stmt : root)
      walk(stmt, visit);
  }
}

/// Replaces each variable that the code mentions by what `rename` gives for it.
void renameVariables(Block &block, llvm::function_ref<VarId(VarId)> rename);

/// The bindings of an Assign; none for another statement.
inline ArrayRef<Binding> bindingsOf(const Stmt &stmt) {
  const auto *assign = stmt.as<Assign>();
  return assign ? ArrayRef(assign->bindings) : ArrayRef<Binding>();
}

} // namespace imp::core
