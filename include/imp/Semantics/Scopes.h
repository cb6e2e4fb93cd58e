// Which variables a state shows at each statement, and following those through a run.
#pragma once

#include "imp/Semantics/Store.h"

namespace imp {

/// The variables of the top level, in byte order of their names.
std::vector<VarId> stateVariables(const Program &program);

/// Gives the program's unset variables their 0, except under --strict.
State completeState(const Program &program, State state, const Meaning &meaning);

/// Adds primes to each local that would hide another variable, so that a state can list both.
void nameLocalsApart(Program &program);

enum class ScopeId : uint32_t { TopLevel };

class Scopes {
public:
  explicit Scopes(const Program &program);

  /// The one in which the statement begins and ends.
  ScopeId of(StmtId stmt) const { return ofStatements[indexOf(stmt)]; }
  /// Those of the scopes round it too, outermost first.
  std::vector<VarId> localsOf(ScopeId scope) const;
  std::vector<VarId> variablesOf(ScopeId scope) const;
  size_t countVariables(ScopeId scope) const {
    return globals.size() + scopes[indexOf(scope)].localCount;
  }

private:
  friend void nameLocalsApart(Program &program);

  struct Scope {
    ScopeId parent;
    std::vector<VarId> locals;
    size_t localCount; ///< With those of the scopes round it.
  };

  ScopeId add(ScopeId parent, std::vector<VarId> locals);
  void visit(const Program &program, StmtId id, ScopeId scope);
  void visit(const Program &program, const Procedure &procedure, ScopeId scope);

  std::vector<VarId> globals;
  /// In pre-order.
  std::vector<Scope> scopes;
  std::vector<ScopeId> ofStatements;
};

/// What a state shows of a variable; null if it is unset.
ValueRef shownValue(const Program &program, const Configuration &configuration, VarId variable);

/// The variables in scope, as a run goes on. It reads and clears the store's journal.
class StateView {
public:
  StateView(const Scopes &scopes, const Store &store, Journal &journal);

  ScopeId scope() const { return current; }
  ValueRef valueOf(VarId variable) const;
  /// Gives the variables that have come into scope or changed since the last update.
  std::vector<VarId> update(ScopeId scope);

private:
  /// What the last update saw.
  struct Seen {
    bool isInScope = false;
    std::optional<Integer> scalar;
    const Array *array = nullptr;
  };

  /// Gives whether the variable is not as it was seen.
  bool look(VarId variable);

  const Scopes &scopes;
  const Store &store;
  Journal &journal;
  ScopeId current = ScopeId::TopLevel;
  std::vector<VarId> locals;
  std::vector<VarId> globalArrays;
  std::vector<Seen> seen;
};

} // namespace imp
