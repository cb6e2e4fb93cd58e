// What --check-specs can test, and with which values.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Source/Diagnostics.h"

#include "llvm/ADT/DenseMap.h"

namespace imp {

/// For each conjunct `a = X` or `X = a` of a precondition, the ghost X is `a` unless an input says
/// otherwise. A value reads only the ghosts before it.
std::vector<Binding> findGhostDefaults(const Program &program);

/// The first place where a tested specification reads each ghost that has no default.
llvm::DenseMap<VarId, SourceRange> findUnboundGhosts(const Program &program);

/// Warns of each specification that has a quantifier.
void warnOfUntestedSpecifications(const Program &program, Diagnostics &diagnostics);

} // namespace imp
