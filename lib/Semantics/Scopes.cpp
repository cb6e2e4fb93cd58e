#include "imp/Semantics/Scopes.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringSet.h"

namespace imp {

std::vector<VarId> stateVariables(const Program &program) {
  std::vector<VarId> variables;
  for (uint32_t i = 0; i < program.variableCount(); ++i)
    if (Role role = program[VarId(i)].role; role == Role::Code || role == Role::Ghost)
      variables.push_back(VarId(i));
  llvm::sort(variables, [&](VarId a, VarId b) { return program[a].name < program[b].name; });
  return variables;
}

State completeState(const Program &program, State state, const Meaning &meaning) {
  state.resize(program.variableCount());
  for (uint32_t i = 0; i < state.size() && !meaning.strict; ++i)
    if (!state[i] && program[VarId(i)].role == Role::Code && !program[VarId(i)].shape.isArray())
      state[i] = 0;
  return state;
}

Scopes::Scopes(const Program &program)
    : globals(stateVariables(program)), scopes(1), ofStatements(program.stmtCount()) {
  // A program that holds an expression has no statements.
  if (program.stmtCount() > 0)
    visit(program, program.body, ScopeId::TopLevel);
  for (const Procedure &procedure : program.procedures)
    if (!procedure.isNested)
      visit(program, procedure, ScopeId::TopLevel);
}

ScopeId Scopes::add(ScopeId parent, std::vector<VarId> locals) {
  if (locals.empty())
    return parent;
  size_t count = scopes[indexOf(parent)].localCount + locals.size();
  scopes.push_back({parent, std::move(locals), count});
  return static_cast<ScopeId>(scopes.size() - 1);
}

void Scopes::visit(const Program &program, StmtId id, ScopeId scope) {
  const Stmt &stmt = program[id];
  ofStatements[indexOf(id)] = scope;
  if (const auto *attempt = stmt.as<Try>()) {
    visit(program, attempt->body, scope);
    return visit(program, attempt->handler, add(scope, declaredBy(stmt)));
  }
  ScopeId inner = add(scope, declaredBy(stmt));
  forEachChild(stmt, [&](StmtId child) { visit(program, child, inner); });
  if (const auto *block = stmt.as<Block>())
    for (ProcedureId procedure : block->procedures)
      visit(program, program[procedure], inner);
}

void Scopes::visit(const Program &program, const Procedure &procedure, ScopeId scope) {
  llvm::DenseSet<VarId> inner;
  walk(program, procedure.body, [&](StmtId id) { inner.insert_range(declaredBy(program[id])); });
  // The results come last.
  inner.insert_range(procedure.results);
  std::vector<VarId> own = procedure.variables;
  std::erase_if(own,
                [&](VarId id) { return inner.contains(id) || program[id].role != Role::Local; });
  llvm::append_range(own, procedure.results);
  visit(program, procedure.body, add(scope, std::move(own)));
}

std::vector<VarId> Scopes::localsOf(ScopeId scope) const {
  std::vector<VarId> locals;
  for (; scope != ScopeId::TopLevel; scope = scopes[indexOf(scope)].parent)
    llvm::append_range(locals, llvm::reverse(scopes[indexOf(scope)].locals));
  std::ranges::reverse(locals);
  return locals;
}

std::vector<VarId> Scopes::variablesOf(ScopeId scope) const {
  std::vector<VarId> variables = globals;
  llvm::append_range(variables, localsOf(scope));
  return variables;
}

void nameLocalsApart(Program &program) {
  constexpr unsigned mostPrimes = 3;
  Scopes all(program);
  llvm::StringSet<> taken;
  for (VarId global : all.globals)
    taken.insert(program[global].name);
  std::vector<ScopeId> open = {ScopeId::TopLevel};
  for (uint32_t i = 1; i < all.scopes.size(); ++i) {
    for (; open.back() != all.scopes[i].parent; open.pop_back())
      for (VarId local : all.scopes[indexOf(open.back())].locals)
        taken.erase(program[local].name);
    open.push_back(static_cast<ScopeId>(i));
    for (VarId local : all.scopes[i].locals) {
      std::string &name = program[local].name;
      std::string written = name;
      for (unsigned primes = 1; !taken.insert(name).second; ++primes)
        name = written +
               (primes <= mostPrimes ? std::string(primes, '\'') : "'" + std::to_string(primes));
    }
  }
}

ValueRef shownValue(const Program &program, const Configuration &configuration, VarId variable) {
  if (!program[variable].shape.isArray()) {
    const std::optional<Integer> &value = configuration.state[indexOf(variable)];
    return value ? &*value : nullptr;
  }
  const Array &array = configuration.arrays.at(variable);
  // Like any ghost, it shows only if it was given.
  return program[variable].role == Role::Ghost && areEqual(array, {}) ? nullptr : &array;
}

StateView::StateView(const Scopes &scopes, const Store &store, Journal &journal)
    : scopes(scopes), store(store), journal(journal), seen(store.program.variableCount()) {
  for (VarId global : scopes.variablesOf(current)) {
    look(global);
    if (store.program[global].shape.isArray())
      globalArrays.push_back(global);
  }
}

ValueRef StateView::valueOf(VarId variable) const {
  const Variable &described = store.program[variable];
  if (described.role == Role::Local && described.shape.isArray())
    return &store.array(variable);
  return shownValue(store.program, store.configuration, variable);
}

bool StateView::look(VarId variable) {
  Seen &last = seen[indexOf(variable)];
  bool isNew = !std::exchange(last.isInScope, true);
  if (store.program[variable].shape.isArray()) {
    const Array *place = &store.array(variable);
    return std::exchange(last.array, place) != place || isNew;
  }
  return std::exchange(last.scalar, store.scalar(variable)) != store.scalar(variable) || isNew;
}

std::vector<VarId> StateView::update(ScopeId scope) {
  std::vector<VarId> changed;
  if (std::exchange(current, scope) != scope) {
    std::vector<VarId> outer = std::exchange(locals, scopes.localsOf(scope));
    auto [left, entered] = std::ranges::mismatch(outer, locals);
    for (VarId local : llvm::make_range(left, outer.end()))
      seen[indexOf(local)] = {};
    changed.assign(entered, locals.end());
    llvm::for_each(changed, [&](VarId local) { look(local); });
  }
  for (VarId variable : journal.variables)
    if (seen[indexOf(variable)].isInScope && look(variable))
      changed.push_back(variable);
  if (!journal.arrays.empty()) {
    llvm::DenseSet<const Array *> places(llvm::from_range, journal.arrays);
    llvm::DenseSet<VarId> listed(llvm::from_range, changed);
    for (VarId variable : llvm::concat<VarId>(globalArrays, locals))
      if (places.contains(seen[indexOf(variable)].array) && !listed.contains(variable))
        changed.push_back(variable);
  }
  journal.variables.clear();
  journal.arrays.clear();
  return changed;
}

} // namespace imp
