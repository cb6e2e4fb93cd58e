// What an editor offers for a document. None of it depends on the editor's protocol.
#pragma once

#include "imp/Editor/Document.h"

namespace imp::editor {

struct Fix {
  std::string title;
  Edit edit;
};

/// Edits that its words suggest, and that have been tried: each leaves fewer diagnostics.
std::vector<Fix> fixesFor(const Document &document, const Diagnostic &diagnostic);

/// Fails unless each name in the result means what it meant.
llvm::Expected<std::vector<Edit>> rename(const Document &document, size_t symbol, StringRef name);

struct Highlight {
  enum class Kind : uint8_t {
    Keyword,
    Variable,
    Parameter,
    Function,
    Number,
    String,
    Comment,
    Operator
  };
  SourceRange range;
  Kind kind;
  bool isDeclaration = false;
};

/// In source order, and apart. A comment may span lines.
std::vector<Highlight> highlight(const Document &document);

struct Completion {
  std::string text;
  Highlight::Kind kind;
  std::string detail;
};

/// The names in scope at the offset, the built-in functions and the keywords.
std::vector<Completion> complete(const Document &document, uint32_t offset);

/// A type, as in `int[]`, or a procedure's parameters and results.
std::string typeOf(const Document &document, const Symbol &symbol);

/// Markdown: what the name is, and the values that it can have there.
std::string describe(const Document &document, const Occurrence &occurrence);

} // namespace imp::editor
