#include "Lookahead.h"

#include <numeric>

namespace imp::syntax {

static std::optional<Tok> openerOf(Tok kind) {
  if (kind == Tok::RParen)
    return Tok::LParen;
  if (kind == Tok::RBrace)
    return Tok::LBrace;
  return kind == Tok::RBracket ? std::optional(Tok::LBracket) : std::nullopt;
}

Lookahead::Lookahead(const Tokens &tokens) : tokens(tokens), partners(tokens.list.size()) {
  std::iota(partners.begin(), partners.end(), 0);
  std::vector<uint32_t> open;
  for (uint32_t i = 0; i < tokens.list.size(); ++i) {
    Tok kind = tokens.kind(i);
    if (kind == Tok::LParen || kind == Tok::LBrace || kind == Tok::LBracket) {
      open.push_back(i);
    } else if (!open.empty() && openerOf(kind) == tokens.kind(open.back())) {
      std::swap(partners[i], partners[open.back()]);
      open.pop_back();
    }
  }
}

size_t Lookahead::skipExpression(size_t index) const {
  for (size_t end = index;; ++index) {
    while (tokens.kind(index) == Tok::Minus || tokens.kind(index) == Tok::Not)
      ++index;
    Tok kind = tokens.kind(index);
    if (!startsExpression(kind) && kind != Tok::Times)
      return end;
    index = partner(index) + 1;
    while (tokens.touchesPrevious(index)) {
      kind = tokens.kind(index);
      if (kind == Tok::Dot && tokens.kind(index + 1) == Tok::Name)
        index += 2;
      else if (kind == Tok::LParen || kind == Tok::LBracket || kind == Tok::Not)
        index = partner(index) + 1;
      else
        break;
    }
    end = index;
    if (!isBinary(tokens.kind(index)))
      return end;
  }
}

// The parser's parseType says what a type is; this only finds where one ends.
size_t Lookahead::skipType(size_t index) const {
  size_t first = index;
  constexpr size_t mostWords = 8; // More than any type has; it keeps the search short.
  for (size_t angles = 0, words = 0; isType(tokens.word(index)) && words < mostWords; ++words) {
    bool isArray = tokens.word(index++) == Word::Array;
    while (tokens.kind(index) == Tok::LBracket && isOnSameLine(index))
      index = partner(index) + 1;
    if (isArray && (tokens.kind(index) == Tok::Less || tokens.spells(index, {"of"}))) {
      angles += tokens.kind(index++) == Tok::Less;
      continue;
    }
    for (; angles > 0 && tokens.spells(index, {">", ">>"}); ++index)
      angles -= std::min(angles, tokens.spelling(tokens[index]).size());
    return index;
  }
  return first;
}

bool Lookahead::isUsedAsVariable(size_t word) const {
  Tok next = tokens.kind(word + 1);
  if (next == Tok::LBracket)
    return tokens.touchesPrevious(word + 1) && tokens.kind(word + 2) != Tok::RBracket;
  if (next == Tok::Minus)
    return tokens.touchesPrevious(word + 1) && tokens.kind(word + 2) == Tok::Minus;
  if (next == Tok::Step)
    return isOnSameLine(word + 1);
  return isAssignmentSign(next) || next == Tok::Comma ||
         (isBinary(next) && next != Tok::Times && !tokens.spells(word + 1, {"or"}));
}

bool Lookahead::isDeclarable(size_t index) const {
  Tok next = tokens.kind(index + 1);
  return tokens.kind(index) == Tok::Name ||
         (tokens[index].isWord && !tokens[index].isReserved &&
          (next == Tok::Comma || next == Tok::Colon || next == Tok::Eq || isAssignmentSign(next) ||
           (next == Tok::Semicolon && isOnSameLine(index))));
}

bool Lookahead::showsStatement(size_t index) const {
  while (tokens.kind(index) == Tok::LParen)
    ++index;
  if (tokens.kind(index) != Tok::Name)
    return isStatementWord(tokens.kind(index)) ||
           (tokens.kind(index) == Tok::Read && tokens.kind(index + 1) == Tok::Name);
  Word word = tokens.word(index);
  if (word >= Word::For && word <= Word::PrintLine && !isUsedAsVariable(index) &&
      (word == Word::Break || word == Word::Continue ||
       (isOnSameLine(index + 1) && startsExpression(tokens.kind(index + 1)) &&
        tokens.kind(index + 1) != Tok::Minus)))
    return true;
  for (++index; tokens.kind(index) == Tok::LBracket;)
    index = partner(index) + 1;
  Tok sign = tokens.kind(index);
  return isAssignmentSign(sign) || sign == Tok::Step ||
         (sign == Tok::LessMinus && !tokens.touchesPrevious(index + 1));
}

bool Lookahead::startsWithIf(size_t index) const {
  while (tokens.kind(index) == Tok::LParen)
    ++index;
  return tokens.kind(index) == Tok::If;
}

bool Lookahead::bracketsExpression(size_t open) const {
  return tokens.kind(open) == Tok::LParen && holdsExpression(open, true);
}

bool Lookahead::bracketsLeftOperand(size_t open) const {
  size_t after = partner(open) + 1;
  return isBinary(tokens.kind(after)) && isOnSameLine(after) &&
         !tokens.spells(after, {"or", "||"}) && bracketsExpression(open);
}

bool Lookahead::opensBodyOfGuard(size_t open) const {
  if (tokens.touchesPrevious(open))
    return showsStatement(open) && !startsWithIf(open);
  Tok after = tokens.kind(partner(open) + 1);
  return showsStatement(open) || (!isBinary(after) && after != Tok::Then && after != Tok::Do &&
                                  after != Tok::LBrace && after != Tok::Colon);
}

bool Lookahead::endsDoLoop(size_t word, size_t opener) const {
  size_t end = skipExpression(word + 1);
  if (end == word + 1 || !isOnSameLine(word + 1))
    return false;
  Tok next = tokens.kind(end);
  if ((word > opener + 2 && partner(opener + 1) == word - 1) || next == Tok::Semicolon ||
      next == Tok::Dot || endsList(next))
    return true;
  return tokens[end].startsLine && tokens[end].column <= tokens[opener].column && next != Tok::Do &&
         !opensGroup(next) && next != Tok::Invariant && next != Tok::Decreases;
}

bool Lookahead::holdsExpression(size_t open, bool isValueDue) const {
  for (size_t i = open + 1; i < partner(open); ++i) {
    Tok kind = tokens.kind(i);
    Word word = tokens.word(i);
    bool couldBeStatement = kind == Tok::If || tokens.spells(i, {"="}) || kind == Tok::Read;
    if (kind == Tok::Semicolon || kind == Tok::Step || isAssignmentSign(kind) ||
        (isStatementWord(kind) && kind != Tok::If && word != Word::Integer &&
         !tokens.spells(i, {"?"})) ||
        (word >= Word::For && word <= Word::ReadLine) || (couldBeStatement && !isValueDue) ||
        (kind == Tok::Minus && tokens.kind(i + 1) == Tok::RBrace))
      return false;
  }
  size_t second = open + 2;
  bool isCall = tokens.kind(open + 1) == Tok::Name && tokens.kind(second) == Tok::LParen &&
                !isBinary(tokens.kind(partner(second) + 1));
  return partner(open) > open + 1 &&
         (isValueDue || (!isCall && skipExpression(open + 1) == partner(open)));
}

/// `f(x) begin`, `even(a) ≜ ...`, `big ≜ ...`
bool Lookahead::startsBareDefinition(size_t name) const {
  size_t next = name + 1;
  if (tokens.kind(next) != Tok::LParen)
    return tokens.kind(next) == Tok::Defines || tokens.kind(next) == Tok::ColonColon;
  size_t close = partner(next);
  for (size_t i = next + 1; i < close; ++i)
    if (Tok kind = tokens.kind(i); kind == Tok::LParen || kind == Tok::Numeral ||
                                   (isBinary(kind) && !tokens.spells(i, {"<", ">", "&"})))
      return false;
  Tok body = tokens.kind(close + 1);
  if (body == Tok::LBrace) // And no assertion after a call.
    return !holdsExpression(close + 1, true);
  return body == Tok::Begin || body == Tok::Defines || body == Tok::ColonColon || body == Tok::Is ||
         tokens.spells(close + 1, {"returns"});
}

std::optional<size_t> Lookahead::findProcedureName(size_t first) const {
  auto isName = [&](size_t index) {
    return tokens[index].isWord && !tokens[index].isReserved &&
           tokens.kind(index + 1) == Tok::LParen;
  };
  Word word = tokens.word(first);
  if (isType(word) && isName(skipType(first)) && isOnSameLine(skipType(first) + 1) &&
      (isOnSameLine(skipType(first)) || tokens.kind(skipType(first)) == Tok::Name))
    return skipType(first);
  size_t next = first + 1;
  if (word >= Word::Procedure && word <= Word::Local && isOnSameLine(next)) {
    if (word == Word::Local)
      return isName(next) && tokens.touchesPrevious(next + 1) ? std::optional(next) : std::nullopt;
    if (isName(skipType(next)))
      return skipType(next);
    if (tokens.kind(next) == Tok::Name ||
        (tokens[next].isWord && !tokens[next].isReserved &&
         (tokens.kind(next + 1) == Tok::Is || tokens.kind(next + 1) == Tok::Semicolon)))
      return next;
  }
  if (tokens.kind(first) == Tok::Name && (word < Word::For || word > Word::ReadLine) &&
      startsBareDefinition(first))
    return first;
  return std::nullopt;
}

/// `: int`, `-> int`, `returns (r: int)`, `returns r`
size_t Lookahead::skipResults(size_t index) const {
  size_t next = index + 1;
  bool isWord = tokens.spells(index, {"returns"});
  if ((!isWord && !tokens.spells(index, {":", "->", "→", "return"})) ||
      (!isWord && !isOnSameLine(next)))
    return index;
  if (tokens.kind(next) == Tok::LParen &&
      (isWord || (tokens.kind(index) == Tok::Implies) || tokens.kind(next + 2) == Tok::Colon))
    return partner(next) + 1;
  if (skipType(next) != next)
    return skipType(next);
  if (tokens.spells(next, {"none", "unit"}) && !isUsedAsVariable(next))
    return next + 1;
  if (!isWord || tokens.kind(next) != Tok::Name)
    return index;
  next = tokens.skipWordList(next);
  return tokens.kind(next) == Tok::Colon && isType(tokens.word(next + 1)) ? skipType(next + 1)
                                                                          : next;
}

std::optional<Signature> Lookahead::findSignature(size_t first) const {
  std::optional<size_t> name = findProcedureName(first);
  if (!name)
    return std::nullopt;
  size_t end = *name + 1;
  if (tokens.kind(end) == Tok::LParen && (tokens.touchesPrevious(end) || isOnSameLine(end)))
    end = partner(end) + 1;
  size_t past = skipResults(end);
  bool isOfType = past > end && !tokens.spells(end, {"returns"}) &&
                  tokens.word(end + 1) != Word::Void && !tokens.spells(end + 1, {"none", "unit"});
  return Signature{*name, past, isOfType};
}

} // namespace imp::syntax
