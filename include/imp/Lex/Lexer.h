// Cutting the text into one vector of tokens, which the later passes look over freely.
#pragma once

#include "imp/Lex/Spellings.h"

#include "imp/Source/Diagnostics.h"

#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringSet.h"

namespace imp::syntax {

struct Comment {
  SourceRange range;
  bool followsOperand = false; ///< On its line.
};

struct LexOptions {
  bool isExpression = false;
  /// With the words and signs beyond the core.
  bool isExtended = false;
  bool stopsAtFirstToken = false;
  /// Square brackets round a formula, where no value is due, are the braces of an assertion.
  bool bracketsAssert = false;
  /// Keywords that are variables in this file.
  llvm::StringSet<> variables;
};

class Tokens {
public:
  Tokens(StringRef text, const LexOptions &options);

  /// Past the end there is always another Tok::Eof.
  const Token &operator[](size_t index) const { return list[std::min(index, list.size() - 1)]; }
  Tok kind(size_t index) const { return (*this)[index].kind; }

  /// The token's text, with pasted characters made plain.
  StringRef spelling(const Token &token) const;
  std::string quoted(const Token &token) const { return quoteForMessage(spelling(token)); }
  /// What a string stands for. Reports a bad escape.
  std::string stringValue(const Token &token, Diagnostics &diagnostics) const;

  /// Whether it is the `{⇓` or the `[` of an assertion that asks for total correctness.
  bool opensTotal(size_t index) const {
    StringRef sign = spelling((*this)[index]);
    return (kind(index) == Tok::LBrace || kind(index) == Tok::OpenAssertion) &&
           (sign == "[" || sign.ends_with("⇓"));
  }

  /// Whether no space separates this token from the one before.
  bool touchesPrevious(size_t index) const {
    return index > 0 && (*this)[index - 1].range.end == (*this)[index].range.begin;
  }
  /// The index past a list of words or elements with commas between them.
  size_t skipWordList(size_t index) const;
  /// The index past the bracket that closes the one at `open`, within an expression.
  size_t skipBrackets(size_t open) const;
  /// Whether a name and the bracket of its arguments start here.
  bool startsCall(size_t index) const {
    return kind(index) == Tok::Name && kind(index + 1) == Tok::LParen && (*this)[index + 1].isInner;
  }
  /// What the token would mean beyond the core, where it is no variable.
  Word word(size_t index) const;
  /// Whether it is spelled as one of these, which are in lower case, in any case.
  bool spells(size_t index, std::initializer_list<StringRef> choices) const;
  /// Removes each Tok::Dropped. The next token on its line takes its place in the layout.
  void compact();

  StringRef text;
  /// Grows by realloc, which moves a large block without a second copy of it.
  llvm::SmallVector<Token, 0> list;
  std::vector<Comment> comments;
  std::vector<Diagnostic> errors;
  bool isExtended;
  llvm::StringSet<> procedures;  ///< The names of those that the text defines.
  llvm::StringSet<> definitions; ///< Of the pure ones among them.
  llvm::StringSet<> otherNames;  ///< Keywords that stand as parameters or are indexed.

private:
  bool hasPastedCharacters;
  mutable llvm::StringSet<> plainSpellings;
};

} // namespace imp::syntax
