// Compiling a program ahead of time, as `imp build` does.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Backend/Options.h"

namespace imp {

enum class Artifact : uint8_t {
  Executable,
  Object,
  Assembly,
  LLVMText,
  Bitcode,
  Header,
  Tree,
  Core
};

struct BuildOptions {
  CompileOptions compile;
  Artifact artifact = Artifact::Executable;
  std::string cpu;   ///< A name, `native`, or empty for portable code.
  std::string entry; ///< The C function to define in place of `main`.
  bool debugInfo = false;
};

/// Gives the bytes of the artifact.
llvm::Expected<std::string> buildProgram(const Program &program, const SourceFile &source,
                                         const BuildOptions &options);

} // namespace imp
