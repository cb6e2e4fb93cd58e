// Python's `while b:`. The bodies are put between `begin` and `end`, which the parser knows.
#include "Notation.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::syntax {

static bool takesColon(Tok kind) {
  return kind == Tok::If || kind == Tok::Elif || kind == Tok::Else || kind == Tok::While ||
         kind == Tok::For || kind == Tok::Procedure || kind == Tok::Try || kind == Tok::Catch;
}

static bool hasClosers(const Tokens &tokens) {
  int64_t spare = 0;
  for (const Token &token : tokens.list)
    spare += (token.kind == Tok::End || token.kind == Tok::EndIf || token.kind == Tok::EndLoop) -
             (token.kind == Tok::Begin || token.kind == Tok::Is);
  return spare > 0;
}

void readColons(Tokens &tokens, Notation &notation) {
  auto isColon = [](const Token &token) { return token.kind == Tok::Colon && !token.isInner; };
  if (llvm::none_of(tokens.list, isColon))
    return;
  struct Body {
    unsigned indent;
    int64_t depth; ///< Of the brackets round it.
  };
  bool isClosed = hasClosers(tokens);
  llvm::SmallVector<Token, 0> result;
  std::vector<Body> bodies;
  Tok owner = Tok::Eof;
  unsigned indent = 0;
  int64_t depth = 0;
  for (size_t i = 0; i < tokens.list.size(); ++i) {
    Token token = tokens[i];
    bool closes = token.kind == Tok::RParen || token.kind == Tok::RBrace;
    bool leads =
        token.startsLine && !token.isOperand && !token.isInner && !isBinary(token.kind) && !closes;
    depth -= closes;
    for (; !bodies.empty(); bodies.pop_back()) {
      const Body &body = bodies.back();
      if (token.kind != Tok::Eof && depth >= body.depth &&
          (!leads || depth != body.depth || token.column > body.indent))
        break;
      uint32_t end = result.back().range.end;
      result.push_back({.range = {end, end}, .kind = Tok::End});
    }
    depth += token.kind == Tok::LParen || token.kind == Tok::LBrace;
    if (leads && !startsClaim(token.kind))
      indent = token.column;
    if (takesColon(token.kind))
      owner = token.kind;
    else if (!token.isInner &&
             (token.kind == Tok::Do || token.kind == Tok::Then || token.kind == Tok::Semicolon))
      owner = Tok::Eof;

    const Token &next = tokens[i + 1];
    if (isColon(token) && owner != Tok::Eof && !startsClaim(tokens.kind(i - 1)) &&
        next.kind != Tok::Eq) {
      if (isClosed || next.kind == Tok::LBrace) {
        token.kind = owner == Tok::If || owner == Tok::Elif     ? Tok::Then
                     : owner == Tok::While || owner == Tok::For ? Tok::Do
                     : owner == Tok::Else || owner == Tok::Try  ? Tok::Dropped
                                                                : Tok::Defines;
      } else if (!next.startsLine || (next.column > indent && next.kind != Tok::Eof)) {
        token.kind = Tok::Begin;
        bodies.push_back({indent, depth});
        notation.hasIndentedBodies = true;
      }
      owner = Tok::Eof;
    }
    result.push_back(token);
  }
  tokens.list = std::move(result);
  tokens.compact();
}

} // namespace imp::syntax
