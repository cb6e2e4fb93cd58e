// Located errors and warnings, collected first and printed together.
#pragma once

#include "imp/Source/DiagnosticNames.h"
#include "imp/Source/SourceFile.h"

namespace imp {

enum class Severity : uint8_t { Error, Warning };

/// A second place that explains a diagnostic.
struct Note {
  SourceRange range;
  std::string message;
};

struct Diagnostic {
  Severity severity = Severity::Error;
  SourceRange range;
  std::string message;
  std::string hint;
  StringRef name; ///< Empty unless it comes from the front end.
  std::vector<Note> notes;
};

class Diagnostics {
public:
  using Text = const llvm::Twine &;

  void add(Diagnostic diagnostic) { list.push_back(std::move(diagnostic)); }
  void error(DiagnosticName name, SourceRange range, Text message, Text hint = "") {
    add({Severity::Error, range, message.str(), hint.str(), name.text});
  }
  void warning(DiagnosticName name, SourceRange range, Text message, Text hint = "") {
    add({Severity::Warning, range, message.str(), hint.str(), name.text});
  }
  /// For what one command has against a valid program.
  void error(SourceRange range, Text message, Text hint = "") {
    add({Severity::Error, range, message.str(), hint.str()});
  }
  void warning(SourceRange range, Text message, Text hint = "") {
    add({Severity::Warning, range, message.str(), hint.str()});
  }
  /// Adds to the latest diagnostic.
  void note(SourceRange range, Text message) {
    list.back().notes.push_back({range, message.str()});
  }

  bool hasErrors() const;
  ArrayRef<Diagnostic> all() const { return list; }

  /// A screenful, in source order. In colour when `out` is a terminal and NO_COLOR is unset.
  void print(const SourceFile &source, llvm::raw_ostream &out) const;
  /// All, in source order, as one line. docs/diagnostics.md gives the format.
  void printJson(const SourceFile &source, llvm::raw_ostream &out) const;

private:
  std::vector<Diagnostic> list;
};

/// A piece of source in quotes, cut if it is long, for a message.
std::string quoteForMessage(StringRef text);

} // namespace imp
