// What the prover needs of a program.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Source/Diagnostics.h"
#include "imp/Support/Meaning.h"

namespace imp {

/// As checkRunnable, but it allows the quantifiers that the solver can decide during a run.
void checkProvable(const Program &program, const Meaning &meaning, Diagnostics &diagnostics);

/// For a formula that the solver is to decide. `hint` says what to do in place of `read`.
void checkDecidable(const Program &program, ExprId formula, Diagnostics &diagnostics,
                    StringRef hint);

} // namespace imp
