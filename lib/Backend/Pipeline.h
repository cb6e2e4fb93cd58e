// Everything between the checked tree and LLVM IR.
#pragma once

#include "TimeReport.h"

#include "imp/AST/AST.h"
#include "imp/Backend/Options.h"
#include "imp/CodeGen/CodeGenerator.h"
#include "imp/Transforms/Passes.h"

namespace imp::native {

/// A program that is ready for code generation. Its parts point into each other.
class Pipeline {
public:
  Pipeline(const Program &tree, const SourceFile &source, const CompileOptions &options,
           VectorUnits vectorUnits, TimeReport &times);
  Pipeline(const Pipeline &) = delete;

  CodeGenerator makeGenerator(Image &image, CodeGenOptions options) {
    options.vectorUnits = vectorUnits;
    return {program, *sizes, *sharing, words ? &*words : nullptr, image, std::move(options)};
  }

  core::Program program;
  transforms::ClosedForms closedForms;

private:
  const VectorUnits vectorUnits;
  std::optional<analysis::Sizes> sizes;
  std::optional<analysis::Sharing> sharing;
  std::optional<transforms::WordVersions> words;
};

ImageOptions imageOptionsOf(const CompileOptions &options);

/// Writes remarks, which are keyed by their places in the source.
void printRemarks(const std::multimap<uint32_t, std::string> &remarks, const SourceFile &source,
                  llvm::raw_ostream &log);

/// Compiles the loops for `cpu`, to say in the log what is done with each.
llvm::Error printRemarks(const Program &tree, const SourceFile &source,
                         const CompileOptions &options, StringRef cpu);

} // namespace imp::native
