#include "Usage.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::driver {

void printEntry(StringRef term, StringRef description, llvm::raw_ostream &out) {
  constexpr size_t margin = 29;
  std::string line = "  " + term.str();
  bool isFull = line.size() > margin;
  for (StringRef word : llvm::split(description, ' ')) {
    if (std::exchange(isFull, false) || line.size() + 1 + word.size() > helpWidth)
      out << std::exchange(line, "") << '\n';
    line.resize(std::max(line.size(), margin), ' ');
    line.append(" ").append(word);
  }
  out << line << '\n';
}

void printExamples(StringRef lines, llvm::raw_ostream &out) {
  out << "\nExamples:\n";
  for (StringRef line : llvm::split(lines, '\n'))
    out << "  " << line.trim() << '\n';
}

std::string suggest(StringRef word, ArrayRef<StringRef> names) {
  StringRef nearest =
      std::ranges::min(names, {}, [&](StringRef name) { return word.edit_distance(name); });
  return word.edit_distance(nearest) <= 2 ? "; did you mean '" + nearest.str() + "'?" : "";
}

} // namespace imp::driver
