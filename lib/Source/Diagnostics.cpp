#include "imp/Source/Diagnostics.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/raw_ostream.h"

#include <cstdlib>

namespace imp {
namespace {

/// Of errors, and of warnings. More than a screenful helps nobody.
constexpr unsigned maxShown = 20;

struct Look {
  const char *label;
  const char *colour;
};
constexpr Look looks[] = {{"error", "1;31"}, {"warning", "1;35"}, {"note", "1;36"}};

class Painter {
public:
  Painter(const SourceFile &source, llvm::raw_ostream &out) : source(source), out(out) {
    const char *noColour = std::getenv("NO_COLOR");
    coloured = out.is_displayed() && !(noColour && *noColour);
  }

  void print(const Diagnostic &diagnostic) {
    Excerpt excerpt = source.excerpt(diagnostic.range);
    auto [line, column] = excerpt.position;
    const Look &look = looks[static_cast<size_t>(diagnostic.severity)];
    std::string number = std::to_string(line);
    std::string gutter(std::max<size_t>(number.size(), 5), ' ');
    paint("1", source.name() + ":" + number + ":" + llvm::Twine(column) + ": ");
    paint(look.colour, llvm::Twine(look.label) + ": ");
    paint("1", diagnostic.message);
    out << '\n' << llvm::right_justify(number, gutter.size()) << " | " << excerpt.text << '\n';
    (out << gutter << " | ").indent(excerpt.caretOffset);
    paint("1;32", "^" + std::string(excerpt.caretWidth - 1, '~'));
    out << '\n';
    if (!diagnostic.hint.empty()) {
      out << gutter << " = ";
      paint("1;36", "hint: ");
      out << diagnostic.hint << '\n';
    }
  }

private:
  void paint(const char *colour, const llvm::Twine &text) {
    if (coloured)
      out << "\033[" << colour << 'm' << text << "\033[0m";
    else
      out << text;
  }

  const SourceFile &source;
  llvm::raw_ostream &out;
  bool coloured;
};

} // namespace

void Diagnostics::error(SourceRange range, const llvm::Twine &message, const llvm::Twine &hint) {
  list.push_back({Severity::Error, range, message.str(), hint.str()});
}

void Diagnostics::warning(SourceRange range, const llvm::Twine &message, const llvm::Twine &hint) {
  list.push_back({Severity::Warning, range, message.str(), hint.str()});
}

void Diagnostics::note(SourceRange range, const llvm::Twine &message) {
  list.push_back({Severity::Note, range, message.str(), ""});
}

bool Diagnostics::hasErrors() const {
  return llvm::any_of(list, [](const Diagnostic &d) { return d.severity == Severity::Error; });
}

void Diagnostics::print(const SourceFile &source, llvm::raw_ostream &out) const {
  // Passes report in their own order. A reader wants the source's, with each note in its place.
  std::vector<ArrayRef<Diagnostic>> groups;
  for (ArrayRef<Diagnostic> rest = list; !rest.empty();) {
    size_t size = 1;
    while (size < rest.size() && rest[size].severity == Severity::Note)
      ++size;
    groups.push_back(rest.take_front(size));
    rest = rest.drop_front(size);
  }
  llvm::sort(groups, [](ArrayRef<Diagnostic> left, ArrayRef<Diagnostic> right) {
    return std::pair(left.front().range.begin, left.data()) <
           std::pair(right.front().range.begin, right.data());
  });

  Painter painter(source, out);
  size_t counts[std::size(looks)] = {};
  for (ArrayRef<Diagnostic> group : groups)
    if (++counts[static_cast<size_t>(group.front().severity)] <= maxShown)
      for (const Diagnostic &diagnostic : group)
        painter.print(diagnostic);
  for (auto [look, count] : llvm::zip(looks, counts))
    if (count > maxShown)
      out << source.name() << ": note: only the first " << maxShown << ' ' << look.label
          << "s are shown\n";
}

} // namespace imp
