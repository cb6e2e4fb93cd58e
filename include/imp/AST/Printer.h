// The one printer of expressions and statements, with minimal brackets.
//
// It prints code on one line, and leaves specifications to its caller. It hands its output to a
// sink piece by piece, so that LaTeX, HTML and plain text share one set of bracketing rules.
#pragma once

#include "imp/AST/Overlay.h"

namespace imp {

enum class Style : uint8_t { Ascii, Unicode };

/// One line of text that reads back as the same tree.
std::string toString(const Program &program, ExprId expr, Style style = Style::Ascii);
std::string toString(const Program &program, StmtId stmt, Style style = Style::Ascii);

/// A string literal for `text`.
std::string quoteString(StringRef text);

/// The word that begins such a clause, or "" for one that stands in braces.
StringRef keywordOf(Claim claim);

/// `word`, in another case if the program has a variable of that name.
std::string spellKeyword(const Program &program, StringRef word);

enum class Piece : uint8_t { Keyword, Variable, Numeral, String, Symbol, Space };

class PrintSink {
public:
  virtual ~PrintSink() = default;
  /// A String comes with its quotes and escapes.
  virtual void write(Piece piece, StringRef text) = 0;
  /// A sink that shortens numerals can spare the conversion of a huge one.
  virtual void writeNumeral(const Integer &value) { write(Piece::Numeral, value.get_str()); }

  /// Called around each node, inside its brackets.
  virtual void enter(ExprId /*expr*/) {}
  virtual void leave(ExprId /*expr*/) {}
  virtual void enter(StmtId /*stmt*/) {}
  virtual void leave(StmtId /*stmt*/) {}

  /// A sink may write a name in place of a node, and then says so.
  virtual bool abbreviate(ExprId /*expr*/) { return false; }
  virtual bool abbreviate(StmtId /*stmt*/) { return false; }
  /// Once this holds, the rest of every list is left out.
  virtual bool isFull() const { return false; }
};

struct PrintOptions {
  Style style = Style::Ascii;
  /// Adds the brackets that a textbook has and the grammar does not need: `x + (-1)`,
  /// `¬(x = 3)`, `(while b do S1); S2`.
  bool textbookBrackets = false;
};

void print(const Overlay &tree, ExprId expr, PrintSink &sink, const PrintOptions &options = {});
void print(const Overlay &tree, StmtId stmt, PrintSink &sink, const PrintOptions &options = {});

} // namespace imp
