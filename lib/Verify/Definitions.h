// Definitions as functions of the logic, and likewise each recursive procedure without a
// postcondition that only computes one value.
#pragma once

#include "Solver/Solver.h"
#include "Symbolic/Execution.h"

namespace imp::verify {

class Subject;

class Definitions {
public:
  explicit Definitions(const Subject &subject) : subject(subject) {}

  /// Works it out when it is first asked for. Null for a procedure that is no function.
  const Definition *of(ProcedureId id);

private:
  bool computesOnly(ProcedureId id) const;
  Function &declare(ProcedureId id, std::vector<Term> &values);
  void defineMacro(ProcedureId id);
  void defineCycle(ArrayRef<ProcedureId> cycle);

  const Subject &subject;
  std::map<ProcedureId, std::optional<Definition>> known;
};

} // namespace imp::verify
