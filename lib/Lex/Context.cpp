#include "Context.h"

namespace imp::syntax {

Tok Context::classify(const Token &token) const {
  bool inCondition = afterOperand && (place == Place::Condition ||
                                      (place == Place::Brace && previous != Tok::Name));
  switch (token.kind) {
  case Tok::Hash: {
    bool mayCompare = inCondition || (place == Place::Brace && afterOperand);
    return mayCompare && !compared && !token.startsLine ? Tok::Neq : Tok::Hash;
  }
  case Tok::Arrow:
    return inCondition ? Tok::LessMinus : Tok::Arrow;
  case Tok::DivAssign:
    return inCondition ? Tok::Neq : Tok::DivAssign;
  default:
    return token.kind;
  }
}

void Context::endLine() {
  if (mayBeCloser)
    begin(Place::Statement);
}

void Context::begin(Place next) {
  place = next;
  operandDue = next != Place::Statement && next != Place::Brace;
  compared = false;
}

void Context::operand() {
  // One operand after another starts the next statement.
  bool opensBrace = place == Place::Brace && (previous == Tok::LBrace || previous == Tok::LParen);
  if (!operandDue && !opensBrace && place != Place::Binder)
    place = Place::Statement;
  operandDue = false;
  afterOperand = true;
}

void Context::advance(const Token &token) {
  Tok kind = token.kind;
  // Where an operand is due, a word such as `end` can only be a variable.
  if (operandDue && !mayBeCloser && token.isWord && !token.isReserved &&
      (!startsExpression(kind) || kind == Tok::Read))
    kind = Tok::Name;
  bool mayTakeBracket = previous == Tok::Old || previous == Tok::Read;
  afterOperand = mayBeCloser = false;
  if (token.isInner || kind == Tok::LBracket || kind == Tok::RBracket) {
    afterOperand = kind == Tok::RParen || kind == Tok::RBracket || kind == Tok::Factorial;
    operandDue = !afterOperand;
    if (place == Place::Statement || place == Place::Brace)
      place = Place::Value;
    previous = token.kind;
    return;
  }

  switch (kind) {
  case Tok::True:
  case Tok::False:
    begin(Place::Condition);
    compared = true;
    operand();
    break;
  case Tok::Name:
  case Tok::Numeral:
  case Tok::String:
  case Tok::Old:
  case Tok::Star:
    operand();
    break;
  case Tok::LParen:
    if (mayTakeBracket)
      operandDue = true;
    else if (!operandDue && place != Place::Brace)
      begin(Place::Statement);
    break;
  case Tok::RParen:
    operandDue = false;
    afterOperand = true;
    break;
  case Tok::LBrace:
    begin(Place::Brace);
    break;
  case Tok::Forall:
  case Tok::Exists:
    begin(Place::Binder);
    break;
  case Tok::Comma:
  case Tok::Dot:
  case Tok::ColonColon:
    if (place == Place::Binder)
      begin(Place::Condition);
    operandDue = place == Place::Value || place == Place::Condition;
    break;
  case Tok::Colon:
    break;
  case Tok::Not:
  case Tok::If:
  case Tok::IfValue:
  case Tok::Elif:
  case Tok::Until:
  case Tok::Assume:
  case Tok::Assert:
  case Tok::Requires:
  case Tok::Ensures:
  case Tok::Invariant:
  case Tok::While:
    begin(Place::Condition);
    mayBeCloser =
        previous == Tok::End && !token.startsLine && (kind == Tok::While || kind == Tok::If);
    break;
  case Tok::Print:
  case Tok::Read:
  case Tok::Declare:
  case Tok::Global:
  case Tok::Havoc:
  case Tok::Range:
  case Tok::Decreases:
    begin(Place::Value);
    break;
  default:
    if (isConnective(kind)) {
      begin(Place::Condition);
    } else if (isBinary(kind)) {
      if (place == Place::Brace)
        place = Place::Condition;
      else if (place == Place::Statement)
        place = Place::Value;
      compared |= isComparison(kind);
      operandDue = true;
    } else {
      begin(isAssignmentSign(kind) ? Place::Value : Place::Statement);
    }
  }
  previous = token.kind;
}

} // namespace imp::syntax
