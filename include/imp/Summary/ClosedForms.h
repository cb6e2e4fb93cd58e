// The closed-form pass: gives loops a way to their final state that does not run their turns.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Support/Meaning.h"

#include <map>

namespace imp {

struct ClosedFormOptions {
  Meaning meaning;
  bool countsGas = false;
  bool wantsRemarks = false;
  /// Jumps however few the turns are. That is slower, but lets short tests reach every jump.
  bool eager = false;
};

struct ClosedFormRemark {
  SourceRange loop;
  std::string text; ///< The summary in IMP notation, or the reason for none.
};

struct ClosedForms {
  /// What to compile in place of a While. It has the loop's meaning from any state. It is
  /// `JUMPS; LOOP`: synthetic code that skips some turns, usually all or none, and then a new
  /// While with the same guard and body, which takes whatever turns remain. No existing node is
  /// changed, so loops inside that body are looked up here too.
  std::map<StmtId, StmtId> replacements;
  /// One for each loop, outer before inner.
  std::vector<ClosedFormRemark> remarks;
};

/// Appends the replacements' nodes and Hidden variables to `program`.
ClosedForms findClosedForms(Program &program, const ClosedFormOptions &options);

} // namespace imp
