// Where a word is a keyword beyond the core.
#include "WordMarker.h"

namespace imp::syntax {

void WordMarker::markWord() {
  Token &current = token();
  Tok kind = current.kind;
  bool mayBeArray = kind == Tok::Print || kind == Tok::Read || kind == Tok::EndLoop ||
                    kind == Tok::Old ||
                    (startsClaim(kind) && kind != Tok::Assert && kind != Tok::Assume);
  if (mayBeArray && tokens.kind(next) == Tok::LBracket && ahead.isUsedAsVariable(at))
    tokens.otherNames.insert(tokens.spelling(current));
  Word word = tokens.word(at);
  bool isListed =
      previous.kind == Tok::Read || previous.kind == Tok::Havoc || previous.kind == Tok::Declare;
  if ((word == Word::True || word == Word::False) &&
      (isListed || isAssignmentSign(tokens.kind(next)) ||
       (!current.isOperand && ahead.isUsedAsVariable(at))))
    tokens.otherNames.insert(tokens.spelling(current));
  if (markInnerWord())
    return;
  if (current.isOperand || context.isInBinder() ||
      (kind == Tok::If && previous.kind == Tok::LParen && ahead.bracketsLeftOperand(at - 1)))
    return markOperandWord();
  if (previous.kind == Tok::Call || previous.kind == Tok::Program || previous.kind == Tok::For) {
    if (previous.kind == Tok::For)
      markDeclaration();
    return;
  }
  if (kind == Tok::Do || kind == Tok::Repeat || kind == Tok::While)
    return markLoopWord();
  // In `p or (if b then q else r)` the `if` begins an operand.
  if (kind == Tok::Or && (!context.followsOperand() ||
                          (ahead.showsStatement(next) && !ahead.bracketsExpression(next))))
    current.kind = Tok::Box;
  if ((kind != Tok::Name && kind != Tok::Declare) || markSignature() || markDeclaration())
    return;
  if (kind == Tok::Name && !options.variables.contains(tokens.spelling(current)) &&
      !ahead.isUsedAsVariable(at))
    markStatementWord(word);
}

/// The words that go on with an expression, a declaration or the head of a `for`.
bool WordMarker::markInnerWord() {
  Token &current = token();
  if (innermost() == Tok::IfValue &&
      (current.kind == Tok::Then || current.kind == Tok::Else || current.kind == Tok::Elif)) {
    if (current.kind == Tok::Else)
      open.pop_back();
    current.kind = current.kind == Tok::Then ? Tok::ThenValue : Tok::ElseValue;
    current.isInner = true;
    return true;
  }
  Tok after = tokens.kind(next);
  if (current.kind != Tok::Name || !context.followsOperand() || isAssignmentSign(after) ||
      after == Tok::Eq)
    return false;
  if (head && tokens.kind(head->word) == Tok::For) {
    if (tokens.spells(at, {"down"}) && tokens.spells(next, {"to"}))
      join(Tok::Range);
    else if (tokens.spells(at, {"from", "in", "to", "upto", "downto", "step", "by", "times"}))
      current.kind = Tok::Range;
    if (tokens.spells(at, {"times"}))
      bodyStart = next;
    if (current.kind == Tok::Range && isInHead())
      head->last = at;
    return current.kind == Tok::Range;
  }
  if (isInDeclaration && tokens.spells(at, {"in"})) {
    current.kind = Tok::In;
    bodyStart = next;
    return true;
  }
  return false;
}

void WordMarker::markOperandWord() {
  Token &current = token();
  Word word = tokens.word(at);
  bool isNamed = options.variables.contains(tokens.spelling(current));
  bool isOfNumber =
      (isBinary(previous.kind) && previous.kind <= Tok::Mod) || tokens.kind(next) <= Tok::Less;
  if (current.kind == Tok::If && (!current.startsLine || previous.kind != Tok::Declare)) {
    current.kind = Tok::IfValue;
  } else if ((word == Word::True || word == Word::False) && !isNamed && !isOfNumber) {
    current.kind = word == Word::True ? Tok::True : Tok::False;
  } else if (tokens.spells(at, {"new"}) && isType(tokens.word(next)) && ahead.isOnSameLine(next)) {
    absorb(at + 2);
  } else if (word == Word::Call && tokens.kind(next) == Tok::Name && ahead.isOnSameLine(next) &&
             tokens.kind(at + 2) == Tok::LParen) {
    current.kind = Tok::Dropped;
  }
}

bool WordMarker::markSignature() {
  std::optional<Signature> signature = ahead.findSignature(at);
  if (!signature)
    return false;
  bool isBare = signature->name == at;
  if (isBare && ((isInHead() && !token().startsLine) || previous.kind == Tok::Then ||
                 previous.kind == Tok::Else || previous.kind == Tok::Do))
    return false;
  token().kind = Tok::Procedure;
  token().isWord = !isBare;
  absorb(signature->end);
  tokens.list[signature->name].kind = isBare ? Tok::Procedure : Tok::Name;
  tokens.procedures.insert(tokens.spelling(tokens[signature->name]));
  pendingHead = {.word = at,
                 .last = at,
                 .depth = open.size(),
                 .name = signature->name,
                 .hasResultType = signature->hasResultType};
  return true;
}

/// `int[] a`, `const int n`, `let x`, `global x`
bool WordMarker::markDeclaration() {
  Word word = tokens.word(at);
  size_t name = isType(word) ? ahead.skipType(at) : next;
  if (word == Word::Local || word == Word::Global) {
    name += tokens.spells(name, {"mut", "var"}) && tokens.kind(name + 1) == Tok::Name &&
            ahead.isOnSameLine(name + 1);
    if (size_t past = ahead.skipType(name);
        tokens.kind(past) == Tok::Name && ahead.isOnSameLine(past) && !tokens.spells(past, {"in"}))
      name = past;
  } else if (!isType(word)) {
    return false;
  }
  bool isSection = tokens.spells(at, {"const", "vars"}) && tokens.kind(name) == Tok::Name;
  if (!ahead.isDeclarable(name) || !(ahead.isOnSameLine(name) || isSection) ||
      (name == next && ahead.isUsedAsVariable(at)))
    return false;
  token().kind = word == Word::Global ? Tok::Global : Tok::Declare;
  absorb(name);
  return true;
}

/// Whether `n times`, `n do` or `n {` starts here, and no statement.
bool WordMarker::startsCount(size_t index) const {
  size_t end = ahead.skipExpression(index);
  if (end == index || (ahead.showsStatement(index) && !ahead.bracketsExpression(index)) ||
      tokens.kind(index + 1) == Tok::Eq || !ahead.isOnSameLine(index))
    return false;
  if (tokens.word(index) == Word::Try && opensGroup(tokens.kind(index + 1)))
    return false;
  if (tokens.spells(end, {"times"}))
    return !ahead.isUsedAsVariable(end) && ahead.isOnSameLine(end);
  bool isAssertion = tokens.kind(end) == Tok::LBrace && ahead.holdsExpression(end, false);
  bool isClause = tokens.word(at) == Word::Loop &&
                  (tokens.kind(end) == Tok::Invariant || tokens.kind(end) == Tok::Decreases);
  return (isClause || tokens.spells(end, {"do", "{", "begin", ":"})) && !isAssertion &&
         (ahead.isOnSameLine(end) || tokens.word(at) == Word::Loop);
}

/// `do n times`, `repeat n times`, and the `while` of `do S while b`.
void WordMarker::markLoopWord() {
  Token &current = token();
  if (current.kind == Tok::While) {
    if (innermost() == Tok::Do && ahead.endsDoLoop(at, open.back()))
      current.kind = Tok::Until;
    return;
  }
  if (startsCount(next) &&
      (current.kind == Tok::Repeat || tokens.spells(ahead.skipExpression(next), {"times"}))) {
    current.kind = Tok::For;
    isValueNext = true;
    pendingHead = {at, at, open.size()};
  }
}

/// `catch`, `catch (e)`, `catch (int e)` and `catch e do`.
void WordMarker::markCatch() {
  token().kind = Tok::Catch;
  size_t end = next;
  if (tokens.kind(end) == Tok::LParen) {
    size_t name = ahead.skipType(end + 1);
    size_t past = tokens.kind(name + 1) == Tok::Colon ? ahead.skipType(name + 2) : name + 1;
    if (tokens.kind(name) == Tok::Name && past == ahead.partner(end) && !ahead.showsStatement(name))
      end = past + 1;
  } else if (tokens.kind(end) == Tok::Name && ahead.isOnSameLine(end) &&
             tokens.word(end) != Word::Try &&
             tokens.spells(end + 1, {"{", "do", "=>", "->", ":", "begin"})) {
    ++end;
  }
  absorb(end);
  if (tokens.spells(end, {"do", "then", "=>", "->"})) {
    tokens.list[end].kind = Tok::Defines;
    tokens.list[end].isOperand = false;
  }
  bodyStart = end;
}

static bool endsBody(Word word) {
  return word == Word::Catch || word == Word::Elif || word == Word::EndLoop || word == Word::End;
}

void WordMarker::markStatementWord(Word word) {
  Token &current = token();
  Tok after = tokens.kind(next);
  bool goesOn = ahead.isOnSameLine(next);
  bool hasName = goesOn && after == Tok::Name;

  if (after == Tok::Colon && isType(tokens.word(at + 2)) && ahead.isOnSameLine(at + 2))
    return;
  auto become = [&](Tok kind, bool fits = true) { current.kind = fits ? kind : Tok::Name; };
  switch (word) {
  case Word::Modifier:
    return become(Tok::Dropped, goesOn && tokens.word(next) != Word::None);
  case Word::Frame:
    if (hasName && isInHead())
      for (size_t i = at, end = next = tokens.skipWordList(next); i < end; ++i)
        tokens.list[i].kind = Tok::Dropped;
    return;
  case Word::For: {
    // Up to its first `to` or the like, or the end of its brackets, nothing ends the head.
    size_t last = after == Tok::LParen ? ahead.partner(next)
                                       : std::min(ahead.skipType(next) + 2, tokens.list.size() - 1);
    pendingHead = {at, last, open.size()};
    return become(Tok::For, goesOn && (tokens[next].isWord || after == Tok::LParen));
  }
  case Word::Loop: {
    if (isInHead() && !current.startsLine && !startsCount(next) &&
        after != Tok::LBrace) // Ada's `while b loop`.
      return become(Tok::Do);
    pendingHead = {at, at, open.size()};
    isValueNext = startsCount(next);
    return become(Tok::For, isValueNext || after == Tok::LBrace);
  }
  case Word::Return:
  case Word::Throw:
    isValueNext = goesOn && (startsExpression(after) || after == Tok::If || after == Tok::Times) &&
                  !endsBody(tokens.word(next));
    return become(Tok::Jump);
  case Word::Break:
  case Word::Continue:
  case Word::Halt:
    return become(Tok::Jump);
  case Word::Try:
    bodyStart = next;
    return become(Tok::Try);
  case Word::Catch:
    return markCatch();
  case Word::Havoc:
    return become(Tok::Havoc, goesOn && (hasName || after == Tok::LParen));
  case Word::Call:
    return become(Tok::Call, goesOn && tokens[next].isWord);
  case Word::Skip:
    return become(Tok::Skip, after != Tok::LParen || !goesOn);
  case Word::PrintLine:
    return become(Tok::Print);
  case Word::ReadLine:
    return become(Tok::Read);
  case Word::Elif:
    return become(Tok::Elif);
  case Word::EndLoop:
    return become(Tok::EndLoop);
  case Word::End:
    return become(Tok::End);
  default:
    return;
  }
}

} // namespace imp::syntax
