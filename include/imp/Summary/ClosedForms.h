// The closed-form pass: gives loops a way to their final state that does not run their turns.
#pragma once

#include "imp/Support/Meaning.h"
#include "imp/Syntax/AST.h"

#include <map>

namespace imp {

struct ClosedFormOptions {
  Meaning meaning;
  bool countsGas = false;
  bool wantsRemarks = false;
};

struct ClosedFormRemark {
  SourceRange loop;
  std::string text; ///< The summary in IMP notation, or the reason for none.
};

struct ClosedForms {
  /// What to compile in place of a While. It has the loop's meaning from any state, and is
  /// synthetic code around the loop itself, which remains for when a run-time test fails:
  /// `prepare; if applies then finish else LOOP`. LOOP is a new While with the same guard and
  /// body. No existing node is changed, so loops inside that body are looked up here too.
  std::map<StmtId, StmtId> replacements;
  std::vector<ClosedFormRemark> remarks;
};

/// Appends the replacements' nodes and Hidden variables to `program`.
ClosedForms findClosedForms(Program &program, const ClosedFormOptions &options);

} // namespace imp
