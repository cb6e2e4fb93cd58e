// The words and brackets that begin and end a body, and what is said when one is missing.
#include "Braces.h"
#include "Grammar.h"

namespace imp::syntax {

/// Reads an optional `then` or `do`, and finds the body again after a bad guard.
bool Parser::parseBodyWord(Tok word) {
  const char *spelling = word == Tok::Do ? "'do'" : "'then'";
  auto atWord = [&] { return at(Tok::Then) || at(Tok::Do); };
  if (!lost && !at(word) && !mendKeyword(word)) {
    if (atWord() || (at(Tok::Semicolon) && peek(1).kind == word)) {
      expected(spelling);
      accept(Tok::Semicolon);
    } else if (at(Tok::EndLoop) || at(Tok::EndIf) || at(Tok::End)) {
      // First, since one error too many moves on to the end of the text.
      tokens.list[pos].kind = word;
      expected(spelling);
      unbalanced = true;
    } else if (at(Tok::Colon)) {
      expected(spelling, "a body ends at a closer or a bracket, or by indentation under "
                         "--bodies=indent");
      take();
      lost = gaveUp;
    } else if (at(Tok::Name) ? !startsAssignment(pos) && !peek().startsLine
                             : !startsStatement(peek().kind) && !at(Tok::OpenAssertion) &&
                                   !at(Tok::Semicolon) && !endsList(peek().kind)) {
      if (!refuseSequel())
        expected(Twine("an operator or ") + spelling);
    } else if (at(Tok::RParen) && !peek().startsLine &&
               (peek(1).kind == word || peek(1).kind == Tok::LBrace)) {
      error(peek().range, "this ')' has no '('");
    }
  }
  while (lost && !atWord() && !at(Tok::Semicolon) && !isStatementWord(peek().kind) &&
         (!endsList(peek().kind) || at(Tok::RParen)) &&
         (!peek().startsLine || !startsAssignment(pos)))
    take();
  if (!atWord()) {
    lost = gaveUp || (lost && (at(Tok::Semicolon) || endsList(peek().kind)));
    return false;
  }
  take();
  lost = gaveUp;
  return true;
}

// closer ::= `od` | `fi` | `end` | ...
void Parser::parseCloser(const Closers &closers, Head opener, bool inChain) {
  Tok closer = closers.word && !(closers.byEnd && at(Tok::End)) ? closers.word->kind : Tok::End;
  if (at(closer)) {
    expectClosing(closer, "", opener);
    return;
  }
  Tok kind = tokens.kind(opener.token);
  std::string wanted = closers.word ? tokens.quoted(*closers.word) : "'end'";
  std::string hint = std::string("this file closes a ") +
                     (kind == Tok::While ? "loop" : "conditional") + " with " + wanted +
                     ", so each needs one";
  if (inChain)
    hint = "each 'else if' needs its own " + wanted + "; 'elif' needs none";
  expectClosing(closer, wanted, opener, hint);
}

bool Parser::expectClosing(Tok kind, const Twine &spelling, Head opener, const Twine &hint) {
  if (at(kind)) {
    if (!suspect && peek().startsLine && peek().column < opener.indent)
      suspect = opener;
    take();
    return true;
  }
  if (std::exchange(unbalanced, true) || lost)
    return false;
  std::string owner = tokens.quoted(tokens[opener.token]);
  size_t before = diagnostics.all().size();
  expected(spelling + " to close " + owner, hint);
  if (diagnostics.all().size() > before) {
    diagnostics.note(tokens[opener.token].range, "this " + owner + " is still open");
    if (suspect && suspect->token > opener.token)
      diagnostics.note(tokens[suspect->token].range, "by the indentation, it is this " +
                                                         tokens.quoted(tokens[suspect->token]) +
                                                         " that was not closed");
  }
  lost = gaveUp;
  return false;
}

/// Reports that a `)` is due within a statement, and skips to it if the statement has one.
void Parser::expectBracket(size_t opener) {
  if (!lost && !refuseToken() && !refuseSequel()) {
    const char *hint = at(Tok::Assign) ? "write '=' to compare" : "";
    uint32_t end = previous().range.end;
    if (peek().startsLine
            ? error({end, end}, "expected ')'")
            : error(peek().range, "expected ')', found " + tokens.quoted(peek()), hint))
      diagnostics.note(tokens[opener].range, "this '(' is still open");
  }
  for (size_t depth = 1; depth > 0; take()) {
    Tok kind = peek().kind;
    if (kind == Tok::Semicolon || kind == Tok::Then || kind == Tok::Do || isStatementWord(kind) ||
        (endsList(kind) && kind != Tok::RParen) || (peek().startsLine && startsAssignment(pos)))
      return;
    depth += (kind == Tok::LParen) - (kind == Tok::RParen);
  }
}

/// Reports and skips a closer, an `else` or an `until` that belongs to nothing.
void Parser::reportStray() {
  const Token &token = peek();
  const char *owner = "nothing to close";
  if (at(Tok::Else) || at(Tok::Elif) || at(Tok::EndIf))
    owner = "no 'if'";
  else if (at(Tok::EndLoop))
    owner = "no 'while'";
  else if (at(Tok::Until))
    owner = "no 'repeat'";
  else if (!at(Tok::End))
    owner = at(Tok::RParen) ? "no '('" : "no '{'";
  if (!unbalanced)
    complain(token.range, "this " + tokens.quoted(token) + " has " + owner);
  unbalanced = true;
  size_t start = pos;
  if (take().kind == Tok::Elif || token.kind == Tok::Until)
    recover(start);
}

/// A `;` is an empty body only where no statement follows that could be the body instead.
void Parser::checkEmptyBody(Head head) {
  std::string owner = tokens.quoted(tokens[head.token]);
  if (at(Tok::Semicolon) && endsList(followingStatement().kind))
    return;
  if (at(Tok::Semicolon))
    error(peek().range, "this ';' reads two ways: as an empty body of " + owner + ", or as a slip",
          "remove it, or write 'skip' for an empty body");
  else if (!unbalanced)
    expected("a statement as the body of " + owner, "write 'skip' for an empty body");
  lost = true;
}

/// Reports what stands after the formula of an assertion, in place of its `}`.
void Parser::expectedAssertionEnd() {
  if (refuseAssignmentSign())
    return;
  const char *hint = "";
  if (at(Tok::Semicolon) && peek(1).kind == Tok::RBrace)
    hint = "an assertion has no ';', and an assignment has ':='";
  else if (at(Tok::Comma) || at(Tok::Semicolon) ||
           (at(Tok::Name) && !isAssignmentSign(peek(1).kind)))
    hint = "write 'and' to join two conditions";
  expected("'}' to end the assertion", hint);
}

void Parser::reportAssertionAsBody(size_t open) {
  lost |= open == faultyAssertion;
  error(from(tokens[open].range.begin),
        "this is a Hoare assertion, which cannot be a body by itself",
        isEquation(tokens, open) ? "write ':=' to assign" : "put a statement after it");
}

} // namespace imp::syntax
