// The words and brackets that begin and end a body, and the errors when one is missing.
#include "Grammar.h"

namespace imp::syntax {

/// Reads an optional `then` or `do`, and finds the body again after a bad guard.
bool parseBodyWord(ParseContext &in, Tok word) {
  const char *spelling = word == Tok::Do ? "'do'" : "'then'";
  auto atWord = [&] { return in.at(Tok::Then) || in.at(Tok::Do); };
  if (!in.lost && !in.at(word) && !correctKeyword(in, word)) {
    if (atWord() || (in.at(Tok::Semicolon) && in.peek(1).kind == word)) {
      expected(in, spelling);
      in.accept(Tok::Semicolon);
    } else if (in.at(Tok::EndLoop) || in.at(Tok::EndIf) || in.at(Tok::End)) {
      // Before the error, which may be the last and move to the end of the text.
      in.tokens.list[in.pos].kind = word;
      expected(in, spelling);
      in.unbalanced = true;
    } else if (in.at(Tok::Colon)) {
      expected(in, spelling,
               in.isExtended() ? "after a ':' the body is the lines that are indented deeper"
                               : "a body ends at a closer or a bracket, or by indentation under "
                                 "--bodies=indent");
      in.take();
      in.lost = in.gaveUp;
    } else if (in.at(Tok::Name) ? !in.startsNamedStatement() && !in.peek().startsLine
                                : !startsStatement(in.peek().kind) && !in.at(Tok::OpenAssertion) &&
                                      !in.at(Tok::Semicolon) && !endsList(in.peek().kind)) {
      if (!refuseAfterOperand(in))
        expected(in, Twine("an operator or ") + spelling);
    } else if (in.at(Tok::RParen) && !in.peek().startsLine &&
               (in.peek(1).kind == word || in.peek(1).kind == Tok::LBrace)) {
      in.fail("unmatched-token", in.peek().range, "this ')' has no '('");
    }
  }
  while (in.lost && !atWord() && !in.at(Tok::Semicolon) && !isStatementWord(in.peek().kind) &&
         (!endsList(in.peek().kind) || in.at(Tok::RParen)) &&
         (!in.peek().startsLine || !in.startsAssignment(in.pos)))
    in.take();
  if (!atWord()) {
    in.lost = in.gaveUp || (in.lost && (in.at(Tok::Semicolon) || endsList(in.peek().kind)));
    return false;
  }
  in.take();
  in.lost = in.gaveUp;
  return true;
}

// closer ::= `od` | `fi` | `end` | ...
void parseCloser(ParseContext &in, const Closers &closers, Head opener, bool inChain) {
  Tok closer = closers.word && !(closers.byEnd && in.at(Tok::End)) ? closers.word->kind : Tok::End;
  if (in.at(closer)) {
    expectClosing(in, closer, "", opener);
    return;
  }
  Tok kind = in.tokens.kind(opener.token);
  std::string wanted = closers.word ? in.tokens.quoted(*closers.word) : "'end'";
  std::string hint = std::string("this file closes a ") +
                     (kind == Tok::While || kind == Tok::For ? "loop" : "conditional") + " with " +
                     wanted + ", so each needs one";
  if (inChain)
    hint = "each 'else if' needs its own " + wanted + "; 'elif' needs none";
  expectClosing(in, closer, wanted, opener, hint);
}

bool expectClosing(ParseContext &in, Tok kind, const Twine &spelling, Head opener,
                   const Twine &hint) {
  if (in.at(kind)) {
    if (!in.suspect && in.peek().startsLine && in.peek().column < opener.indent)
      in.suspect = opener;
    in.take();
    return true;
  }
  if (std::exchange(in.unbalanced, true) || in.lost)
    return false;
  std::string owner = in.tokens.quoted(in.tokens[opener.token]);
  size_t before = in.diagnostics.all().size();
  expected(in, spelling + " to close " + owner, hint, "unclosed-construct");
  if (in.diagnostics.all().size() > before) {
    in.diagnostics.note(in.tokens[opener.token].range, "this " + owner + " is still open");
    if (in.suspect && in.suspect->token > opener.token)
      in.diagnostics.note(in.tokens[in.suspect->token].range,
                          "by the indentation, it is this " +
                              in.tokens.quoted(in.tokens[in.suspect->token]) +
                              " that was not closed");
  }
  in.lost = in.gaveUp;
  return false;
}

/// Reports that a `)` is due within a statement, and skips to it if the statement has one.
void expectBracket(ParseContext &in, size_t opener) {
  if (!in.lost && !refuseToken(in) && !refuseAfterOperand(in)) {
    const char *hint = in.at(Tok::Assign) ? "write '=' to compare" : "";
    uint32_t end = in.previous().range.end;
    if (in.peek().startsLine ? in.fail("unclosed-construct", {end, end}, "expected ')'")
                             : in.fail("unclosed-construct", in.peek().range,
                                       "expected ')', found " + in.tokens.quoted(in.peek()), hint))
      in.diagnostics.note(in.tokens[opener].range, "this '(' is still open");
  }
  for (size_t depth = 1; depth > 0; in.take()) {
    Tok kind = in.peek().kind;
    if (kind == Tok::Semicolon || kind == Tok::Then || kind == Tok::Do || isStatementWord(kind) ||
        (endsList(kind) && kind != Tok::RParen) ||
        (in.peek().startsLine && in.startsAssignment(in.pos)))
      return;
    depth += (kind == Tok::LParen) - (kind == Tok::RParen);
  }
}

/// Reports and skips a closer, an `else` or an `until` that belongs to nothing.
void reportStray(ParseContext &in) {
  const Token &token = in.peek();
  const char *owner = "nothing to close";
  if (in.at(Tok::Else) || in.at(Tok::Elif) || in.at(Tok::EndIf))
    owner = "no 'if'";
  else if (in.at(Tok::EndLoop))
    owner = "no 'while'";
  else if (in.at(Tok::Until))
    owner = "no 'repeat'";
  else if (in.at(Tok::Catch))
    owner = "no 'try'";
  else if (!in.at(Tok::End))
    owner = in.at(Tok::RParen) ? "no '('" : "no '{'";
  if (!in.unbalanced)
    in.error("unmatched-token", token.range, "this " + in.tokens.quoted(token) + " has " + owner);
  in.unbalanced = true;
  size_t start = in.pos;
  if (in.take().kind == Tok::Elif || token.kind == Tok::Until || token.kind == Tok::Catch)
    recover(in, start);
}

} // namespace imp::syntax
