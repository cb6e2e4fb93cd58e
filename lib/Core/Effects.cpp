#include "imp/Core/Effects.h"

#include "imp/Core/Walk.h"

namespace imp::core {

Effects effectsOf(ArrayRef<Stmt> statements) {
  Effects effects;
  auto note = [&](llvm::SetVector<VarId> &set, VarId variable) {
    set.insert(variable);
    effects.mentioned.insert(variable);
  };
  auto noteNode = [&](const Node &node) {
    switch (node.kind) {
    case Node::Kind::Variable:
      return note(effects.read, node.variable);
    case Node::Kind::Read:
      effects.readsInput = true;
      return;
    case Node::Kind::Word:
    case Node::Kind::Large:
    case Node::Kind::Negate:
    case Node::Kind::Binary:
      return;
    }
  };
  walk(statements, [&](const Stmt &stmt) {
    forEachOwnExpr(stmt, [&](const Expr &expr) { llvm::for_each(expr.nodes, noteNode); });
    std::visit(Overloaded{
                   [&](const Charge &) { effects.usesGas = true; },
                   [&](const Abort &) { effects.mayFail = true; },
                   [&](const Assign &assign) {
                     for (const Binding &binding : assign.bindings)
                       note(effects.assigned, binding.variable);
                   },
                   [&](const Test &) { effects.mayFail = true; },
                   [&](const Print &) { effects.prints = true; },
                   [](const If &) {},
                   [&](const Loop &) { effects.hasLoop = true; },
                   [](const Specification &) {},
                   [&](const BuiltinCall &call) {
                     effects.usesGas |= call.callee == Builtin::Charge;
                     for (VarId argument : call.arguments)
                       note(effects.read, argument);
                     for (VarId result : call.results)
                       note(effects.assigned, result);
                   },
               },
               stmt.node);
  });
  return effects;
}

} // namespace imp::core
