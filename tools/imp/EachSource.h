// For the commands that take any number of programs, and go on after a bad one.
#pragma once

#include "imp/Source/SourceFile.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/raw_ostream.h"

#include <optional>

namespace imp::tool {

/// Visits the text of -e and each file, reports each failure, and gives the worst exit code.
inline llvm::Expected<ExitCode>
forEachSource(const std::optional<std::string> &text, ArrayRef<std::string> files,
              llvm::function_ref<llvm::Error(llvm::Expected<SourceFile>)> visit) {
  if (!text && files.empty())
    return fail(ExitCode::BadInput, "no program: give a file, - for standard input, or -e TEXT");
  ExitCode worst = ExitCode::Success;
  auto visitOne = [&](llvm::Expected<SourceFile> source) {
    if (llvm::Error error = visit(std::move(source)))
      worst = std::max(worst, report(std::move(error), llvm::errs()));
  };
  if (text)
    visitOne(SourceFile::fromBytes("<text>", *text));
  for (const std::string &file : files)
    visitOne(SourceFile::load(file));
  return worst;
}

} // namespace imp::tool
