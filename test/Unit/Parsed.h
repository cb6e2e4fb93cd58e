// Parsing and formatting a string, for tests.
#pragma once

#include "imp/Format/Formatter.h"
#include "imp/Sema/Sema.h"

#include "llvm/Support/raw_ostream.h"

namespace imp::test {

struct Parsed {
  explicit Parsed(StringRef text, Bodies bodies = Bodies::Checked)
      : Parsed(text, ParseOptions{bodies}) {}
  Parsed(StringRef text, const ParseOptions &options)
      : source(llvm::cantFail(SourceFile::fromBytes("a.imp", text))),
        program(analyzeProgram(source, options, diagnostics)) {}

  std::string report() const {
    std::string text;
    llvm::raw_string_ostream out(text);
    diagnostics.print(source, out);
    return text;
  }

  std::string formatted(Style style) const { return formatSource(*program, source, style); }

  SourceFile source;

  Diagnostics diagnostics;
  std::optional<Program> program;
};

inline Program parseOrDie(StringRef text) {
  Parsed parsed(text);
  if (!parsed.program)
    llvm::report_fatal_error(StringRef(parsed.report()));
  return std::move(*parsed.program);
}

} // namespace imp::test
