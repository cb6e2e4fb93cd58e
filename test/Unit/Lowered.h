// A test's program, in Core.
#pragma once

#include "imp/Lower/Lower.h"
#include "imp/Sema/Sema.h"

#include "llvm/Support/raw_ostream.h"

namespace imp::test {

inline core::Program lowered(const std::string &source, const LowerOptions &options = {}) {
  SourceFile file = llvm::cantFail(SourceFile::fromBytes("test.imp", source));
  Diagnostics diagnostics;
  std::optional<Program> program = analyzeProgram(file, {}, diagnostics);
  if (diagnostics.hasErrors()) {
    diagnostics.print(file, llvm::errs());
    llvm::report_fatal_error("a test's program does not parse");
  }
  return lower(*program, options);
}

inline VarId variableNamed(const core::Program &program, StringRef name) {
  return VarId(std::ranges::find(program.variables, name, &core::Variable::name) -
               program.variables.begin());
}

} // namespace imp::test
