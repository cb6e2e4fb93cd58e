// The decisions that are made once for a whole file. They are all here, so that the parser
// reads one grammar and asks only how bodies end and what assigns.
#pragma once

#include "imp/Lex/Lexer.h"
#include "imp/Parse/Parser.h"

namespace imp::syntax {

/// How the loops, or the conditionals, of a file end.
struct Closers {
  /// The first `od`, `fi` or the like.
  std::optional<Token> word;
  bool byEnd = false;

  bool any() const { return word || byEnd; }
};

struct Notation {
  Closers loops;
  Closers conditionals;
  /// The first `:=` or the like. Without one, `=` assigns.
  std::optional<Token> assignmentSign;
  /// The file starts with a `program` that an `end` closes.
  bool hasWrapper = false;
  /// The file has a `fi` for each conditional expression too.
  bool closesValues = false;
  /// Some body is the indented lines after a `:`.
  bool hasIndentedBodies = false;
  /// The keywords that the file uses, as it spells them.
  std::vector<std::string> keywords;
};

/// Lexes a program, with each keyword that it assigns to read as a variable.
Tokens lexProgram(StringRef text, LexOptions options);

/// Makes the decisions, and gives each token that depends on them its final kind.
Notation detectNotation(Tokens &tokens, Diagnostics &diagnostics);

/// Reads each `:` before a body: as `do` or `then` in a file with closers, and else as a `begin`
/// whose `end` is where the indentation ends.
void readColons(Tokens &tokens, Notation &notation);

/// Decides what the `end`s close, and sets Token::isClosed.
void countClosers(Tokens &tokens, Notation &notation);

/// Sets Token::hasElse, and reports each `else` and `end` whose column contradicts the match.
void matchElses(Tokens &tokens, const Notation &notation, Bodies bodies, Diagnostics &diagnostics);

} // namespace imp::syntax
