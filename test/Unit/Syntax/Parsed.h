// Parsing and formatting a string, for tests.
#pragma once

#include "imp/Format/Formatter.h"
#include "imp/Parse/Parser.h"

#include "llvm/Support/raw_ostream.h"

namespace imp::test {

struct Parsed {
  explicit Parsed(StringRef text, Bodies bodies = Bodies::Checked)
      : source(llvm::cantFail(SourceFile::fromBytes("a.imp", text))),
        program(parseProgram(source, {bodies, &notes}, diagnostics)) {}

  std::string report() const {
    std::string text;
    llvm::raw_string_ostream out(text);
    diagnostics.print(source, out);
    return text;
  }

  std::string formatted(Style style) const { return formatSource(*program, source, notes, style); }

  SourceFile source;
  SourceNotes notes;
  Diagnostics diagnostics;
  std::optional<Program> program;
};

} // namespace imp::test
