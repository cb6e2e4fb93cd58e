// Conditionals and loops, and how far their bodies reach.
#include "Braces.h"
#include "Grammar.h"

namespace imp::syntax {

ExprId Parser::parseGuard() {
  ExprId guard = parseExpr();
  refuseAssignmentSign();
  if (!lost && !program[guard].isFormula()) {
    // An operator of another language may be why it seems to be a number.
    if (!refuseSequel() && at(Tok::Name) && !peek().startsLine && !startsAssignment(pos))
      expected("a comparison");
  }
  return requireFormula(guard);
}

// if ::= `if` expr [`then`] body (`elif` expr [`then`] body)* [`else` body] [closer]
//      | `if` expr `(` list `)` `(` list `)` [closer]
StmtId Parser::parseIf() {
  bool closed = notation.conditionals.any();
  size_t first = pos;
  Reach reach{.opensGroup = first == groupStart};
  unsigned deepestOutside = std::exchange(deepest, nesting);
  llvm::SmallVector<Arm, 2> arms;
  llvm::SmallVector<ChainedIf, 1> chain{{here(), here(), 0}};
  std::optional<StmtId> otherwise;
  while (!otherwise) {
    Head head = here();
    bool runsToElse = take().hasElse;
    ExprId guard = parseGuard();
    Head thenWord = here();
    bool hasThen = parseBodyWord(Tok::Then);
    if (!hasThen && at(Tok::LParen)) {
      otherwise = parseBracketedBranches(guard, arms, closed || runsToElse);
      if (otherwise)
        break;
    } else {
      head = hasThen ? thenWord : head;
      size_t body = pos;
      arms.push_back({guard, closed || runsToElse ? parseLongBody() : parseShortBody(head)});
      reach.hasLongBranch |= bareList == body;
    }

    Head elseWord = here();
    if (!(closed || runsToElse) || !(at(Tok::Else) || at(Tok::Elif))) {
      otherwise = addSkip();
      break;
    }
    notes.dividers.push_back(peek().range.begin);
    if (!accept(Tok::Else))
      continue;
    bool mayHoldMore = !closed && peek().startsLine &&
                       (options.bodies == Bodies::Indent || options.bodies == Bodies::Greedy) &&
                       lineIndent > elseWord.indent;
    if (at(Tok::If) && !mayHoldMore)
      chain.push_back({elseWord, here(), arms.size()});
    else
      otherwise = closed ? parseLongBody() : parseShortBody(elseWord);
  }
  StmtId result = closeChain(arms, chain, *otherwise);
  deepest = std::max(deepest, deepestOutside);
  checkSeemingReach(first, reach);
  return result;
}

/// Reads the first branch of `if b (S1)` into `arms`, and gives the second if it is `(S2)`.
std::optional<StmtId> Parser::parseBracketedBranches(ExprId guard, llvm::SmallVectorImpl<Arm> &arms,
                                                     bool mayGoOn) {
  Body body(*this);
  Block block;
  append(block, parseGroup());
  std::optional<StmtId> second;
  if (at(Tok::LParen)) {
    notes.dividers.push_back(previous().range.end);
    bodyStart = pos;
    second = parseGroup();
  } else {
    if (startsStatement(peek().kind) && !peek().startsLine)
      complain(peek().range,
               "this statement reads two ways: as the else branch, or as following the 'if'",
               "put 'else' before it, or ';'");
    if (mayGoOn)
      parseItems(block);
  }
  arms.push_back({guard, finish(block)});
  return second;
}

/// Ends each `if` of an else-if chain, from the inside. One that more statements follow within
/// its `else` is a conditional of its own, and a level of nesting.
StmtId Parser::closeChain(llvm::SmallVectorImpl<Arm> &arms, ArrayRef<ChainedIf> chain,
                          StmtId otherwise) {
  bool closed = notation.conditionals.any();
  for (const ChainedIf &link : llvm::reverse(chain)) {
    bool isOutermost = &link == chain.begin();
    if (closed) {
      notes.closers.push_back(peek().range.begin);
      parseCloser(notation.conditionals, link.ifWord, chain.size() > 1);
    } else if (!isOutermost && tokens[link.ifWord.token].startsLine) {
      checkLayout(link.elseWord, link.ifWord.token);
    }
    if (!isOutermost && closed)
      skipSemicolons();
    if (!isOutermost && (!closed || endsList(peek().kind)))
      continue;
    SourceRange ifRange = tokens[link.ifWord.token].range;
    otherwise =
        program.add(Stmt{If{program.keep(ArrayRef(arms).drop_front(link.firstArm)), otherwise},
                         from(ifRange.begin)});
    if (isOutermost)
      break;
    arms.truncate(link.firstArm);
    if (++deepest > maxNesting)
      refuseNesting(ifRange);
    Body body(*this);
    bodyStart = SIZE_MAX;
    Block rest{.items = {otherwise}};
    parseItems(rest);
    otherwise = finish(rest);
  }
  return otherwise;
}

// while ::= `while` expr loop-clause* [`do`] loop-clause* body [closer]
StmtId Parser::parseWhile() {
  Head head = here();
  Reach reach{.opensGroup = pos == groupStart};
  uint32_t begin = take().range.begin;
  ExprId guard = parseGuard();
  Clauses clauses;
  parseLoopClauses(clauses);
  if (!clauses.empty() && at(Tok::Do))
    notes.dividers.push_back(peek().range.begin);
  if (parseBodyWord(Tok::Do))
    parseLoopClauses(clauses);
  StmtId body = notation.loops.any() ? parseLongBody() : parseShortBody(head);
  if (notation.loops.any())
    parseCloser(notation.loops, head, false);
  checkSeemingReach(head.token, reach);
  return program.add(Stmt{While{guard, body, program.keep<Clause>(clauses)}, from(begin)});
}

// repeat ::= `repeat` list `until` expr loop-clause*
StmtId Parser::parseRepeat() {
  Head open = here();
  uint32_t begin = take().range.begin;
  Clauses clauses;
  parseLoopClauses(clauses);
  StmtId body = parseLongBody();
  uint32_t until = peek().range.begin;
  if (!expectClosing(Tok::Until, "'until'", open))
    return body;
  notes.dividers.push_back(until);
  ExprId done = parseGuard();
  ExprId guard = program.add(Expr{.kind = ExprKind::Not, .range = from(until), .first = done});
  parseLoopClauses(clauses);
  StmtId loop = program.add(Stmt{While{guard, body, program.keep<Clause>(clauses)}, from(begin)});
  return program.add(Stmt{Repeat{body, loop}, from(begin)});
}

Parser::Body::Body(Parser &parser)
    : level(parser, parser.nesting), bodyLevel(parser, parser.bodyNesting) {
  parser.bodyStart = parser.pos;
}

/// A body that runs to a closer, an `else` or an `until`.
StmtId Parser::parseLongBody() {
  Body body(*this);
  size_t first = pos;
  Block block;
  parseItems(block);
  if (block.items.size() > 1)
    bareList = first;
  return finish(block);
}

/// A body that nothing closes: one statement, or as many as --bodies says.
StmtId Parser::parseShortBody(Head head) {
  Body body(*this);
  Block block;
  if (at(Tok::OpenAssertion)) {
    size_t open = pos;
    parseAssertions(block);
    bool seemsWholeBody = isEquation(tokens, open) && !tokens[open].startsLine &&
                          peek().startsLine && peek().column <= head.indent;
    if ((!startsStatement(peek().kind) || seemsWholeBody) && !lost)
      reportAssertionAsBody(open);
    bodyStart = pos;
  }
  if (at(Tok::Semicolon) || endsList(peek().kind)) {
    checkEmptyBody(head);
    return addSkip();
  }
  size_t first = pos;
  if (opensGroup(peek().kind)) {
    append(block, parseGroup());
    warnOfSecondBlock(head);
    if (tokens[first].startsLine)
      checkLayout(head, first);
    return finish(block);
  }
  if (options.bodies == Bodies::Greedy) {
    parseItems(block);
    return finish(block);
  }
  parseItem(block);
  parseIndented(block, head);
  checkLayout(head, first);
  bareBody = {head, pos};
  return finish(block);
}

} // namespace imp::syntax
