#include "Notation.h"

#include "Braces.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::syntax {
namespace {

bool isSign(const Token &token) { return token.kind == Tok::Assign || token.kind == Tok::Arrow; }

/// The keywords that are assigned, read into or declared.
llvm::StringSet<> findKeywordVariables(const Tokens &tokens) {
  llvm::StringSet<> found;
  auto add = [&](const Token &token) {
    if (token.isWord && token.kind != Tok::Name && !token.isReserved)
      found.insert(tokens.spelling(token));
  };
  if (tokens.otherNames.contains(tokens.spelling(tokens[0])) ||
      (tokens.kind(0) != Tok::Procedure && tokens.procedures.contains(tokens.spelling(tokens[0]))))
    add(tokens[0]);
  bool equalsAssigns = llvm::none_of(tokens.list, isSign);
  bool inList = false; // Of a declaration or a read.
  bool hasValues = false;
  for (size_t i = 1; i < tokens.list.size(); ++i) {
    const Token &token = tokens.list[i];
    const Token &before = tokens.list[i - 1];
    if (token.kind != Tok::Name && token.kind != Tok::Procedure && token.isWord && !token.isInner &&
        (tokens.procedures.contains(tokens.spelling(token)) ||
         tokens.otherNames.contains(tokens.spelling(token))))
      add(token);
    hasValues = inList && (hasValues || isSign(token) || token.kind == Tok::Eq);
    if (token.isInner || before.isInner) {
      inList &= token.isInExpression() || token.kind == Tok::Comma || isSign(token);
      continue;
    }
    if (isAssignmentSign(token.kind) || (token.kind == Tok::Eq && equalsAssigns)) {
      size_t first = i - 1;
      while (first >= 2 && tokens.kind(first - 1) == Tok::Comma && tokens[first - 2].isWord)
        first -= 2;
      bool mayCompare = token.kind == Tok::Eq || token.kind == Tok::DivAssign;
      if (!mayCompare || !tokens[first].isOperand)
        for (size_t target = first; target < i; target += 2)
          add(tokens[target]);
    }
    if ((before.kind == Tok::Declare || before.kind == Tok::Read) && !before.isOperand &&
        (token.isWord || token.kind == Tok::LParen) && !token.startsLine &&
        (i < 2 || tokens.kind(i - 2) != Tok::Colon)) {
      inList = true;
      add(token.isWord ? token : tokens[i + 1]);
    } else if (inList && before.kind == Tok::Comma) {
      bool isValue = tokens.isExtended && hasValues && startsExpression(token.kind);
      if (!isValue && (token.kind != Tok::Declare || tokens.kind(i + 1) != Tok::Name))
        add(token);
    } else if (inList && !token.isOperand && !isBinary(token.kind) && !isSign(token)) {
      inList = token.kind == Tok::Comma || token.kind == Tok::RParen;
    }
  }
  return found;
}

/// Whether a contextual keyword such as `old` or `pre` is a variable here, though never assigned.
bool isNameHere(const Tokens &tokens, size_t index, bool hasHeader) {
  const Token &token = tokens[index];
  Tok next = tokens.kind(index + 1);
  bool opensBrace = index > 0 && tokens.kind(index - 1) == Tok::LBrace;
  bool isOperand = (token.isOperand && !token.startsLine) ||
                   (isBinary(next) && (next != Tok::Minus || opensBrace));
  switch (token.kind) {
  case Tok::Old:
    return next != Tok::LParen;
  case Tok::Program:
    return index > 0;
  case Tok::Is:
    return !hasHeader || isOperand;
  case Tok::Requires:
  case Tok::Ensures:
  case Tok::Invariant:
  case Tok::Decreases:
  case Tok::Declare:
    return isOperand;
  default:
    return false;
  }
}

/// Reports each reserved word that is assigned to, and reads it as the variable that was meant.
void refuseReservedNames(Tokens &tokens, Diagnostics &diagnostics) {
  llvm::StringSet<> reported;
  for (size_t i = 0; i < tokens.list.size(); ++i) {
    Token &token = tokens.list[i];
    if (!token.isReserved)
      continue;
    bool isTarget = isAssignmentSign(tokens.kind(i + 1));
    if (isTarget && reported.insert(tokens.spelling(token)).second)
      diagnostics.error("reserved-word", token.range,
                        tokens.quoted(token) + " is reserved, and cannot be a variable",
                        "choose another name");
    if (isTarget || (token.isOperand && reported.contains(tokens.spelling(token))))
      token.kind = Tok::Name;
  }
}

/// Whether a condition starts at `index`, after `end while` or `end if` on the same line.
bool startsCondition(const Tokens &tokens, size_t index) {
  if (tokens[index].startsLine)
    return false;
  while (tokens.kind(index) == Tok::LParen)
    ++index;
  // Without `then` or `do`, a comparison shows a condition. The `=` of `x = 1;` may assign instead.
  size_t comparisons = 0;
  bool mayAssign =
      tokens.kind(index) == Tok::Name &&
      llvm::is_contained<StringRef>({"=", "<-", "/="}, tokens.spelling(tokens[index + 1]));
  for (; tokens[index].isInExpression(); ++index) {
    Tok kind = tokens.kind(index);
    comparisons += isComparison(kind) || isTruthValue(kind);
  }
  Tok stop = tokens.kind(index);
  if (stop == Tok::Then || stop == Tok::Do)
    return true;
  return comparisons > (mayAssign && (stop == Tok::Semicolon || endsList(stop)) ? 1 : 0);
}

/// Makes `end while` and `end if` one token.
void joinClosers(Tokens &tokens) {
  size_t kept = 0;
  for (size_t i = 0; i < tokens.list.size(); ++i) {
    Token token = tokens.list[i];
    if (token.kind == Tok::End) {
      const Token &next = tokens[i + 1];
      if ((next.kind == Tok::While || next.kind == Tok::If) && !next.startsLine &&
          !startsCondition(tokens, i + 2)) {
        token.kind = next.kind == Tok::While ? Tok::EndLoop : Tok::EndIf;
        token.range.end = next.range.end;
        // The lexer took what follows for a condition.
        Token &sign = tokens.list[std::min(tokens.skipWordList(i + 2), tokens.list.size() - 1)];
        if (sign.kind == Tok::LessMinus)
          sign.kind = Tok::Arrow;
        else if (sign.kind == Tok::Neq && tokens.spelling(sign) == "/=")
          sign.kind = Tok::DivAssign;
        ++i;
      }
    }
    tokens.list[kept++] = token;
  }
  tokens.list.resize(kept);
}

/// `IFB` and `TEST` of Software Foundations are `if` only before a condition and its `then`.
void findOtherIfs(Tokens &tokens) {
  Token *candidate = nullptr;
  for (Token &token : tokens.list) {
    if (token.kind == Tok::Name && !token.isOperand &&
        llvm::is_contained<StringRef>({"IFB", "TEST"}, tokens.spelling(token))) {
      candidate = &token;
    } else if (!token.isInExpression()) {
      if (candidate && token.kind == Tok::Then)
        candidate->kind = Tok::If;
      candidate = nullptr;
    }
  }
}

} // namespace

Tokens lexProgram(StringRef text, LexOptions options) {
  {
    Tokens tokens(text, options);
    options.variables = findKeywordVariables(tokens);
    if (options.variables.empty())
      return tokens;
  }
  return {text, options};
}

Notation detectNotation(Tokens &tokens, Diagnostics &diagnostics) {
  Notation notation;
  refuseReservedNames(tokens, diagnostics);
  llvm::StringSet<> seen;
  bool hasHeader = tokens.kind(0) == Tok::Program;
  for (size_t i = 0; i < tokens.list.size(); ++i) {
    Token &token = tokens.list[i];
    if (!token.isWord || token.kind == Tok::Name ||
        (tokens.isExtended && keywordKind(tokens.spelling(token)) == Tok::Name))
      continue;
    if (isNameHere(tokens, i, hasHeader))
      token.kind = Tok::Name;
    else if (seen.insert(tokens.spelling(token)).second)
      notation.keywords.push_back(tokens.spelling(token).str());
  }
  findOtherIfs(tokens);
  joinClosers(tokens);
  if (tokens.isExtended)
    readColons(tokens, notation);
  bracketClauses(tokens);
  markAssertions(tokens, diagnostics);
  countClosers(tokens, notation);
  markFaultyAssertions(tokens, notation);
  if (!notation.assignmentSign)
    classifyEquations(tokens, notation, diagnostics);
  return notation;
}

} // namespace imp::syntax
