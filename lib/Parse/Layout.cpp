// The layout check for bodies. Indentation never places a statement unless --bodies=indent asks,
// but a text whose indentation says something else than its grammar is not guessed at.
#include "Grammar.h"

namespace imp::syntax {
namespace {

constexpr const char *bodiesHint =
    "put brackets round the body, or choose --bodies=tight (one statement), --bodies=indent (the "
    "indented lines) or --bodies=greedy (to the enclosing bracket)";

/// The indentation of the token's line, for an editor whose tabs are four wide and not eight.
unsigned narrowIndent(StringRef text, const Token &token) {
  StringRef before = text.take_front(token.range.begin);
  unsigned width = 0;
  for (char c : before.substr(before.rfind('\n') + 1)) {
    if (c != ' ' && c != '\t')
      break;
    width += c == '\t' ? 4 - width % 4 : 1;
  }
  return width;
}

} // namespace

/// The next token past any `;` and assertions. Nested bodies end together, and share the search.
const Token &Parser::followingStatement() {
  if (following.from != pos) {
    following = {pos, pos};
    for (size_t braces = 0; tokens.kind(following.token) != Tok::Eof; ++following.token) {
      Tok kind = tokens.kind(following.token);
      if (braces == 0 && kind != Tok::Semicolon && kind != Tok::OpenAssertion &&
          kind != Tok::Entails)
        break;
      braces += (kind == Tok::OpenAssertion) - (kind == Tok::RBrace);
    }
  }
  return tokens[following.token];
}

/// Adds to a body what follows it on lines indented deeper than its head. Without
/// --bodies=indent that is only assertions, and only if they have no next statement to attach to.
void Parser::parseIndented(Block &block, Head head) {
  bool takesStatements = options.bodies == Bodies::Indent;
  bool takesAssertions = takesStatements || !startsStatement(followingStatement().kind);
  while (!lost) {
    size_t next = pos;
    while (tokens.kind(next) == Tok::Semicolon)
      ++next;
    const Token &token = tokens[next];
    bool isAssertion = token.kind == Tok::OpenAssertion;
    if ((token.startsLine ? token.column : lineIndent) <= head.indent ||
        (!isAssertion && (!takesStatements || !startsStatement(token.kind))))
      return;
    if (isAssertion && !takesAssertions) {
      if (options.bodies == Bodies::Checked && !std::exchange(following.warned, true))
        diagnostics.warning(token.range,
                            "this assertion attaches to the next statement, not to the body of " +
                                tokens.quoted(tokens[head.token]),
                            "put brackets round the body and the assertion");
      return;
    }
    skipSemicolons();
    if (isAssertion)
      parseAssertions(block, head.indent + 1);
    else
      parseItem(block);
  }
}

/// Reports a one-statement body, from token `body` to here, that is laid out as if it went on.
void Parser::checkLayout(Head head, size_t body) {
  if (options.bodies != Bodies::Checked || lost)
    return;
  const Token &owner = tokens[head.token];
  const Token &first = tokens[body];
  const Token &next = followingStatement();
  if (!startsStatement(next.kind) || following.reported)
    return;
  bool indented = first.startsLine && first.column > head.indent;
  bool readsTwoWays = false;
  if (first.startsLine && next.startsLine && !opensGroup(first.kind)) {
    unsigned narrow = narrowIndent(tokens.text, first);
    readsTwoWays =
        (indented && first.column == next.column) ||
        (narrow == narrowIndent(tokens.text, next) && narrow > narrowIndent(tokens.text, owner));
  }
  // After a bracket or a label, a deeper line may only be in line with the statement before.
  bool leadsLine = owner.startsLine || (owner.kind == Tok::Then && head.leader == Tok::If);
  bool startsWithSeparator = at(Tok::Semicolon) && peek().startsLine;
  bool misleads = next.startsLine ? next.column > head.indent &&
                                        (indented || leadsLine || next.column == first.column)
                                  : indented && (startsWithSeparator ? lineIndent > head.indent
                                                                     : lineIndent == first.column);
  following.reported = readsTwoWays || misleads;
  if (readsTwoWays) {
    if (complain(next.range,
                 "this statement reads two ways: it is indented as part of the body of " +
                     tokens.quoted(owner) + ", but a body without brackets is one statement",
                 bodiesHint))
      diagnostics.note(owner.range, "the body belongs to this " + tokens.quoted(owner));
  } else if (misleads) {
    warnOfFollower(head);
  }
}

void Parser::warnOfFollower(Head head) {
  following.reported = true;
  diagnostics.warning(tokens[following.token].range,
                      "this statement is not in the body of " + tokens.quoted(tokens[head.token]) +
                          ", though it looks so",
                      bodiesHint);
}

/// Warns where the statement from token `first` to here ends in a one-statement body, and only
/// layout could show that the next statement is outside it, but does not.
void Parser::checkSeemingReach(size_t first, Reach reach) {
  if (options.bodies != Bodies::Checked || lost || bareBody.end != pos ||
      !(reach.opensGroup || reach.hasLongBranch))
    return;
  const Token &next = followingStatement();
  bool isSetApart = next.startsLine ? next.column <= tokens[first].column
                                    : at(Tok::Semicolon) && peek().startsLine;
  if (startsStatement(next.kind) && !following.reported && !isSetApart)
    warnOfFollower(bareBody.head);
}

} // namespace imp::syntax
