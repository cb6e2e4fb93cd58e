#include "Effects.h"

#include "imp/AST/Walk.h"

namespace imp::hoare {

void Effects::addCall(const Expr &call, Footprint &found) {
  found.calls.insert(call.callee);
  for (auto [parameter, id] : llvm::zip(program[call.callee].parameters, call.operands)) {
    const Expr &argument = program[id];
    bool isPlace = argument.kind == ExprKind::Variable || argument.kind == ExprKind::Element;
    bool isResult = parameter.mode == Parameter::Mode::Result;
    if (!isPlace || parameter.mode == Parameter::Mode::Value)
      continue;
    if (isResult || isAssigned(parameter.variable))
      found.assigned.insert(argument.variable);
    if (argument.kind == ExprKind::Variable && (isResult || isReplaced(parameter.variable)))
      found.replaced.insert(argument.variable);
  }
}

void Effects::addOwn(StmtId root, Footprint &found) {
  walk(program, root, [&](StmtId id) {
    const Stmt &stmt = program[id];
    found.throws |= stmt.as<Throw>() != nullptr;
    found.halts |= stmt.as<Jump>() && stmt.as<Jump>()->kind == Jump::Kind::Halt;
    found.loops |= stmt.as<While>() != nullptr;
    found.hasAssertions |= !stmt.before.empty() || !stmt.after.empty();
    for (const Binding &binding : bindingsOf(stmt)) {
      found.assigned.insert(binding.variable);
      if (!binding.element)
        found.replaced.insert(binding.variable);
    }
    forEachOwnExpr(stmt, [&](ExprId value) {
      walk(program, value, [&](const Expr &expr) {
        if (expr.hasVariable())
          found.read.insert(expr.variable);
        if (expr.kind == ExprKind::Call)
          addCall(expr, found);
      });
    });
  });
}

void Effects::addCallees(Footprint &found) {
  for (size_t next = 0; next < found.calls.size(); ++next) {
    ProcedureId callee = found.calls[next];
    Footprint own;
    addOwn(program[callee].body, own);
    for (auto set : {&Footprint::read, &Footprint::assigned, &Footprint::replaced})
      for (VarId variable : own.*set)
        if (program[variable].owner != callee && program[variable].role != Role::Bound)
          (found.*set).insert(variable);
    found.calls.insert_range(own.calls);
    found.throws |= own.throws;
    found.halts |= own.halts;
  }
}

const Footprint &Effects::whole() {
  if (ofAllCode)
    return *ofAllCode;
  // A parameter that is found to be assigned makes its arguments so, in the next round.
  Footprint &all = ofAllCode.emplace();
  for (size_t known = SIZE_MAX; known != all.assigned.size() + all.replaced.size();) {
    known = all.assigned.size() + all.replaced.size();
    addOwn(program.body, all);
    for (const Procedure &procedure : program.procedures)
      addOwn(procedure.body, all);
  }
  return all;
}

Footprint Effects::of(StmtId stmt) {
  Footprint found;
  addOwn(stmt, found);
  addCallees(found);
  return found;
}

const Footprint &Effects::of(ProcedureId procedure) {
  auto [entry, isNew] = ofProcedures.try_emplace(procedure);
  Footprint &found = entry->second;
  if (!isNew)
    return found;
  found = of(program[procedure].body);
  for (auto set : {&Footprint::read, &Footprint::assigned, &Footprint::replaced})
    (found.*set).remove_if([&](VarId variable) {
      return program[variable].owner == procedure || program[variable].role == Role::Bound;
    });
  return found;
}

bool Effects::throwsToHandler(ProcedureId procedure) {
  if (!tried) {
    Footprint found;
    walk(program, [&](StmtId id) {
      if (const auto *attempt = program[id].as<Try>())
        addOwn(attempt->body, found);
    });
    addCallees(found);
    tried.emplace(found.calls.begin(), found.calls.end());
  }
  return of(procedure).throws && tried->contains(procedure);
}

} // namespace imp::hoare
