// Jumps, exceptions and choice.
#include "Grammar.h"

namespace imp::syntax {

static bool atValue(ParseContext &in) {
  return in.peek().isOperand && startsExpression(in.peek().kind);
}

// return ::= `return` [expr (`,` expr)* | `(` expr (`,` expr)+ `)`]
static Return parseReturn(ParseContext &in) {
  if (!in.procedure)
    in.error("misplaced-jump", in.previous().range, "'return' belongs in a procedure",
             "write 'halt' to end the program; its result is its final state");
  bool isTuple = false;
  if (atValue(in) && in.at(Tok::LParen))
    for (size_t next = in.pos + 1;
         !isTuple && in.tokens.kind(next) != Tok::RParen &&
         (in.tokens[next].isInExpression() || in.tokens.kind(next) == Tok::Comma);) {
      Tok kind = in.tokens.kind(next);
      isTuple = kind == Tok::Comma;
      next = kind == Tok::LParen || kind == Tok::LBracket ? in.tokens.skipBrackets(next) : next + 1;
    }
  size_t open = in.pos;
  if (isTuple)
    in.take();
  llvm::SmallVector<ExprId, 2> values;
  if (atValue(in)) {
    do
      values.push_back(parseExpr(in));
    while (!in.lost && in.accept(Tok::Comma));
  }
  if (isTuple && (in.lost || !in.accept(Tok::RParen)))
    expectBracket(in, open);
  if (in.procedure && in.procedure->valueCount == 0)
    in.procedure->valueCount = values.size();
  return {in.program.keep<ExprId>(values)};
}

// halt ::= (`halt` | `exit`) [`(` [`0`] `)`]
static void parseHalt(ParseContext &in) {
  if (in.procedure && in.procedure->isPascal && in.tokens.spells(in.pos - 1, {"exit"}))
    in.error("misplaced-jump", in.previous().range,
             "this 'exit' reads two ways: as leaving the procedure, as in Pascal, or the program",
             "write 'return' or 'halt'");
  if (in.peek().startsLine || !in.accept(Tok::LParen))
    return;
  in.acceptSpelling({"0"});
  if (!in.accept(Tok::RParen))
    expected(in, "')'",
             "a program has no exit status of its own; 'abort' ends it with no final state");
}

// jump ::= `break` | `continue` | halt | return | (`throw` | `raise`) [expr]
StmtId parseJump(ParseContext &in) {
  Word word = in.tokens.word(in.pos);
  const Token &token = in.take();
  Stmt stmt{Jump{Jump::Kind::Halt}};
  if (word == Word::Return) {
    stmt.node = parseReturn(in);
  } else if (word == Word::Throw) {
    stmt.node = atValue(in) ? Throw{parseNumber(in)} : Throw{};
  } else if (word == Word::Halt) {
    parseHalt(in);
  } else {
    stmt.node = Jump{word == Word::Break ? Jump::Kind::Break : Jump::Kind::Continue};
    if (in.loopDepth == 0 && !in.unbalanced)
      in.error("misplaced-jump", token.range, in.tokens.quoted(token) + " belongs in a loop",
               in.procedure
                   ? "write 'return' to leave the procedure"
                   : "put brackets round the loop's body, or write 'halt' to end the program");
  }
  stmt.range = in.from(token.range.begin);
  return in.program.add(stmt);
}

// try ::= `try` items `catch` [NAME | `(` [type] NAME [`:` type] `)`] [`do`] (items `end` | body)
StmtId parseTry(ParseContext &in) {
  Head open = in.here();
  uint32_t begin = in.take().range.begin;
  Try attempt{.body = parseLongBody(in)};
  Head head = in.here();
  if (!expectClosing(in, Tok::Catch, "'catch'", open))
    return attempt.body;
  in.program.trivia.dividers.push_back(in.previous().range.begin);
  bool isClosed = in.previous().isClosed;
  for (; in.peek().isInner; in.take()) {
    Word word = in.tokens.word(in.pos);
    if (isType(word) && word != Word::Integer)
      in.error("unsupported-type", in.peek().range, "what is thrown is an integer",
               "write 'catch (e)'");
    else if (in.at(Tok::Name) && !isType(word))
      attempt.nameRange = in.peek().range;
  }
  in.accept(Tok::Defines);
  attempt.handler = isClosed ? parseLongBody(in) : parseShortBody(in, head);
  if (isClosed)
    expectClosing(in, Tok::End, "'end'", open);
  return in.program.add(Stmt{attempt, in.from(begin)});
}

// choice ::= statement ((`[]` | `or`) statement)*
StmtId parseChoice(ParseContext &in, StmtId first) {
  llvm::SmallVector<Arm, 2> arms;
  uint32_t begin = in.program[first].range.begin;
  while (!in.lost &&
         (in.at(Tok::Box) || (in.isExtended() && in.at(Tok::Or) && in.spells({"or"})))) {
    SourceRange sign = in.take().range;
    in.program.trivia.dividers.push_back(sign.begin);
    arms.push_back({in.program.add(Expr{.kind = ExprKind::Choice, .range = sign}), first});
    // A statement may end in another choice, as the body of a loop does.
    Level level(in, in.nesting);
    in.bodyStart = in.pos;
    first = parseStatement(in);
  }
  if (arms.empty())
    return first;
  return in.program.add(Stmt{If{in.program.keep<Arm>(arms), first, true}, in.from(begin)});
}

} // namespace imp::syntax
