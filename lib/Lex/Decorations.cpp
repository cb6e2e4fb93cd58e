// Tokens that mean nothing to a run. With them gone, the grammar need not know of them.
#include "Lookahead.h"
#include "Words.h"

namespace imp::syntax {

/// The index past `^1`, `²`, `^{l}` or `1` after a `]`.
static size_t skipLabel(const Tokens &tokens, const Lookahead &ahead, size_t index) {
  while (ahead.isOnSameLine(index)) {
    Tok kind = tokens.kind(index);
    if (kind == Tok::Power || (tokens.spells(index, {"_"}) && tokens.touchesPrevious(index)))
      index = tokens.kind(index + 1) == Tok::Eof
                  ? index + 1
                  : std::max(index + 1, ahead.partner(index + 1)) + 1;
    else if (kind == Tok::Numeral ||
             ((kind == Tok::Foreign || kind == Tok::Name) && tokens.touchesPrevious(index)))
      ++index;
    else
      break;
  }
  return index;
}

static void drop(Tokens &tokens, size_t first, size_t end) {
  for (size_t i = first; i < end; ++i)
    tokens.list[i].kind = Tok::Dropped;
}

/// `[x := a]^1` and `while [x > 0]^2`
static void dropLabel(Tokens &tokens, const Lookahead &ahead, size_t open) {
  size_t close = ahead.partner(open);
  Tok before = open > 0 ? tokens.kind(open - 1) : Tok::Semicolon;
  bool isGuard = before == Tok::If || before == Tok::Elif || before == Tok::While ||
                 before == Tok::Until || startsClaim(before);
  bool mayIndex =
      ahead.isOnSameLine(open) &&
      (before == Tok::Name || before == Tok::RBracket || tokens.word(open - 1) != Word::None ||
       (!isGuard && tokens.touchesPrevious(open) &&
        (tokens[open - 1].isWord || before == Tok::RParen) && !tokens[open - 1].isReserved));
  if (close <= open + 1 || mayIndex)
    return;
  size_t end = skipLabel(tokens, ahead, close + 1);
  bool isLabelled = end > close + 1;
  bool endsGuard = tokens.kind(end) == Tok::Then || tokens.kind(end) == Tok::Do;
  if (isLabelled ||
      (isGuard ? endsGuard : ahead.showsStatement(open + 1) && !ahead.startsWithIf(open + 1))) {
    drop(tokens, open, open + 1);
    drop(tokens, close, end);
  }
}

/// `end for`, `end procedure p`. Another loop or procedure may also start after an `end`.
static void joinCloser(Tokens &tokens, const Lookahead &ahead, size_t index) {
  if (tokens.kind(0) == Tok::Program && tokens.kind(index + 2) == Tok::Dot &&
      tokens.spelling(tokens[index + 1]) == tokens.spelling(tokens[1]))
    return drop(tokens, index + 1, index + 2);
  Word word = tokens.word(index + 1);
  bool isLoop =
      word == Word::For || word == Word::Loop || tokens.spells(index + 1, {"repeat", "do"});
  bool isNamed =
      word == Word::Procedure || word == Word::Function || tokens.spells(index + 1, {"program"});
  if (!ahead.isOnSameLine(index + 1) ||
      (!isLoop && !isNamed && word != Word::Try && !tokens.spells(index + 1, {"let", "local"})))
    return;
  size_t end = index + 2;
  end += isNamed && tokens.kind(end) == Tok::Name && ahead.isOnSameLine(end);
  Tok next = tokens.kind(end);
  if (ahead.isOnSameLine(end) && next != Tok::Semicolon && next != Tok::Dot && !endsList(next))
    return;
  tokens.list[index].kind = isLoop ? Tok::EndLoop : Tok::End;
  tokens.list[index].range.end = tokens[index + 1].range.end;
  drop(tokens, index + 1, end);
}

/// The brackets of `(x, y) := (a, b)`.
static void dropTuples(Tokens &tokens, const Lookahead &ahead, size_t open) {
  size_t close = ahead.partner(open);
  Tok sign = tokens.kind(close + 1);
  if (tokens[open].isOperand || tokens[open].isInner || tokens.kind(open + 2) != Tok::Comma ||
      (sign != Tok::Assign && sign != Tok::Arrow) || tokens.skipWordList(open + 1) != close ||
      (open > 0 && tokens.kind(open - 1) == Tok::Name && ahead.isOnSameLine(open)))
    return;
  for (size_t bracket : {open, close})
    drop(tokens, bracket, bracket + 1);
  size_t values = close + 2;
  if (tokens.kind(values) == Tok::LParen &&
      tokens.kind(ahead.skipExpression(values + 1)) == Tok::Comma)
    for (size_t bracket : {values, ahead.partner(values)})
      drop(tokens, bracket, bracket + 1);
}

/// Whether the brackets hold a formula. Of those that may hold an index, it must be sure.
static bool holdsFormula(const Tokens &tokens, const Lookahead &ahead, size_t open) {
  size_t close = ahead.partner(open);
  bool mayIndex = tokens.touchesPrevious(open);
  bool isCall = tokens.kind(open + 1) == Tok::Name && tokens.kind(open + 2) == Tok::LParen &&
                ahead.partner(open + 2) + 1 == close;
  bool hasLogic = (isCall && !mayIndex) || (open == 0 && close == 2);
  bool isQuantified = false;
  for (size_t i = open + 1; i < close; ++i) {
    Tok kind = tokens.kind(i);
    isQuantified |= isQuantifier(kind);
    hasLogic |= isComparison(kind) || isConnective(kind) || isTruthValue(kind) ||
                (kind == Tok::Not && tokens[i].isOperand);
    if (kind == Tok::LBracket || (kind == Tok::LParen && tokens[i].isInner))
      i = std::max(i, ahead.partner(i));
    else if (kind == Tok::Assign || (kind == Tok::Comma && !isQuantified) ||
             (mayIndex && (kind == Tok::Assume || kind == Tok::If)))
      return false;
  }
  return hasLogic;
}

void braceAssertions(Tokens &tokens) {
  Lookahead ahead(tokens);
  for (size_t open = 0; open < tokens.list.size(); ++open) {
    if (tokens.kind(open) != Tok::LBracket)
      continue;
    size_t close = ahead.partner(open);
    Tok before = open > 0 ? tokens.kind(open - 1) : Tok::Semicolon;
    // The lexer expects an operand also after `n!`, `x := *`, `read` and a `->` between assertions.
    bool isValue = tokens[open].isOperand &&
                   !llvm::is_contained({Tok::Not, Tok::Times, Tok::Read, Tok::Implies}, before);
    Tok next = tokens.kind(close + 1);
    bool isLabelled =
        next == Tok::Power || (next == Tok::Foreign && tokens.touchesPrevious(close + 1));
    if (!isValue && !isLabelled && holdsFormula(tokens, ahead, open)) {
      tokens.list[open].kind = Tok::LBrace;
      tokens.list[close].kind = Tok::RBrace;
    }
    open = std::max(open, close);
  }
}

void dropDecorations(Tokens &tokens) {
  Lookahead ahead(tokens);
  for (size_t i = 0; i < tokens.list.size(); ++i) {
    Tok kind = tokens.kind(i);
    if (kind == Tok::LBracket)
      dropLabel(tokens, ahead, i);
    else if (kind == Tok::LParen)
      dropTuples(tokens, ahead, i);
    else if (kind == Tok::Name && tokens.spells(i, {"let"}) && tokens.spells(i + 1, {"rec"}) &&
             tokens.kind(i + 2) == Tok::Name && ahead.isOnSameLine(i + 2))
      drop(tokens, i + 1, i + 2);
    else if (kind == Tok::Foreign && tokens.spells(i, {"@"}) && startsClaim(tokens.kind(i + 1)))
      drop(tokens, i, i + 1);
    else if ((kind == Tok::Is || kind == Tok::End) && tokens.touchesPrevious(i + 1) &&
             (tokens.kind(i + 1) == Tok::Power || tokens.kind(i + 1) == Tok::Foreign))
      drop(tokens, i + 1, skipLabel(tokens, ahead, i + 1));
    else if (kind == Tok::End)
      joinCloser(tokens, ahead, i);
  }
  tokens.compact();
}

} // namespace imp::syntax
