#include "CallGraph.h"

#include "imp/AST/Walk.h"
#include "imp/Support/CallOrder.h"

namespace imp::lowering {

/// Whether a run of the statement may get to its end.
static bool mayComplete(const Program &program, StmtId id) {
  auto completes = [&](StmtId child) { return mayComplete(program, child); };
  return std::visit(
      Overloaded{
          [](const OneOf<Abort, Return, Throw, Jump> auto &) { return false; },
          [&](const Sequence &sequence) { return llvm::all_of(sequence.items, completes); },
          [&](const OneOf<If, Block, Try> auto &) {
            bool any = false;
            forEachChild(program[id], [&](StmtId child) { any |= completes(child); });
            return any;
          },
          [](const OneOf<Skip, Assign, Test, While, Repeat, Print, For, Invoke> auto &) {
            return true;
          },
          [](const Invalid &) { return true; },
      },
      program[id].node);
}

/// What the procedure does itself. It also gives the callees.
static llvm::SetVector<ProcedureId> survey(const Program &program, ProcedureId id, Behaviour &own) {
  const Procedure &procedure = program[id];
  llvm::SetVector<ProcedureId> callees;
  auto use = [&](VarId variable) {
    const Variable &info = program[variable];
    if (info.role == Role::Local && info.owner && info.owner != id)
      own.captured.insert(variable);
  };
  auto look = [&](ExprId root) {
    walk(program, root, [&](const Expr &expr) {
      if (expr.hasVariable())
        use(expr.variable);
      if (expr.kind == ExprKind::Call)
        callees.insert(expr.callee);
    });
  };
  auto lookAtClauses = [&](ArrayRef<Clause> clauses) {
    for (const Clause &clause : clauses) {
      look(clause.expr);
      look(clause.premise.value_or(clause.expr));
    }
  };
  lookAtClauses(procedure.contract);
  own.mayGiveNothing = procedure.needsReturn && mayComplete(program, procedure.body);
  walk(program, procedure.body, [&](StmtId part) {
    const Stmt &stmt = program[part];
    forEachOwnExpr(stmt, look);
    for (const Binding &binding : bindingsOf(stmt))
      use(binding.variable);
    lookAtClauses(stmt.before);
    lookAtClauses(stmt.after);
    if (const auto *loop = stmt.as<While>())
      lookAtClauses(loop->clauses);
    own.mayThrow |= stmt.as<Throw>() != nullptr;
    own.mayHalt |= stmt.as<Jump>() && stmt.as<Jump>()->kind == Jump::Kind::Halt;
    own.mayGiveNothing |=
        procedure.needsReturn && stmt.as<Return>() && stmt.as<Return>()->values.empty();
  });
  own.makesCalls = own.mayRecurse = !callees.empty();
  return callees;
}

std::vector<Behaviour> findBehaviours(const Program &program) {
  uint32_t count = program.procedures.size();
  std::vector<Behaviour> behaviours(count);
  std::vector<std::vector<uint32_t>> callers(count);
  llvm::SetVector<uint32_t> changed;
  for (uint32_t i = 0; i < count; ++i) {
    for (ProcedureId callee : survey(program, ProcedureId(i), behaviours[i]))
      callers[indexOf(callee)].push_back(i);
    changed.insert(i);
  }
  for (uint32_t bounded : sortCalleesFirst(callers))
    behaviours[bounded].mayRecurse = false;
  while (!changed.empty()) {
    uint32_t index = changed.pop_back_val();
    const Behaviour &callee = behaviours[index];
    for (uint32_t caller : callers[index]) {
      if (caller == index)
        continue;
      Behaviour &own = behaviours[caller];
      bool grows = (callee.mayThrow && !own.mayThrow) || (callee.mayHalt && !own.mayHalt);
      own.mayThrow |= callee.mayThrow;
      own.mayHalt |= callee.mayHalt;
      for (VarId variable : callee.captured)
        grows |= program[variable].owner != ProcedureId(caller) && own.captured.insert(variable);
      if (grows)
        changed.insert(caller);
    }
  }
  return behaviours;
}

std::vector<bool> findChangedByCalls(const Program &program) {
  std::vector<bool> isChanged(program.variableCount());
  if (program.procedures.empty())
    return isChanged;
  auto look = [&](const Expr &expr) {
    if (expr.kind == ExprKind::Call)
      for (auto [parameter, argument] : llvm::zip(program[expr.callee].parameters, expr.operands))
        if (parameter.mode != Parameter::Mode::Value && program[argument].hasVariable())
          isChanged[indexOf(program[argument].variable)] = true;
  };
  walk(program, [&](StmtId id) {
    forEachOwnExpr(program[id], [&](ExprId root) { walk(program, root, look); });
  });
  for (auto [index, procedure] : llvm::enumerate(program.procedures))
    walk(program, procedure.body, [&](StmtId id) {
      for (const Binding &binding : bindingsOf(program[id]))
        if (program[binding.variable].owner != ProcedureId(index))
          isChanged[indexOf(binding.variable)] = true;
    });
  return isChanged;
}

} // namespace imp::lowering
