#include "Braces.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::syntax {
namespace {

struct BraceContents {
  size_t close = 0;       ///< The index of the `}`; 0 unless it holds just one expression.
  size_t sign = 0;        ///< The index of a `<-` or `/=` after the first name, or 0.
  size_t logicCount = 0;  ///< Of comparisons, truth values and connectives.
  Tok stop = Tok::RBrace; ///< The first token that is no part of the expression.
};

BraceContents lookInside(const Tokens &tokens, size_t open) {
  BraceContents contents;
  bool quantified = false;
  size_t first = open + 1;
  while (tokens.kind(first) == Tok::LParen)
    ++first;
  if (isCallStatement(tokens, open + 1))
    return {.stop = Tok::Name};
  for (size_t i = open + 1;; ++i) {
    Tok kind = tokens.kind(i);
    if (kind == Tok::RBrace) {
      contents.close = i;
      return contents;
    }
    quantified |= isQuantifier(kind);
    bool compares = i == first + 1 && (kind == Tok::Arrow || kind == Tok::DivAssign);
    if (compares)
      contents.sign = i;
    bool binds = quantified && (kind == Tok::Comma || kind == Tok::Dot || kind == Tok::ColonColon);
    bool startsNext = kind == Tok::Name && i > open + 1 && !tokens[i].isOperand &&
                      !tokens[i].isInner && !quantified && tokens.kind(i - 1) != Tok::LParen &&
                      tokens.kind(i - 1) != Tok::Minus;
    bool fits = tokens[i].isInExpression() || kind == Tok::Foreign || compares || binds;
    if (!fits || startsNext || kind == Tok::Read)
      return {.stop = kind};
    contents.logicCount +=
        compares || isComparison(kind) || isConnective(kind) || isTruthValue(kind) ||
        (tokens.isExtended && i == first &&
         (kind == Tok::Not || (tokens.definitions.contains(tokens.spelling(tokens[i])) &&
                               !isComparison(tokens.kind(i + 1)))));
  }
}

bool precedesBody(Tok kind) {
  return kind == Tok::Do || kind == Tok::Then || kind == Tok::Else || kind == Tok::Repeat ||
         kind == Tok::Defines;
}

/// Whether the braces stand where they can be the whole of a body.
bool isWholeBody(const Tokens &tokens, size_t open, size_t close) {
  Tok before = open > 0 ? tokens.kind(open - 1) : Tok::Semicolon;
  if (precedesBody(before) || tokens[open].opensBody)
    return true;
  // Without `do` or `then`, the guard ends just before.
  for (size_t i = open; i-- > 0;) {
    Tok kind = tokens.kind(i);
    if (!tokens[i].isInExpression())
      return tokens.kind(close + 1) != Tok::Do &&
             (kind == Tok::If || kind == Tok::Elif || kind == Tok::While ||
              kind == Tok::Invariant || kind == Tok::Decreases);
  }
  return false;
}

} // namespace

bool isCallStatement(const Tokens &tokens, size_t index) {
  if (!tokens.startsCall(index) || tokens.definitions.contains(tokens.spelling(tokens[index])))
    return false;
  size_t end = tokens.skipBrackets(index + 1);
  return !isBinary(tokens.kind(end)) ||
         (tokens.spells(end, {"or"}) &&
          tokens.procedures.contains(tokens.spelling(tokens[end + 1])));
}

bool startsBody(const Tokens &tokens, size_t index) {
  if (tokens[index].opensBody)
    return true;
  bool lacksClause = false; // Only a clause may end in `;`.
  for (size_t i = index; i-- > 0;) {
    const Token &token = tokens[i];
    Tok kind = token.kind;
    if (precedesBody(kind))
      return i + 1 == index;
    if (kind == Tok::If || kind == Tok::Elif || kind == Tok::While)
      return !lacksClause;
    bool isInFormula =
        isBinary(kind) || kind == Tok::RParen || token.isInner ||
        (startsExpression(kind) ? token.isOperand : kind >= Tok::Comma && kind <= Tok::ColonColon);
    if (kind == Tok::Invariant || kind == Tok::Decreases)
      lacksClause = false;
    else if (kind == Tok::Semicolon && !lacksClause && !token.isInner)
      lacksClause = true;
    else if (!isInFormula)
      return false;
  }
  return false;
}

void bracketClauses(Tokens &tokens) {
  for (size_t word = 0; word < tokens.list.size(); ++word) {
    Tok kind = tokens.list[word].kind;
    bool isOfLoop = kind == Tok::Invariant || kind == Tok::Decreases;
    if (!startsClaim(kind))
      continue;
    size_t open = word + 1 + (tokens.kind(word + 1) == Tok::Colon);
    bool holdsWord = isOfLoop && word > 1 && tokens.kind(word - 1) == Tok::LBrace;
    open -= holdsWord;
    if (!holdsWord && tokens.kind(open) != Tok::LBrace)
      continue;
    BraceContents contents = lookInside(tokens, open);
    size_t close = contents.close;
    // In `while b { inv I }` the braces may be all the body that there is.
    if (holdsWord && close != 0 && tokens.kind(word - 2) != Tok::Do &&
        isWholeBody(tokens, word - 1, close))
      continue;
    // A clause with an error in it keeps its braces, for markFaultyAssertions.
    if (holdsWord && (close != 0 || contents.stop == Tok::Comma || contents.stop == Tok::Do)) {
      Token *brace = &tokens.list[word - 1];
      brace[1].column = brace->column;
      brace[1].startsLine = brace->startsLine;
      std::rotate(brace, brace + 1, &tokens.list[open + 1]);
    }
    if (close == 0)
      continue;
    tokens.list[open].kind = Tok::LParen;
    tokens.list[open].startsLine = false;
    tokens.list[close].kind = Tok::RParen;
  }
}

void markAssertions(Tokens &tokens, Diagnostics &diagnostics) {
  bool hasOtherSign =
      llvm::any_of(tokens.list, [](const Token &t) { return t.kind == Tok::Assign; });
  llvm::StringSet<> assigned;
  for (size_t i = 0; tokens.isExtended && i < tokens.list.size(); ++i)
    if (tokens.kind(i) == Tok::Name && !tokens[i].isOperand &&
        (tokens.kind(i + 1) == Tok::Assign || tokens.kind(i + 1) == Tok::Eq))
      assigned.insert(tokens.spelling(tokens[i]));
  for (size_t open = 0; open < tokens.list.size(); ++open) {
    if (tokens.list[open].kind != Tok::LBrace)
      continue;
    auto [close, signIndex, logicCount, stop] = lookInside(tokens, open);
    if (tokens.opensTotal(open) && close != 0)
      logicCount += 2;
    // `{ found }` tests a truth variable.
    StringRef first = tokens.spelling(tokens[open + 1]);
    if (logicCount == 0 &&
        (close != open + 2 || !assigned.contains(first) || tokens.procedures.contains(first)))
      continue;
    if (signIndex) {
      Token &sign = tokens.list[signIndex];
      bool isArrow = sign.kind == Tok::Arrow;
      if (logicCount == 1) {
        if (!hasOtherSign || isWholeBody(tokens, open, close) ||
            (isArrow && !tokens.touchesPrevious(signIndex + 1)))
          continue;
        diagnostics.warning("assertion-not-assignment", sign.range,
                            tokens.quoted(sign) + " compares here, so this is a Hoare assertion",
                            llvm::Twine("write ") + (isArrow ? "'< -'" : "'!='") +
                                " to compare, or put ';' before the '}' to assign");
      }
      sign.kind = isArrow ? Tok::LessMinus : Tok::Neq;
    }
    // Software Foundations doubles the braces.
    bool doubled = tokens.touchesPrevious(open) && tokens.kind(open - 1) == Tok::LBrace &&
                   tokens.kind(close + 1) == Tok::RBrace;
    tokens.list[open].kind = Tok::OpenAssertion;
    if (doubled)
      tokens.list[open - 1].kind = Tok::OpenAssertion;
  }
}

} // namespace imp::syntax
