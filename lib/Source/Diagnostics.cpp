#include "imp/Source/Diagnostics.h"

#include "imp/Source/Characters.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/JSON.h"

namespace imp {
namespace {

/// Of errors, and of warnings. More than a screenful helps nobody.
constexpr unsigned maxShown = 20;

StringRef nameOf(Severity severity) { return severity == Severity::Error ? "error" : "warning"; }

std::vector<const Diagnostic *> inSourceOrder(ArrayRef<Diagnostic> list) {
  std::vector<const Diagnostic *> sorted;
  llvm::append_range(sorted, llvm::make_pointer_range(list));
  llvm::sort(sorted, [](const Diagnostic *a, const Diagnostic *b) {
    return std::pair(a->range.begin, a) < std::pair(b->range.begin, b);
  });
  return sorted;
}

} // namespace

std::string quoteForMessage(StringRef text) {
  size_t size = std::min<size_t>(text.size(), 40);
  while (size < text.size() && syntax::isContinuationByte(text[size]))
    --size;
  return ("'" + text.take_front(size) + (size < text.size() ? "...'" : "'")).str();
}

bool Diagnostics::hasErrors() const {
  return llvm::any_of(list, [](const Diagnostic &d) { return d.severity == Severity::Error; });
}

void Diagnostics::print(const SourceFile &source, llvm::raw_ostream &out) const {
  bool isColoured = out.is_displayed() && StringRef(std::getenv("NO_COLOR")).empty();
  auto paint = [&](const char *colour, Text text) {
    if (isColoured)
      out << "\033[" << colour << 'm' << text << "\033[0m";
    else
      out << text;
  };
  auto show = [&](StringRef label, const char *colour, SourceRange range, StringRef message,
                  StringRef hint) {
    Excerpt excerpt = source.excerpt(range);
    std::string line = std::to_string(excerpt.position.line);
    std::string gutter(std::max<size_t>(line.size(), 5), ' ');
    paint("1", source.name() + ":" + line + ":" + llvm::Twine(excerpt.position.column) + ": ");
    paint(colour, label + ": ");
    paint("1", message);
    out << '\n' << llvm::right_justify(line, gutter.size()) << " | " << excerpt.text << '\n';
    (out << gutter << " | ").indent(excerpt.caretOffset);
    paint("1;32", "^" + std::string(excerpt.caretWidth - 1, '~'));
    out << '\n';
    if (!hint.empty()) {
      out << gutter << " = ";
      paint("1;36", "hint: ");
      out << hint << '\n';
    }
  };

  size_t errors = 0;
  size_t warnings = 0;
  for (const Diagnostic *each : inSourceOrder(list)) {
    bool isError = each->severity == Severity::Error;
    if (++(isError ? errors : warnings) > maxShown)
      continue;
    show(nameOf(each->severity), isError ? "1;31" : "1;35", each->range, each->message, each->hint);
    for (const Note &note : each->notes)
      show("note", "1;36", note.range, note.message, "");
  }
  for (auto [count, label] : {std::pair(errors, "errors"), std::pair(warnings, "warnings")})
    if (count > maxShown)
      out << source.name() << ": note: only the first " << maxShown << ' ' << label
          << " are shown\n";
}

void Diagnostics::printJson(const SourceFile &source, llvm::raw_ostream &out) const {
  using llvm::json::Array;
  using llvm::json::Object;
  auto place = [&](uint32_t offset) {
    Position at = source.position(offset);
    return Object{{"line", at.line}, {"column", at.column}};
  };
  auto located = [&](SourceRange range, StringRef message) {
    return Object{{"range", Object{{"begin", place(range.begin)}, {"end", place(range.end)}}},
                  {"message", message}};
  };
  Array all;
  for (const Diagnostic *each : inSourceOrder(list)) {
    Array notes;
    for (const Note &note : each->notes)
      notes.push_back(located(note.range, note.message));
    Object object = located(each->range, each->message);
    object["name"] = each->name;
    object["severity"] = nameOf(each->severity);
    object["hint"] = each->hint;
    object["notes"] = std::move(notes);
    all.push_back(std::move(object));
  }
  StringRef name = source.name();
  std::string file = llvm::json::isUTF8(name) ? name.str() : llvm::json::fixUTF8(name);
  out << llvm::json::Value(Object{{"file", file}, {"diagnostics", std::move(all)}}) << '\n';
}

} // namespace imp
