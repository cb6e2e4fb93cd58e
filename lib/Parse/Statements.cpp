// Lists of statements, and the statements that have no body.
#include "Grammar.h"

namespace imp::syntax {

// items ::= (item | `;`)*
void parseItems(ParseContext &in, Items &block) {
  for (in.skipSemicolons(); !endsList(in.peek().kind); in.skipSemicolons()) {
    if (in.at(Tok::Dot) && in.peek(1).kind == Tok::Eof) {
      in.take();
      continue;
    }
    size_t start = in.pos;
    size_t count = block.items.size();
    parseItem(in, block);
    if (!in.lost)
      continue;
    recover(in, start);
    // What was skipped belongs to the statement that could not be read.
    if (Stmt *last = block.items.size() > count ? &in.program[block.items.back()] : nullptr;
        last && last->as<Invalid>())
      last->range = in.from(last->range.begin);
  }
}

StmtId addInvalidStatement(ParseContext &in, uint32_t begin) {
  return in.program.add(Stmt{Invalid{}, in.from(begin)});
}

/// Whether a `(` after `print` holds the items, rather than starting the first of them.
static bool bracketsItems(const Tokens &tokens, size_t open) {
  size_t depth = 0;
  for (size_t i = open;; ++i) {
    Tok kind = tokens.kind(i);
    depth += (kind == Tok::LParen) - (kind == Tok::RParen);
    if (depth == 0)
      return i > open && !isBinary(tokens.kind(i + 1)) && tokens.kind(i + 1) != Tok::Comma &&
             !tokens[i + 1].isInner;
    if ((kind == Tok::Semicolon && !tokens[i].isInner) || kind == Tok::Eof || isStatementWord(kind))
      return true;
  }
}

static void checkPrintEnd(ParseContext &in) {
  bool joins = in.previous().kind == Tok::String
                   ? startsExpression(in.peek().kind) || in.at(Tok::Plus)
                   : in.at(Tok::String);
  if (joins && !in.peek().startsLine && !in.startsAssignment(in.pos))
    expected(in, "',' between the things to print", "write it as in 'print \"x = \", x'");
}

// print ::= `print` values | `print` `(` [values] `)`
// values ::= (STRING | expr) (`,` (STRING | expr))*
static StmtId parsePrint(ParseContext &in) {
  bool addsLine = in.tokens.word(in.pos) == Word::PrintLine;
  uint32_t begin = in.take().range.begin;
  size_t open = in.pos;
  bool bracketed = bracketsItems(in.tokens, open) && in.accept(Tok::LParen);
  llvm::SmallVector<PrintItem, 2> items;
  bool isBare = addsLine && !bracketed &&
                (in.at(Tok::Semicolon) || endsList(in.peek().kind) || in.peek().startsLine);
  if (isBare || (bracketed && in.at(Tok::RParen))) {
    if (!addsLine)
      items.emplace_back();
  } else {
    do {
      if (in.at(Tok::String))
        items.push_back(
            {.text = in.program.keep(StringRef(in.tokens.stringValue(in.take(), in.diagnostics)))});
      else
        items.push_back({.value = parseValue(in)});
    } while (!in.lost && in.accept(Tok::Comma));
  }
  checkPrintEnd(in);
  if (addsLine)
    items.push_back({.text = "\n"});
  if (bracketed && (in.lost || !in.accept(Tok::RParen)))
    expectBracket(in, open);
  return in.program.add(Stmt{Print{in.program.keep<PrintItem>(items)}, in.from(begin)});
}

// statement ::= `skip` | `abort` | (`?` | `assume` | `assert`) expr | assignment | read | print
//             | group | if | while | repeat | for | jump | try | call | havoc
StmtId parseStatement(ParseContext &in) {
  if (opensGroup(in.peek().kind))
    return parseGroup(in);
  in.noteStatement();
  uint32_t begin = in.peek().range.begin;
  switch (in.peek().kind) {
  case Tok::Skip:
    return in.program.add(Stmt{Skip{}, in.take().range});
  case Tok::Abort:
    return in.program.add(Stmt{Abort{}, in.take().range});
  case Tok::Assume:
  case Tok::Assert: {
    Claim claim = in.take().kind == Tok::Assert ? Claim::Assert : Claim::Assume;
    ExprId condition = parseClaimed(in, claim);
    return in.program.add(Stmt{Test{claim, condition}, in.from(begin)});
  }
  case Tok::Name:
    if (in.startsAssignment(in.pos))
      return parseAssignment(in);
    if (in.startsCall(in.pos))
      return parseCallStatement(in);
    if (correctStatementWord(in))
      return parseStatement(in);
    break;
  case Tok::Step:
    return parseAssignment(in);
  case Tok::Call:
    return parseCallStatement(in);
  case Tok::Read:
  case Tok::Havoc:
    return parseTargets(in);
  case Tok::For:
    return parseFor(in);
  case Tok::Jump:
    return parseJump(in);
  case Tok::Try:
    return parseTry(in);
  case Tok::Print:
    return parsePrint(in);
  case Tok::If:
    return parseIf(in);
  case Tok::While:
    return parseWhile(in);
  case Tok::Repeat:
    return parseRepeat(in);
  default:
    break;
  }
  reportBadStart(in);
  return addInvalidStatement(in, begin);
}

// item ::= assertion+ | contract-clause | declaration | procedure | global | choice
void parseItem(ParseContext &in, Items &block) {
  if (in.at(Tok::OpenAssertion))
    return parseAssertions(in, block);
  if (in.at(Tok::Requires) || in.at(Tok::Ensures))
    return parseContractClause(in);
  if (parseLooseClauses(in))
    return;
  bool wasDeclaration = in.at(Tok::Declare);
  if (in.at(Tok::Procedure) || in.at(Tok::Definition))
    parseProcedure(in, block);
  else if (in.at(Tok::Global))
    parseGlobal(in, block);
  else if (atDeclaration(in))
    parseDeclaration(in, block);
  else
    append(in, block, parseChoice(in, parseStatement(in)));
  Tok next = in.peek().kind;
  bool isSeparated = next == Tok::Semicolon || endsList(next) || in.peek().startsLine ||
                     isCloser(in.previous().kind) || in.previous().kind == Tok::Semicolon ||
                     next == Tok::OpenAssertion ||
                     (in.isExtended() && next == Tok::Begin && wasDeclaration) ||
                     (next == Tok::Dot && in.peek(1).kind == Tok::Eof);
  if (!in.lost && (!isSeparated || (!in.peek().startsLine && isAssignmentSign(next))))
    expectedSeparator(in);
}

void append(ParseContext &in, Items &block, StmtId stmt) {
  if (!block.pending.empty()) {
    llvm::append_range(block.pending, in.program[stmt].before);
    in.program[stmt].before = in.program.keep<Clause>(block.pending);
    block.pending.clear();
  }
  block.items.push_back(stmt);
}

StmtId finish(ParseContext &in, Items &block) {
  if (block.items.empty())
    append(in, block, addSkip(in));
  if (!block.pending.empty()) {
    Stmt &last = in.program[block.items.back()];
    block.pending.insert(block.pending.begin(), last.after.begin(), last.after.end());
    last.after = in.program.keep<Clause>(block.pending);
  }
  SourceRange range{in.program[block.items.front()].range.begin,
                    in.program[block.items.back()].range.end};
  StmtId body = block.items.size() == 1
                    ? block.items.front()
                    : in.program.add(Stmt{Sequence{in.program.keep<StmtId>(block.items)}, range});
  if (block.names.empty() && block.procedures.empty())
    return body;
  auto cover = [&](SourceRange part) {
    range = {std::min(range.begin, part.begin), std::max(range.end, part.end)};
  };
  for (const Declared &name : block.names)
    cover({name.range.begin, name.visibleFrom});
  for (ProcedureId procedure : block.procedures)
    cover(in.program[procedure].range);
  return in.program.add(Stmt{Block{.body = body,
                                   .names = in.program.keep<Declared>(block.names),
                                   .procedures = in.program.keep<ProcedureId>(block.procedures)},
                             range});
}

/// The skip that an empty block or a missing `else` stands for.
StmtId addSkip(ParseContext &in) {
  uint32_t end = in.pos ? in.previous().range.end : 0;
  return in.program.add(Stmt{Skip{}, {end, end}});
}

/// Whether the bracket at the next token closes at the end of the text.
static bool holdsAllTheRest(ParseContext &in) {
  size_t next = in.pos;
  for (size_t depth = 0; in.tokens.kind(next) != Tok::Eof && (depth > 0 || next == in.pos);
       ++next) {
    Tok kind = in.tokens.kind(next);
    depth += (kind == Tok::LBrace || kind == Tok::OpenAssertion || kind == Tok::LParen) -
             (kind == Tok::RBrace || kind == Tok::RParen);
  }
  return in.tokens.kind(next + (in.tokens.kind(next) == Tok::Semicolon)) == Tok::Eof;
}

/// Whether the group at the next token is the outermost block, whose declarations are top-level.
static bool wrapsProgram(ParseContext &in) {
  if (in.sawStatement || in.nesting != in.wrapperNesting)
    return false;
  if (!in.isExtended())
    return in.at(Tok::Begin);
  if (in.wrapperNesting > 0)
    return false;
  // A block after declarations and procedures may hide a variable from those procedures.
  bool isFirst = in.program.declarations.empty();
  return in.at(Tok::Begin) ? isFirst || in.program.procedures.empty()
                           : isFirst && holdsAllTheRest(in);
}

StmtId parseGroup(ParseContext &in) {
  Items block;
  return parseGroup(in, block);
}

// group ::= `(` items `)` | `{` items `}` | `begin` items `end`
StmtId parseGroup(ParseContext &in, Items &block) {
  bool isWrapper = wrapsProgram(in);
  Level level(in, in.nesting, in.pos == in.bodyStart ? 0 : 1);
  Level wrapper(in, in.wrapperNesting, isWrapper ? 1 : 0);
  Head open = in.here();
  Tok kind = in.take().kind;
  if (kind != Tok::Begin && open.token != in.bodyStart)
    in.groupStart = in.pos;
  if (kind == Tok::LBrace && refuseBraceComment(in))
    return addInvalidStatement(in, in.tokens[open.token].range.begin);
  parseItems(in, block);
  StmtId body = finish(in, block);
  if (kind == Tok::LParen)
    expectClosing(in, Tok::RParen, "')'", open);
  else if (kind == Tok::LBrace)
    expectClosing(in, Tok::RBrace, "'}'", open);
  else
    expectClosing(in, Tok::End, "'end'", open);
  if (in.program[body].as<Sequence>() || !block.names.empty() || !block.procedures.empty()) {
    SourceRange &range = in.program[body].range;
    range = in.from(std::min(range.begin, in.tokens[open.token].range.begin));
  }
  return body;
}

} // namespace imp::syntax
