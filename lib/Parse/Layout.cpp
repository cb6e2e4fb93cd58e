// The layout check for bodies. Indentation decides nothing unless --bodies=indent is given, but
// where it contradicts the grammar, that is reported.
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
const Token &followingStatement(ParseContext &in) {
  if (in.following.from != in.pos) {
    in.following = {in.pos, in.pos};
    for (size_t braces = 0; in.tokens.kind(in.following.token) != Tok::Eof; ++in.following.token) {
      Tok kind = in.tokens.kind(in.following.token);
      if (braces == 0 && kind != Tok::Semicolon && kind != Tok::OpenAssertion &&
          kind != Tok::Entails)
        break;
      braces += (kind == Tok::OpenAssertion) - (kind == Tok::RBrace);
    }
  }
  return in.tokens[in.following.token];
}

/// Adds to a body what follows it on lines indented deeper than its head. Without
/// --bodies=indent that is only assertions, and only if they have no next statement to attach to.
void parseIndented(ParseContext &in, Items &block, Head head) {
  bool takesStatements = in.bodies == Bodies::Indent;
  bool takesAssertions = takesStatements || !startsStatement(followingStatement(in).kind);
  while (!in.lost) {
    size_t next = in.pos;
    while (in.tokens.kind(next) == Tok::Semicolon)
      ++next;
    const Token &token = in.tokens[next];
    bool isAssertion = token.kind == Tok::OpenAssertion;
    if ((token.startsLine ? token.column : in.lineIndent) <= head.indent ||
        (!isAssertion && (!takesStatements || !startsStatement(token.kind))))
      return;
    if (isAssertion && !takesAssertions) {
      if (in.bodies == Bodies::Checked && !std::exchange(in.following.warned, true))
        in.diagnostics.warning(
            "misleading-layout", token.range,
            "this assertion attaches to the next statement, not to the body of " +
                in.tokens.quoted(in.tokens[head.token]),
            "put brackets round the body and the assertion");
      return;
    }
    in.skipSemicolons();
    if (isAssertion)
      parseAssertions(in, block, head.indent + 1);
    else
      parseItem(in, block);
  }
}

static void warnOfMisleadingLayout(ParseContext &in, Head head) {
  in.following.reported = true;
  in.diagnostics.warning("misleading-layout", in.tokens[in.following.token].range,
                         "this statement is not in the body of " +
                             in.tokens.quoted(in.tokens[head.token]) + ", though it looks so",
                         bodiesHint);
}

/// Reports a one-statement body, from token `body` to here, that is laid out as if it went on.
void checkLayout(ParseContext &in, Head head, size_t body) {
  if (in.bodies != Bodies::Checked || in.lost)
    return;
  const Token &owner = in.tokens[head.token];
  const Token &first = in.tokens[body];
  const Token &next = followingStatement(in);
  if (!startsStatement(next.kind) || in.following.reported)
    return;
  bool indented = first.startsLine && first.column > head.indent;
  bool readsTwoWays = false;
  if (first.startsLine && next.startsLine && !opensGroup(first.kind)) {
    unsigned narrow = narrowIndent(in.tokens.text, first);
    readsTwoWays = (indented && first.column == next.column) ||
                   (narrow == narrowIndent(in.tokens.text, next) &&
                    narrow > narrowIndent(in.tokens.text, owner));
  }
  // After a bracket or a label, a deeper line may only be in line with the statement before.
  bool leadsLine = owner.startsLine || (owner.kind == Tok::Then && head.leader == Tok::If);
  bool startsWithSeparator = in.at(Tok::Semicolon) && in.peek().startsLine;
  bool misleads =
      next.startsLine
          ? next.column > head.indent && (indented || leadsLine || next.column == first.column)
          : indented &&
                (startsWithSeparator ? in.lineIndent > head.indent : in.lineIndent == first.column);
  in.following.reported = readsTwoWays || misleads;
  if (readsTwoWays) {
    if (in.error("ambiguous-body", next.range,
                 "this statement reads two ways: it is indented as part of the body of " +
                     in.tokens.quoted(owner) + ", but a body without brackets is one statement",
                 bodiesHint))
      in.diagnostics.note(owner.range, "the body belongs to this " + in.tokens.quoted(owner));
  } else if (misleads) {
    warnOfMisleadingLayout(in, head);
  }
}

/// Warns of S2 in `(while b do S1; S2)` and of S4 in `if b then S1; S2 else S3; S4`, unless a
/// line break shows that it is outside the body. The construct starts at token `first`.
void checkApparentBody(ParseContext &in, size_t first, Reach reach) {
  if (in.bodies != Bodies::Checked || in.lost || in.bareBody.end != in.pos ||
      !(reach.opensGroup || reach.hasLongBranch))
    return;
  const Token &next = followingStatement(in);
  bool isSetApart = next.startsLine ? next.column <= in.tokens[first].column
                                    : in.at(Tok::Semicolon) && in.peek().startsLine;
  if (startsStatement(next.kind) && !in.following.reported && !isSetApart)
    warnOfMisleadingLayout(in, in.bareBody.head);
}

} // namespace imp::syntax
