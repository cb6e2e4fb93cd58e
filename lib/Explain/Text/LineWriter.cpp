#include "Text/LineWriter.h"

#include "Phrase.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

namespace imp::explain {

static size_t columnsOf(StringRef text) {
  int columns = llvm::sys::unicode::columnWidthUTF8(text);
  return columns < 0 ? widthOf(text) : columns;
}

/// The size of the first word with the spaces before it. `x ↦ 1` counts as one word.
static size_t sizeOfWord(StringRef text) {
  constexpr StringRef arrow = " ↦ ";
  size_t size = text.find(' ', text.find_first_not_of(' '));
  if (text.substr(size).starts_with(arrow))
    size = text.find(' ', size + arrow.size());
  return std::min(size, text.size());
}

void LineWriter::write(StringRef text, StringRef margin) {
  if (columns == 0) {
    out << text << '\n';
    return;
  }
  for (StringRef line : llvm::split(text, '\n'))
    writeLine(line, margin);
}

void LineWriter::writeLine(StringRef line, StringRef margin) {
  for (size_t used = 0; !line.empty();) {
    StringRef word = line.take_front(sizeOfWord(line));
    line = line.drop_front(word.size());
    if (used > 0 && used + columnsOf(word) > columns) {
      word = word.ltrim(' ');
      StringRef start = columnsOf(margin) + columnsOf(word) <= columns ? margin : "";
      out << '\n' << start;
      used = columnsOf(start);
    }
    out << word;
    used += columnsOf(word);
  }
  out << '\n';
}

} // namespace imp::explain
