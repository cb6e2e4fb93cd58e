// The state of markWords. Words.cpp has its loop and the symbols, and Keywords.cpp the words.
#pragma once

#include "Context.h"
#include "Lookahead.h"

namespace imp::syntax {

class WordMarker {
public:
  WordMarker(Tokens &tokens, const LexOptions &options)
      : tokens(tokens), options(options), ahead(tokens) {}

  void run();

private:
  /// A guard, the head of a `for` or a signature, whose body has not begun.
  struct OpenHead {
    size_t word;
    size_t last;     ///< It runs at least to this token.
    size_t depth;    ///< The size of `open` round it.
    size_t name = 0; ///< Of a procedure.
    bool hasClause = false;
    bool hasGuard = false;
    bool hasResultType = false;
  };

  // Words.cpp
  void markSymbol();
  void markBracket();
  void markMinus();
  void markSeparator();
  void trackHead();
  void beginProcedureBody();
  void trackNesting();
  /// Makes the tokens up to `end` part of this one, for the passes that do not look into them.
  void absorb(size_t end);
  /// Makes the next token part of this one.
  void join(Tok kind);

  // Keywords.cpp
  void markWord();
  void markOperandWord();
  bool markInnerWord();
  bool markSignature();
  bool markDeclaration();
  bool startsCount(size_t index) const;
  void markLoopWord();
  void markStatementWord(Word word);
  void markCatch();

  Token &token() { return tokens.list[at]; }
  Tok innermost() const { return open.empty() ? Tok::Eof : tokens.kind(open.back()); }
  bool isInHead() const { return head && head->depth == open.size(); }

  Tokens &tokens;
  const LexOptions &options;
  Lookahead ahead;
  Context context;
  size_t at = 0;
  size_t next = 0; ///< The token to look at after this one.
  Token previous{.kind = Tok::Semicolon};
  /// The brackets, and each `?`, `if` of an expression, `do` and `repeat`, that are not yet ended.
  std::vector<size_t> open;
  std::optional<OpenHead> head;
  OpenHead pendingHead{};     ///< That of this token, which may first end another.
  size_t bodyWord = SIZE_MAX; ///< The latest `do` that ended a head.
  bool isInDeclaration = false;
  bool isValueNext = false; ///< Though the kind of this token does not say so.
  size_t bodyStart = SIZE_MAX;
};

} // namespace imp::syntax
