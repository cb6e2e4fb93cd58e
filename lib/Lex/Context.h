// Just enough grammar for the lexer to tell what `#`, `<-` and `/=` mean where they stand.
//
// This cannot wait for the parser. The parser needs the file's Notation, which is found by
// counting tokens, and what is a token depends on which `#` starts a comment.
#pragma once

#include "imp/Lex/Token.h"

namespace imp::syntax {

class Context {
public:
  /// The kind of a token that comes next. Tok::Hash is left for a comment.
  Tok classify(const Token &token) const;
  void advance(const Token &token);
  void endLine();

  bool expectsOperand() const { return operandDue && !mayBeCloser; }
  bool followsOperand() const { return afterOperand; }
  bool isInBinder() const { return place == Place::Binder; }
  void beginCondition() { begin(Place::Condition); }
  void beginValue() { begin(Place::Value); }
  void beginStatement() { begin(Place::Statement); }

private:
  enum class Place : uint8_t {
    Statement,
    Brace, ///< Just inside a `{`, which may hold statements or a formula.
    Value,
    Condition,
    Binder, ///< Between a quantifier and its body.
  };

  void begin(Place next);
  void operand();

  Place place = Place::Statement;
  Tok previous = Tok::Semicolon;
  bool operandDue = false;
  bool afterOperand = false;
  bool compared = false;
  bool mayBeCloser = false; ///< After `end while` or `end if`.
};

} // namespace imp::syntax
