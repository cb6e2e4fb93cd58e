#include "Words.h"

#include "WordMarker.h"

namespace imp::syntax {

void markWords(Tokens &tokens, const LexOptions &options) { WordMarker(tokens, options).run(); }

void WordMarker::run() {
  if (options.isExpression)
    context.beginCondition();
  for (; token().kind != Tok::Eof; at = std::min(next, tokens.list.size() - 1)) {
    Token &current = token();
    next = at + 1;
    isValueNext = false;
    if (current.startsLine)
      context.endLine();
    // The lexer judged these two without knowing of calls and the new words.
    if (current.kind == Tok::LessMinus)
      current.kind = Tok::Arrow;
    else if (current.kind == Tok::Neq && tokens.spells(at, {"/="}))
      current.kind = Tok::DivAssign;
    current.kind = context.classify(current);
    current.isOperand = context.expectsOperand();
    current.isInner = false;
    current.opensBody = at == bodyStart;
    if (current.isWord)
      markWord();
    else
      markSymbol();
    if (current.kind == Tok::Dropped)
      continue;
    // A type or a `.length` leaves the operand before it as the latest.
    if (current.isInner && next > at + 1)
      continue;
    trackHead();
    trackNesting();
    bool isWholeRead =
        current.kind == Tok::Read && current.isOperand && tokens.kind(next) != Tok::LParen;
    bool isBare = current.kind == Tok::Print && !ahead.isOnSameLine(next) &&
                  tokens.word(at) == Word::PrintLine;
    context.advance(isWholeRead ? Token{.kind = Tok::Name} : current);
    if (isValueNext)
      context.beginValue();
    else if (isBare || bodyStart == next)
      context.beginStatement();
    previous = current;
  }
  tokens.compact();
}

void WordMarker::absorb(size_t end) {
  for (next = at + 1; next < end; ++next) {
    Token &part = tokens.list[next];
    Tok after = tokens.kind(next + 1);
    bool isName = after == Tok::Comma || after == Tok::RParen || after == Tok::Colon ||
                  after == Tok::Semicolon;
    Word word = tokens.word(next);
    if (part.isWord && !part.isReserved && part.kind != Tok::Div && part.kind != Tok::Mod) {
      if (isName && !isType(word) &&
          (part.kind != Tok::Name || word == Word::True || word == Word::False))
        tokens.otherNames.insert(tokens.spelling(part));
      part.kind = Tok::Name;
    }
    part.isInner = true;
    part.isOperand = false;
  }
}

void WordMarker::join(Tok kind) {
  token().kind = kind;
  token().range.end = tokens[next].range.end;
  tokens.list[next++].kind = Tok::Dropped;
}

void WordMarker::markBracket() {
  Token &current = token();
  bool goesOn = context.followsOperand() && !current.startsLine && !context.isInBinder();
  if (current.kind == Tok::LParen) {
    bool isInGuard = isInHead() && previous.isOperand;
    current.isInner =
        goesOn && previous.kind == Tok::Name && !(isInGuard && ahead.opensBodyOfGuard(at));
  } else if (current.kind == Tok::LBrace) {
    // The `{1, 2}` of C.
    bool isList =
        current.isOperand && !current.startsLine && ahead.partner(at) != at &&
        (previous.kind == Tok::Eq || previous.kind == Tok::Assign || innermost() == Tok::LBracket);
    if (isList) {
      current.kind = Tok::LBracket;
      tokens.list[ahead.partner(at)].kind = Tok::RBracket;
    }
  } else if (tokens.kind(next) == Tok::RBracket && !current.isOperand &&
             !(isInDeclaration && tokens.touchesPrevious(at))) {
    join(Tok::Box);
  } else {
    current.isInner = goesOn;
  }
}

void WordMarker::markMinus() {
  if (tokens.kind(next) != Tok::Minus || !tokens.touchesPrevious(next) || token().isOperand)
    return;
  Tok after = tokens.kind(at + 2);
  bool isPrefix = token().startsLine || !context.followsOperand() ||
                  (previous.kind == Tok::RParen && isInHead() && !tokens.touchesPrevious(at));
  if (isPrefix ? after == Tok::Name && tokens.touchesPrevious(at + 2)
               : !startsExpression(after) || !ahead.isOnSameLine(at + 2))
    join(Tok::Step);
}

void WordMarker::markSeparator() {
  Token &current = token();
  Tok within = innermost();
  bool isInCall =
      within == Tok::LParen && tokens[open.back()].isInner && ahead.partner(open.back()) > at;
  if (current.kind == Tok::Semicolon) {
    current.isInner = isInCall;
    // The guard of `for (S1; b; S2)` follows its first `;`.
    if (head && tokens.kind(head->word) == Tok::For && at < head->last && !isInCall)
      isValueNext = !std::exchange(head->hasGuard, true) && tokens.kind(next) != Tok::Semicolon;
  } else if (current.kind == Tok::Comma) {
    current.isInner = (isInCall || within == Tok::LBracket) && !context.isInBinder();
  } else if (within == Tok::Query) {
    current.isInner = true;
    open.pop_back();
  } else if (size_t end = ahead.skipType(next);
             end > next && previous.kind == Tok::Name && ahead.isOnSameLine(next) &&
             (!isInHead() || context.isInBinder() || tokens.kind(head->word) == Tok::For)) {
    current.isInner = true;
    absorb(end);
    // Pascal's `a, b: integer` has no word before it.
    isInDeclaration |= !previous.isOperand && !context.isInBinder();
  } else if (context.isInBinder()) {
    current.kind = Tok::ColonColon;
  }
}

void WordMarker::markSymbol() {
  Token &current = token();
  Tok after = tokens.kind(next);
  bool goesOn = context.followsOperand() && !current.startsLine;
  switch (current.kind) {
  case Tok::LParen:
  case Tok::LBrace:
  case Tok::LBracket:
    return markBracket();
  case Tok::RBracket:
    current.isInner = true;
    return;
  case Tok::Minus:
    return markMinus();
  case Tok::Semicolon:
  case Tok::Comma:
  case Tok::Colon:
    return markSeparator();
  case Tok::Range:
    if (tokens.touchesPrevious(next) && (after == Tok::Eq || after == Tok::Less))
      join(Tok::Range);
    return;
  case Tok::Dot:
    if (goesOn && !context.isInBinder() && tokens.touchesPrevious(next) &&
        tokens.spells(next, {"length", "len", "size"})) {
      bool hasBrackets = tokens.kind(at + 2) == Tok::LParen && tokens.kind(at + 3) == Tok::RParen;
      current.isInner = true;
      absorb(at + (hasBrackets ? 4 : 2));
    }
    return;
  case Tok::Not:
    if (goesOn && tokens.spells(at, {"!"}) && tokens.touchesPrevious(at)) {
      current.kind = Tok::Factorial;
      current.isInner = true;
    }
    return;
  case Tok::Assume:
    if (goesOn) {
      current.kind = Tok::Query;
      current.isInner = true;
      return;
    }
    [[fallthrough]];
  case Tok::Times:
    if (current.isOperand &&
        (!isBinary(previous.kind) || isConnective(previous.kind) || previous.kind == Tok::Eq) &&
        (current.kind == Tok::Times || !current.startsLine) &&
        (!ahead.isOnSameLine(next) || !startsExpression(after) || ahead.showsStatement(next)))
      current.kind = Tok::Star;
    return;
  default:
    return;
  }
}

/// Decides whether the procedure is a definition, at the first token after its clauses.
void WordMarker::beginProcedureBody() {
  Token &current = token();
  Token &first = tokens.list[head->word];
  Word word = first.isWord ? tokens.word(head->word) : Word::Function;
  bool mayDefine = word == Word::Function || word == Word::Predicate || word == Word::Local;
  bool isDefinition = false;
  if (current.kind == Tok::LBrace) {
    isDefinition =
        mayDefine && ahead.holdsExpression(at, head->hasResultType || word == Word::Predicate);
    if (isDefinition) {
      current.kind = Tok::LParen;
      tokens.list[ahead.partner(at)].kind = Tok::RParen;
      context.beginValue();
    }
  } else if (tokens.spells(at, {"is", "as", "::"})) {
    current.kind = Tok::Defines;
  } else if (current.kind == Tok::Defines || current.kind == Tok::Assign ||
             current.kind == Tok::Eq || current.kind == Tok::Iff || current.kind == Tok::Implies) {
    current.kind = Tok::Defines;
    size_t operand = next;
    while (tokens.kind(operand) == Tok::LParen)
      ++operand;
    isValueNext = isDefinition = (mayDefine || (isType(word) && word != Word::Void)) &&
                                 (!ahead.showsStatement(next) || tokens.kind(operand) == Tok::If);
  }
  if (isDefinition) {
    first.kind = Tok::Definition;
    tokens.definitions.insert(tokens.spelling(tokens[head->name]));
  }
}

void WordMarker::trackHead() {
  Token &current = token();
  auto isClause = [](Tok kind) {
    return startsClaim(kind) && kind != Tok::Assume && kind != Tok::Assert;
  };
  if (head && open.size() < head->depth)
    head.reset();
  if (!isInHead() || at <= head->last)
    return;
  Tok owner = tokens.kind(head->word);
  bool hasOperand = owner != Tok::Procedure || head->hasClause;
  bool isInFormula = context.isInBinder() || (current.isOperand && current.kind != Tok::LBrace);
  if (isClause(current.kind) && !ahead.isUsedAsVariable(at)) {
    head->hasClause = true;
    return;
  }
  bool takesBracket = previous.kind == Tok::Old || previous.kind == Tok::Read;
  if (current.isInner || isInFormula || current.kind == Tok::Range ||
      (current.kind == Tok::LParen && takesBracket) ||
      (owner == Tok::For && isAssignmentSign(current.kind)) ||
      (hasOperand && isBinary(current.kind)) ||
      (current.kind == Tok::Colon && isClause(previous.kind)))
    return;
  Tok after = tokens.kind(ahead.partner(at) + 1);
  if (current.kind == Tok::Semicolon &&
      (isClause(after) || (head->hasClause && (after == Tok::Do || after == Tok::LBrace))))
    return;
  if (current.kind == Tok::LBrace &&
      (current.isOperand || (owner != Tok::Procedure && (after == Tok::Do || isClause(after)) &&
                             ahead.holdsExpression(at, true))))
    return;
  current.opensBody = owner == Tok::For || owner == Tok::Procedure;
  if (owner == Tok::Procedure)
    beginProcedureBody();
  head.reset();
  // A `do` that ends a head starts no loop of its own.
  if (current.kind == Tok::Do)
    bodyWord = at;
}

void WordMarker::trackNesting() {
  Tok kind = token().kind;
  if (!token().isInner && !token().isOperand &&
      (kind == Tok::Semicolon || isStatementWord(kind) || endsList(kind)))
    while (innermost() == Tok::Query || innermost() == Tok::IfValue)
      open.pop_back();
  if (kind == Tok::Until && (innermost() == Tok::Do || innermost() == Tok::Repeat)) {
    tokens.list[open.back()].kind = Tok::Repeat;
    open.pop_back();
  }
  if (kind == Tok::LParen || kind == Tok::LBrace || kind == Tok::LBracket || kind == Tok::Query ||
      kind == Tok::IfValue || kind == Tok::Repeat || (kind == Tok::Do && at != bodyWord))
    open.push_back(at);
  else if (ahead.partner(at) < at)
    while (!open.empty() && open.back() >= ahead.partner(at))
      open.pop_back();

  if (kind == Tok::If || kind == Tok::Elif || kind == Tok::While)
    head = OpenHead{at, at, open.size()};
  else if (kind == Tok::For || kind == Tok::Procedure)
    head = pendingHead;
  if (kind == Tok::Declare)
    isInDeclaration = true;
  else if (!token().isOperand &&
           (kind == Tok::Name ||
            (!token().isInExpression() && kind != Tok::Comma && !isAssignmentSign(kind))))
    isInDeclaration = false;
}

} // namespace imp::syntax
