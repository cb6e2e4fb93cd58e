// The checks that are not grammar.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Source/Diagnostics.h"
#include "imp/Support/Meaning.h"

namespace imp {

/// Reports what parses but cannot run: a quantifier in code, a numeral outside --int's range.
/// It also calls warnOfEndlessLoops.
void checkRunnable(const Program &program, const Meaning &meaning, Diagnostics &diagnostics,
                   Severity ofQuantifiers = Severity::Error);

/// Warns of each loop whose guard nothing in its body can change.
void warnOfEndlessLoops(const Program &program, Diagnostics &diagnostics);

/// For --check-specs: makes each quantifier-free specification a synthetic test in the body.
/// `inputs` are those of the run, such as `x=5`, where they are known already.
void instrumentSpecifications(Program &program, Diagnostics &diagnostics,
                              ArrayRef<std::string> inputs = {});

} // namespace imp
