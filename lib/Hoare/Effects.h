// What a statement or a call may do, by its syntax alone.
#pragma once

#include "imp/AST/AST.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SetVector.h"

#include <map>

namespace imp::hoare {

struct Footprint {
  llvm::SetVector<VarId> read, assigned;
  llvm::SetVector<VarId> replaced; ///< Assigned as a whole, so that an array may change its length.
  llvm::SetVector<ProcedureId> calls;
  bool throws = false;
  bool halts = false;
  // These two leave out what it calls.
  bool loops = false;
  bool hasAssertions = false;
};

class Effects {
public:
  explicit Effects(const Program &program) : program(program) {}

  /// With all that it calls.
  Footprint of(StmtId stmt);
  /// The same, without the procedure's own variables.
  const Footprint &of(ProcedureId procedure);

  bool isRecursive(ProcedureId procedure) { return of(procedure).calls.contains(procedure); }
  /// Whether what it throws may be caught by a caller.
  bool throwsToHandler(ProcedureId procedure);

  /// Whether any code assigns it, also as an argument.
  bool isAssigned(VarId variable) { return whole().assigned.contains(variable); }
  bool isReplaced(VarId variable) { return whole().replaced.contains(variable); }

private:
  void addOwn(StmtId root, Footprint &found);
  void addCall(const Expr &call, Footprint &found);
  void addCallees(Footprint &found);
  const Footprint &whole();

  const Program &program;
  std::optional<Footprint> ofAllCode;
  std::optional<llvm::DenseSet<ProcedureId>> tried;
  std::map<ProcedureId, Footprint> ofProcedures;
};

} // namespace imp::hoare
