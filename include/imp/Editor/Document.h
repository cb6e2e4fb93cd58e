// A text as it is being typed, with all that the front end can say of it, errors or not.
#pragma once

#include "imp/Driver/Loading.h"

namespace imp::editor {

/// A variable or a procedure.
struct Symbol {
  enum class Kind : uint8_t { Variable, Parameter, Logical, Procedure, Definition };
  Kind kind;
  std::string name;
  std::optional<VarId> variable;
  std::optional<ProcedureId> procedure;
  /// Where its name means it.
  SourceRange scope;
  /// Its declaration, or else its first assignment, or else its first use.
  SourceRange home;
};

struct Occurrence {
  enum class Use : uint8_t { Read, Write, Declare };
  SourceRange range;
  size_t symbol;
  Use use;
};

struct Edit {
  SourceRange range;
  std::string text;
};

class Document {
public:
  /// `defaults` are the flags that the text's own `// imp:` comment may override.
  Document(SourceFile text, const driver::SourceOptions &defaults);

  /// The edits are in order and apart. Nothing if the result is no text.
  std::optional<Document> after(ArrayRef<Edit> edits) const;

  StringRef textOf(SourceRange range) const { return source.text().slice(range.begin, range.end); }
  /// The name at the offset, or just before it.
  const Occurrence *occurrenceAt(uint32_t offset) const;
  std::vector<Occurrence> occurrencesOf(size_t symbol) const;

  SourceFile source;
  driver::SourceOptions options;
  Diagnostics diagnostics;
  /// It has Invalid nodes unless `isValid`.
  Program program;
  bool isValid = false;
  std::vector<Symbol> symbols;
  /// In source order, and apart.
  std::vector<Occurrence> occurrences;

private:
  void findNames();

  driver::SourceOptions defaults;
};

/// The end counts as inside, since a cursor may stand there.
inline bool covers(SourceRange range, uint32_t offset) {
  return range.begin <= offset && offset <= range.end;
}

} // namespace imp::editor
