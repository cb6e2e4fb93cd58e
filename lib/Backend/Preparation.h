// The passes on the AST that come before lowering.
#pragma once

#include "TimeReport.h"

#include "imp/Backend/Options.h"
#include "imp/CodeGen/Lowering.h"
#include "imp/Summary/ClosedForms.h"

namespace imp::native {

struct Preparation {
  LoweringOptions lowering;
  size_t closedForms = 0;
  std::vector<ClosedFormRemark> remarks;
};

/// Puts closed forms in place of their loops. Each statement keeps its id and its meaning.
Preparation prepare(Program &program, const CompileOptions &options, TimeReport &times);

ImageOptions imageOptionsOf(const CompileOptions &options);

/// Compiles the loops for `cpu`, to say on standard error what is done with each.
llvm::Error printRemarks(Program program, const SourceFile &source, const CompileOptions &options,
                         StringRef cpu);

} // namespace imp::native
