// The parser's place among the tokens.
#pragma once

#include "imp/Lex/Lexer.h"

namespace imp::syntax {

/// A word that opens a body or a bracket, with what the layout checks need of its line.
struct Head {
  size_t token;
  unsigned indent;
  Tok leader{}; ///< The first token of the line.
};

class Cursor {
public:
  explicit Cursor(Tokens &tokens)
      : tokens(tokens), lineIndent(tokens[0].column), lineLeader(tokens.kind(0)) {}

  const Token &peek(size_t ahead = 0) const { return tokens[pos + ahead]; }
  const Token &previous() const { return tokens[pos ? pos - 1 : 0]; }
  bool at(Tok kind) const { return peek().kind == kind; }
  Head here() const { return {pos, lineIndent, lineLeader}; }
  /// Up to the end of the last token taken.
  SourceRange from(uint32_t begin) const { return {begin, std::max(begin, previous().range.end)}; }

  const Token &take() {
    const Token &token = peek();
    if (token.kind != Tok::Eof && tokens.list[++pos].startsLine) {
      lineIndent = peek().column;
      lineLeader = peek().kind;
    }
    return token;
  }

  bool accept(Tok kind) { return at(kind) && take().kind == kind; }

  void skipSemicolons() {
    while (at(Tok::Semicolon))
      take();
  }

  bool startsAssignment(size_t index) {
    if (tokens.kind(index) != Tok::Name)
      return false;
    Tok sign = afterWordList(index).kind;
    return isAssignmentSign(sign) || sign == Tok::Eq ||
           (sign == Tok::Step && !afterWordList(index).startsLine);
  }

  /// `p(a)`, or a procedure's name alone.
  bool startsCall(size_t index) const {
    return tokens.startsCall(index) || (tokens.kind(index) == Tok::Name &&
                                        tokens.procedures.contains(tokens.spelling(tokens[index])));
  }

  /// Pascal's `a, b: integer`.
  bool startsTypedNames(size_t index) {
    if (tokens.kind(index) != Tok::Name || !tokens.isExtended)
      return false;
    const Token &colon = afterWordList(index);
    return colon.kind == Tok::Colon && colon.isInner;
  }

  /// Whether a statement that starts with a name does so here.
  bool startsNamedStatement() { return startsAssignment(pos) || startsCall(pos); }

  bool spells(std::initializer_list<StringRef> choices) const {
    return tokens.spells(pos, choices);
  }
  bool acceptSpelling(std::initializer_list<StringRef> choices) {
    return spells(choices) && take().kind != Tok::Eof;
  }

  Tokens &tokens;
  size_t pos = 0;
  unsigned lineIndent; ///< Of the line of the next token.

private:
  const Token &afterWordList(size_t index) {
    if (index < wordList.first || index >= wordList.second)
      wordList = {index, tokens.skipWordList(index)};
    return tokens[wordList.second];
  }

  Tok lineLeader;
  /// The tokens of the latest list of words with commas, so that a long one is scanned once.
  std::pair<size_t, size_t> wordList;
};

} // namespace imp::syntax
