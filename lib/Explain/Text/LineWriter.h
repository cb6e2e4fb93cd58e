// Lines of text for a terminal, which would break a long one in the middle of a word.
#pragma once

#include "imp/Support/Basics.h"

#include "llvm/Support/raw_ostream.h"

namespace imp::explain {

class LineWriter {
public:
  /// With 0 columns, no line is broken.
  LineWriter(llvm::raw_ostream &out, size_t columns) : out(out), columns(columns) {}

  /// Writes each line of `text`, broken at spaces. `margin` starts the lines that this adds.
  void write(StringRef text, StringRef margin = "    ");

private:
  void writeLine(StringRef line, StringRef margin);

  llvm::raw_ostream &out;
  size_t columns;
};

} // namespace imp::explain
