#include "imp/Core/Effects.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::core {
namespace {

struct Collector {
  Effects effects;
  std::vector<Label> openScopes;

  void note(llvm::SetVector<VarId> &set, VarId variable) {
    set.insert(variable);
    effects.mentioned.insert(variable);
  }

  void add(Builtin builtin) {
    switch (builtin) {
    case Builtin::Charge:
      effects.usesGas = true;
      return;
    case Builtin::CreateArray:
      effects.mayFail = true;
      return;
    case Builtin::PrintArray:
      effects.prints = true;
      return;
    case Builtin::ChooseNumber:
    case Builtin::ChooseTruth:
      effects.readsInput = true;
      return;
    case Builtin::GasLeft:
    case Builtin::AllSet:
    case Builtin::Recurrence:
    case Builtin::Product:
    case Builtin::MakeArray:
    case Builtin::CopyArray:
    case Builtin::MoveArray:
    case Builtin::SameArrays:
      return;
    }
  }

  void add(const Stmt &stmt) {
    const auto *store = stmt.as<Store>();
    forEachOwnExpr(stmt, [&](const Expr &expr) {
      for (const Node &node : expr.nodes) {
        effects.readsInput |= node.kind == Node::Kind::Read;
        if (node.hasVariable())
          note(store && &node == &store->element.root() ? effects.assigned : effects.read,
               node.variable);
      }
    });
    forEachNamedVariable(
        stmt, [&](VarId variable) { note(effects.read, variable); },
        [&](VarId variable) { note(effects.assigned, variable); });
    size_t depth = openScopes.size();
    std::visit(Overloaded{
                   [&](const Charge &) { effects.usesGas = true; },
                   [&](const OneOf<Abort, Fail, Test> auto &) { effects.mayFail = true; },
                   [&](const Print &) { effects.prints = true; },
                   [&](const Loop &) { effects.hasLoop = true; },
                   [&](const Scope &scope) { openScopes.push_back(scope.label); },
                   [&](const Exit &exit) {
                     if (!llvm::is_contained(openScopes, exit.label))
                       effects.exits.insert(exit.label);
                   },
                   [&](const Call &call) { effects.callees.insert(call.callee); },
                   [&](const BuiltinCall &call) { add(call.callee); },
                   [](const OneOf<Assign, Store, If, Specification> auto &) {},
               },
               stmt.node);
    forEachBlock(stmt, [&](const Block &block) { add(block); });
    openScopes.resize(depth);
  }

  void add(ArrayRef<Stmt> statements) {
    for (const Stmt &stmt : statements)
      add(stmt);
  }
};

} // namespace

Effects effectsOf(ArrayRef<Stmt> statements) {
  Collector collector;
  collector.add(statements);
  return std::move(collector.effects);
}

} // namespace imp::core
