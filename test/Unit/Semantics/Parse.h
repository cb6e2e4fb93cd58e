#pragma once

#include "imp/Parse/Parser.h"

#include "llvm/Support/ErrorHandling.h"

namespace imp {

inline Program parseOrDie(StringRef text) {
  SourceFile source = llvm::cantFail(SourceFile::fromBytes("test", text));
  Diagnostics diagnostics;
  std::optional<Program> program = parseProgram(source, {}, diagnostics);
  if (!program)
    llvm::report_fatal_error("cannot parse: " + text);
  return std::move(*program);
}

} // namespace imp
