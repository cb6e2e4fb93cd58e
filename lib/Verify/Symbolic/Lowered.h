// A program as the prover reads it: Core, in which the lengths of arrays are variables of their
// own.
#pragma once

#include "Logic/Notation.h"

#include "imp/Core/Program.h"

#include "llvm/ADT/SetVector.h"

#include <functional>

namespace imp::verify {

struct Definition;

/// What a piece of code may do, through its compounds and its calls too.
struct Footprint {
  /// In the order of first mention. The callees' own variables are left out.
  llvm::SetVector<VarId> mentioned, assigned;
  llvm::SetVector<ProcedureId> callees;
  bool reads = false;
  bool chooses = false;
  bool prints = false;
  bool hasLoop = false;
  /// It may stop without breaking an obligation.
  bool mayBlock = false;

  bool operator==(const Footprint &) const = default;
};

class Lowered : public core::Program {
public:
  explicit Lowered(core::Program program);

  const core::Program &code() const { return *this; }

  /// The variable, and then those that hold its lengths.
  llvm::SmallVector<VarId, 3> partsOf(VarId variable) const;
  /// For a variable that holds a length: its array and the dimension.
  std::optional<std::pair<VarId, unsigned>> measuredBy(VarId variable) const;
  Name nameOf(VarId variable) const;
  ArrayRef<VarId> variablesOf(ProcedureId owner) const { return owned[indexOf(owner)]; }

  Footprint footprintOf(ArrayRef<core::Stmt> statements) const;
  /// With its own variables, and those that its contract mentions.
  const Footprint &footprintOf(ProcedureId id) const { return footprints[indexOf(id)]; }
  /// Bound variables are among them.
  std::vector<VarId> variablesIn(const core::Condition &condition) const;
  std::vector<VarId> variablesIn(const core::Expr &expr) const;

  bool areInOneCycle(ProcedureId a, ProcedureId b) const {
    return footprintOf(a).callees.contains(b) && footprintOf(b).callees.contains(a);
  }
  bool isRecursive(ProcedureId id) const { return areInOneCycle(id, id); }

  /// The procedure whose contract is to be proved. The body then does nothing but call it.
  core::Routine entry;
  /// By loop: the variables of its routine that are in scope at its head.
  llvm::DenseMap<StmtId, std::vector<VarId>> scopes;
  /// Null for a procedure that is no function of the logic. Every definition is one.
  std::function<const Definition *(ProcedureId)> definitionOf;
  /// Procedures of which nothing is known.
  llvm::SetVector<ProcedureId> schematic;

private:
  friend struct FootprintFinder;
  void addLengths();
  void findFootprints();

  llvm::DenseMap<VarId, VarId> firstLength, arrayOfLength;
  std::vector<std::vector<VarId>> owned;
  std::vector<Footprint> footprints;
};

inline bool hasContract(const core::Procedure &procedure) {
  return !procedure.preconditions.empty() || !procedure.postconditions.empty() ||
         !procedure.measures.empty();
}

} // namespace imp::verify
