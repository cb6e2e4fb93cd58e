// Tokens. Each kind stands for all of its spellings, which are in Spellings.cpp.
#pragma once

#include "imp/Source/SourceFile.h"

namespace imp::syntax {

// clang-format off
enum class Tok : uint8_t {
  // The binary operators, in the order of allOperators.
  Plus, Minus, Times, Div, Mod,
  Less, Leq, Eq, Neq, Geq, Greater,
  And, Or, Implies, Iff,
  LessMinus, ///< `<-` in a condition: both `<` and `-`.
  Power,

  Name, Numeral, True, False, Not, Forall, Exists, Old, Read,
  Star,    ///< `*` as an operand.
  IfValue, ///< The `if` of a conditional expression.
  LBracket, LParen,

  // The compound assignments, in the order of their operators.
  AddAssign, SubAssign, MulAssign, DivAssign, ModAssign,
  Assign,
  Arrow, ///< `<-` as an assignment.

  Skip, Abort, Assume, Assert, Print, If, While,
  For,  ///< Also the first word of `repeat n times` and `loop n do`.
  Jump, ///< `break`, `return`, `throw` and the like.
  Havoc, Call, Try,
  Repeat, ///< Also the `do` of `do S while b`, whose `while` is an Until.
  Begin, LBrace, Declare, Global,
  Procedure, Definition, ///< The first token of one. It is the name itself unless `isWord`.
  Requires, Ensures,
  OpenAssertion, ///< A `{` that holds a formula.

  // What ends a list of statements.
  Else, Elif, Until, Catch, EndIf, EndLoop, End, RParen, RBrace, Eof,

  Then, Do, Program, Is, Invariant, Decreases, Entails,
  Semicolon, Comma, Dot, Colon, ColonColon, String,
  RBracket, Factorial, Query, ThenValue, ElseValue,
  Step,    ///< `++` or `--`
  Box,     ///< `[]` or `or` between statements.
  Range,   ///< `to`, `..`, `step` and the other words in the head of a `for`.
  In,      ///< After a declaration.
  Defines, ///< `is`, `=` or the like, before the body of a procedure or a handler.
  Hash,    ///< Only until the lexer has settled what it means.
  Dropped, ///< Only until the pass that found it to mean nothing ends.
  Foreign, ///< No part of IMP; the parser says why.
  Broken,  ///< The lexer has reported it.
};
// clang-format on

constexpr bool isBinary(Tok kind) { return kind <= Tok::Power; }
constexpr bool isComparison(Tok kind) {
  return (kind >= Tok::Less && kind <= Tok::Greater) || kind == Tok::LessMinus;
}
constexpr bool isConnective(Tok kind) { return kind >= Tok::And && kind <= Tok::Iff; }
constexpr bool isQuantifier(Tok kind) { return kind == Tok::Forall || kind == Tok::Exists; }
constexpr bool startsExpression(Tok kind) {
  return kind == Tok::Minus || (kind >= Tok::Name && kind <= Tok::LParen);
}
constexpr bool isInExpression(Tok kind) {
  return isBinary(kind) || startsExpression(kind) || kind == Tok::RParen;
}
constexpr bool isTruthValue(Tok kind) { return kind == Tok::True || kind == Tok::False; }
constexpr bool isCompoundSign(Tok kind) { return kind >= Tok::AddAssign && kind <= Tok::ModAssign; }
/// `=` is not among them: whether it assigns depends on the file.
constexpr bool isAssignmentSign(Tok kind) { return kind >= Tok::AddAssign && kind <= Tok::Arrow; }
constexpr bool isStatementWord(Tok kind) { return kind >= Tok::Skip && kind <= Tok::Ensures; }
/// A word before a formula or a measure, which may stand in braces.
constexpr bool startsClaim(Tok kind) {
  return kind == Tok::Assume || kind == Tok::Assert || kind == Tok::Requires ||
         kind == Tok::Ensures || kind == Tok::Invariant || kind == Tok::Decreases;
}
constexpr bool opensGroup(Tok kind) {
  return kind == Tok::LParen || kind == Tok::LBrace || kind == Tok::Begin;
}
constexpr bool startsStatement(Tok kind) {
  return isStatementWord(kind) || kind == Tok::Name || kind == Tok::Read || kind == Tok::LParen ||
         kind == Tok::Step;
}
constexpr bool endsList(Tok kind) { return kind >= Tok::Else && kind <= Tok::Eof; }
constexpr bool isCloser(Tok kind) { return kind >= Tok::EndIf && kind <= Tok::RBrace; }

struct Token {
  SourceRange range;
  uint16_t column = 0; ///< From 0, as an editor shows it. It stops growing on a very long line.
  Tok kind = Tok::Eof;
  bool startsLine : 1 = false;
  bool isWord : 1 = false;
  bool isReserved : 1 = false; ///< A keyword that is never a variable.
  bool isOperand : 1 = false;  ///< It stands where an operand is due.
  bool hasElse : 1 = false;    ///< An `if` or `elif` whose branch runs to an `else` or `elif`.
  /// It goes on with what stands before it, though its kind need not: the brackets and commas of a
  /// call or an index, a written type, a signature.
  bool isInner : 1 = false;
  bool opensBody : 1 =
      false;                 ///< It follows the head of a `for`, a procedure, a handler or an `in`.
  bool isClosed : 1 = false; ///< A Procedure, an In or a Catch whose body runs to a closer.

  bool isInExpression() const { return isInner || syntax::isInExpression(kind); }

  /// A brace that the text lacks, which was added so that the parser keeps its place.
  bool isMissing() const { return kind != Tok::Eof && range.begin == range.end; }
};

} // namespace imp::syntax
