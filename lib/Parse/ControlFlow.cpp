// Conditionals and loops, and how far their bodies reach.
#include "Braces.h"
#include "Grammar.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::syntax {

/// An `else if` that is being read as one more arm.
struct ChainedIf {
  Head elseWord;
  Head ifWord;
  size_t firstArm;
};

// guard ::= expr
ExprId parseGuard(ParseContext &in) {
  ExprId guard = parseExpr(in);
  refuseAssignmentSign(in);
  if (!in.lost && !in.isInvalid(guard) && !in.program[guard].isFormula()) {
    // An operator of another language may have cut the condition short.
    if (!refuseAfterOperand(in) && in.at(Tok::Name) && !in.peek().startsLine &&
        !in.startsNamedStatement())
      expected(in, "a comparison");
  }
  return requireFormula(in, guard);
}

/// Reads the first branch of `if b (S1)` into `arms`, and gives the second if it is `(S2)`.
static std::optional<StmtId> parseBracketedBranches(ParseContext &in, ExprId guard,
                                                    llvm::SmallVectorImpl<Arm> &arms,
                                                    bool mayGoOn) {
  Body body(in);
  Items block;
  append(in, block, parseChoice(in, parseGroup(in)));
  std::optional<StmtId> second;
  if (in.at(Tok::LParen)) {
    in.program.trivia.dividers.push_back(in.previous().range.end);
    in.bodyStart = in.pos;
    second = parseGroup(in);
  } else {
    if (startsStatement(in.peek().kind) && !in.peek().startsLine)
      in.error("ambiguous-body", in.peek().range,
               "this statement reads two ways: as the else branch, or as following the 'if'",
               "put 'else' before it, or ';'");
    if (mayGoOn)
      parseItems(in, block);
  }
  arms.push_back({guard, finish(in, block)});
  return second;
}

// body ::= items, up to a closer, an `else` or an `until`
StmtId parseLongBody(ParseContext &in) {
  Body body(in);
  size_t first = in.pos;
  Items block;
  parseItems(in, block);
  if (block.items.size() > 1)
    in.bareList = first;
  return finish(in, block);
}

/// A `;` is an empty body only where no statement follows that could be the body instead.
static void checkEmptyBody(ParseContext &in, Head head) {
  std::string owner = in.tokens.quoted(in.tokens[head.token]);
  if (in.at(Tok::Semicolon) && endsList(followingStatement(in).kind))
    return;
  if (in.at(Tok::Semicolon))
    in.fail("ambiguous-semicolon", in.peek().range,
            "this ';' reads two ways: as an empty body of " + owner + ", or as a slip",
            "remove it, or write 'skip' for an empty body");
  else if (!in.unbalanced)
    expected(in, "a statement as the body of " + owner, "write 'skip' for an empty body",
             "expected-statement");
  in.lost = true;
}

/// `if b then (S1) (S2)`, where the second block is not the else branch.
static void warnOfSecondBlock(ParseContext &in, Head head) {
  Tok owner = in.tokens.kind(head.token);
  if ((owner == Tok::If || owner == Tok::Then) && opensGroup(in.peek().kind) &&
      !in.peek().startsLine)
    in.diagnostics.warning("misleading-layout", in.peek().range,
                           "this block follows the 'if', and is not its else branch",
                           "put 'else' before it, or ';'");
}

// body ::= assertion* item, where nothing closes it; --bodies may give it more items
StmtId parseShortBody(ParseContext &in, Head head) {
  Body body(in);
  Items block;
  if (in.at(Tok::OpenAssertion)) {
    size_t open = in.pos;
    parseAssertions(in, block);
    bool seemsWholeBody = isEquation(in.tokens, open) && !in.tokens[open].startsLine &&
                          in.peek().startsLine && in.peek().column <= head.indent;
    if ((!startsStatement(in.peek().kind) || seemsWholeBody) && !in.lost)
      reportAssertionAsBody(in, open);
    in.bodyStart = in.pos;
  }
  if (in.at(Tok::Semicolon) || endsList(in.peek().kind)) {
    checkEmptyBody(in, head);
    return addSkip(in);
  }
  size_t first = in.pos;
  if (opensGroup(in.peek().kind)) {
    append(in, block, parseChoice(in, parseGroup(in)));
    warnOfSecondBlock(in, head);
    if (in.tokens[first].startsLine)
      checkLayout(in, head, first);
    return finish(in, block);
  }
  if (in.bodies == Bodies::Greedy) {
    parseItems(in, block);
    return finish(in, block);
  }
  parseItem(in, block);
  parseIndented(in, block, head);
  checkLayout(in, head, first);
  in.bareBody = {head, in.pos};
  return finish(in, block);
}

/// Closes the `if`s of an else-if chain, innermost first. Where statements follow an inner `if`
/// within its `else`, that `if` becomes a node of its own, and a level of nesting.
static StmtId closeChain(ParseContext &in, llvm::SmallVectorImpl<Arm> &arms,
                         ArrayRef<ChainedIf> chain, StmtId otherwise) {
  bool closed = in.notation.conditionals.any();
  for (const ChainedIf &link : llvm::reverse(chain)) {
    bool isOutermost = &link == chain.begin();
    if (closed) {
      in.program.trivia.closers.push_back(in.peek().range.begin);
      parseCloser(in, in.notation.conditionals, link.ifWord, chain.size() > 1);
    } else if (!isOutermost && in.tokens[link.ifWord.token].startsLine) {
      checkLayout(in, link.elseWord, link.ifWord.token);
    }
    if (!isOutermost && closed)
      in.skipSemicolons();
    if (!isOutermost && (!closed || endsList(in.peek().kind)))
      continue;
    SourceRange ifRange = in.tokens[link.ifWord.token].range;
    otherwise = in.program.add(
        Stmt{If{in.program.keep(ArrayRef(arms).drop_front(link.firstArm)), otherwise},
             in.from(ifRange.begin)});
    if (isOutermost)
      break;
    arms.truncate(link.firstArm);
    if (++in.deepest > maxNesting)
      in.exceedNesting(ifRange);
    Body body(in);
    in.bodyStart = SIZE_MAX;
    Items rest{.items = {otherwise}};
    parseItems(in, rest);
    otherwise = finish(in, rest);
  }
  return otherwise;
}

// if ::= `if` guard [`then`] body (`elif` guard [`then`] body)* [`else` body] [closer]
//      | `if` guard `(` items `)` `(` items `)` [closer]
StmtId parseIf(ParseContext &in) {
  bool closed = in.notation.conditionals.any();
  size_t first = in.pos;
  Reach reach{.opensGroup = first == in.groupStart};
  unsigned deepestOutside = std::exchange(in.deepest, in.nesting);
  llvm::SmallVector<Arm, 2> arms;
  llvm::SmallVector<ChainedIf, 1> chain{{in.here(), in.here(), 0}};
  std::optional<StmtId> otherwise;
  while (!otherwise) {
    Head head = in.here();
    bool runsToElse = in.take().hasElse;
    ExprId guard = parseGuard(in);
    Head thenWord = in.here();
    bool hasThen = parseBodyWord(in, Tok::Then);
    if (!hasThen && in.at(Tok::LParen)) {
      otherwise = parseBracketedBranches(in, guard, arms, closed || runsToElse);
      if (otherwise)
        break;
    } else {
      head = hasThen ? thenWord : head;
      size_t body = in.pos;
      arms.push_back({guard, closed || runsToElse ? parseLongBody(in) : parseShortBody(in, head)});
      reach.hasLongBranch |= in.bareList == body;
    }

    Head elseWord = in.here();
    if (!(closed || runsToElse) || !(in.at(Tok::Else) || in.at(Tok::Elif))) {
      otherwise = addSkip(in);
      break;
    }
    in.program.trivia.dividers.push_back(in.peek().range.begin);
    if (!in.accept(Tok::Else))
      continue;
    bool mayHoldMore = !closed && in.peek().startsLine &&
                       (in.bodies == Bodies::Indent || in.bodies == Bodies::Greedy) &&
                       in.lineIndent > elseWord.indent;
    if (in.at(Tok::If) && !mayHoldMore)
      chain.push_back({elseWord, in.here(), arms.size()});
    else
      otherwise = closed ? parseLongBody(in) : parseShortBody(in, elseWord);
  }
  StmtId result = closeChain(in, arms, chain, *otherwise);
  in.deepest = std::max(in.deepest, deepestOutside);
  checkApparentBody(in, first, reach);
  return result;
}

// loop-body ::= loop-clause* [`do`] loop-clause* body [closer]
StmtId parseLoopBody(ParseContext &in, Head head, Clauses &clauses) {
  clauses = std::exchange(in.nextClauses, {});
  parseLoopClauses(in, clauses);
  if (!clauses.empty() && in.at(Tok::Do))
    in.program.trivia.dividers.push_back(in.peek().range.begin);
  if (parseBodyWord(in, Tok::Do))
    parseLoopClauses(in, clauses);
  llvm::SaveAndRestore bracket(in.loopBody,
                               {in.pos, opensGroup(in.peek().kind) ? &clauses : nullptr});
  llvm::SaveAndRestore depth(in.loopDepth, in.loopDepth + 1);
  StmtId body = in.notation.loops.any() ? parseLongBody(in) : parseShortBody(in, head);
  if (in.notation.loops.any())
    parseCloser(in, in.notation.loops, head, false);
  return body;
}

// while ::= `while` guard loop-body
StmtId parseWhile(ParseContext &in) {
  Head head = in.here();
  Reach reach{.opensGroup = in.pos == in.groupStart};
  uint32_t begin = in.take().range.begin;
  ExprId guard = parseGuard(in);
  Clauses clauses;
  StmtId body = parseLoopBody(in, head, clauses);
  checkApparentBody(in, head.token, reach);
  return in.program.add(Stmt{While{guard, body, in.program.keep<Clause>(clauses)}, in.from(begin)});
}

// repeat ::= (`repeat` items `until` | `do` items (`while` | `until`)) guard loop-clause*
StmtId parseRepeat(ParseContext &in) {
  Head open = in.here();
  uint32_t begin = in.take().range.begin;
  Clauses clauses;
  parseLoopClauses(in, clauses);
  ++in.loopDepth;
  StmtId body = parseLongBody(in);
  --in.loopDepth;
  uint32_t until = in.peek().range.begin;
  bool isDoWhile = in.spells({"while"});
  if (!expectClosing(in, Tok::Until, "'until'", open))
    return body;
  in.program.trivia.dividers.push_back(until);
  ExprId done = parseGuard(in);
  ExprId guard =
      isDoWhile
          ? done
          : in.program.add(Expr{.kind = ExprKind::Not, .range = in.from(until), .first = done});
  parseLoopClauses(in, clauses);
  StmtId loop =
      in.program.add(Stmt{While{guard, body, in.program.keep<Clause>(clauses)}, in.from(begin)});
  return in.program.add(Stmt{Repeat{body, loop, isDoWhile}, in.from(begin)});
}

} // namespace imp::syntax
