// Lists of statements, and the statements that have no body.
#include "Grammar.h"

#include "imp/Support/Plural.h"

namespace imp::syntax {

// items ::= (item | `;`)*
void parseItems(ParseContext &in, Block &block) {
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

static StmtId addAssign(ParseContext &in, ArrayRef<Binding> bindings, uint32_t begin) {
  return in.program.add(Stmt{Assign{in.program.keep(bindings)}, in.from(begin)});
}

// declaration ::= (`int` | `var`) [declarator (`,` declarator)*]
// declarator ::= NAME [`:` `int`] [(`=` | `:=`) expr]
static void parseDeclaration(ParseContext &in, Block &block) {
  const Token &word = in.take();
  if (in.nesting > in.wrapperNesting)
    refuseLocal(in, word.range);
  if (in.at(Tok::Semicolon))
    return;
  Declaration &declaration = in.program.declarations.emplace_back(Declaration{word.range});
  do {
    if (!in.at(Tok::Name))
      return expected(in, "a variable to declare");
    if (in.peek(1).kind == Tok::LParen && refuseCall(in))
      return;
    SourceRange name = in.takeName();
    declaration.names.push_back({{}, name});
    if (in.accept(Tok::Colon)) {
      if (!in.at(Tok::Declare) && !in.tokens.spelling(in.peek()).equals_insensitive("integer"))
        return expected(in, "'int'", "every variable of IMP is an integer");
      in.take();
    }
    if (in.accept(Tok::Eq) || in.accept(Tok::Assign) || in.accept(Tok::Arrow)) {
      in.sawStatement = true;
      append(in, block, addAssign(in, Binding{{}, parseNumber(in), name}, name.begin));
    }
  } while (!in.lost && in.accept(Tok::Comma));
  if (in.tokens.spelling(in.peek()) == "in" && !in.startsAssignment(in.pos)) {
    refuseLocal(in, in.from(word.range.begin));
    in.take();
    in.unbalanced = in.lost = true;
  }
  declaration.range = in.from(word.range.begin);
}

static StmtId addInvalidStatement(ParseContext &in, uint32_t begin) {
  return in.program.add(Stmt{Invalid{}, in.from(begin)});
}

static void checkSign(ParseContext &in, const Token &sign, size_t targets) {
  if (isCompoundSign(sign.kind) && targets > 1)
    in.error("assignment-arity", sign.range, in.tokens.quoted(sign) + " takes one variable");
  if (sign.kind != Tok::Eq)
    return;
  std::string wanted =
      in.notation.assignmentSign ? in.tokens.quoted(*in.notation.assignmentSign) : "'='";
  if (in.at(Tok::Colon)) {
    in.fail("wrong-sign", {sign.range.begin, in.peek().range.end}, "expected ':='",
            "the colon comes first");
  } else if (in.notation.assignmentSign || in.tokens.spelling(sign) != "=") {
    in.error("wrong-sign", sign.range,
             in.tokens.quoted(sign) + " compares, and this file assigns with " + wanted,
             "write " + (wanted == "'='" || wanted == "':='" ? wanted : wanted + " or ':='") +
                 " to assign");
  }
}

static void reportValueCount(ParseContext &in, SourceRange range, size_t targets, size_t values) {
  in.error("assignment-arity", range,
           "this assignment has " + counted(targets, "variable") + " but " +
               counted(values, "value"),
           targets == 1 ? "a numeral is an integer, with no ',' in it" : "");
}

// assignment ::= NAME (`,` NAME)* `:=` expr (`,` expr)* | NAME (`+=` | `-=` | ...) expr
static StmtId parseAssignment(ParseContext &in) {
  SourceRange first = in.peek().range;
  llvm::SmallVector<Binding, 2> bindings;

  do {
    if (!in.at(Tok::Name)) {
      expected(in, "a variable");
      return addInvalidStatement(in, first.begin);
    }
    bindings.push_back({.nameRange = in.takeName()});
  } while (in.accept(Tok::Comma));

  const Token &sign = in.take();
  checkSign(in, sign, bindings.size());

  size_t count = 0;
  do {
    ExprId value = parseNumber(in);
    if (count < bindings.size())
      bindings[count].value = value;
    ++count;
  } while (!in.lost && in.at(Tok::Comma) && !in.startsAssignment(in.pos + 1) &&
           in.accept(Tok::Comma));
  for (size_t i = count; i < bindings.size(); ++i)
    bindings[i].value = in.addInvalid(in.from(in.previous().range.end));
  if (count != bindings.size() && !in.lost)
    reportValueCount(in, in.from(first.begin), bindings.size(), count);

  if (isCompoundSign(sign.kind)) {
    Link link{operatorOf(sign.kind), bindings.front().value, sign.range};
    ExprId old =
        in.program.add(Expr{.kind = ExprKind::Variable, .range = first, .nameRange = first});
    bindings.front().value = in.program.add(Expr{.kind = ExprKind::Arithmetic,
                                                 .range = in.from(first.begin),
                                                 .first = old,
                                                 .links = in.program.keep<Link>(link)});
  }
  return addAssign(in, bindings, first.begin);
}

// read ::= `read` NAME (`,` NAME)* | `read` `(` NAME (`,` NAME)* `)`
static StmtId parseReadStatement(ParseContext &in) {
  uint32_t begin = in.take().range.begin;
  size_t open = in.pos;
  bool bracketed = in.accept(Tok::LParen);
  Block reads;
  do {
    if (!in.at(Tok::Name)) {
      expected(in, "a variable");
      reads.items.push_back(addInvalidStatement(in, begin));
      break;
    }
    SourceRange name = in.takeName();
    ExprId value = in.program.add(Expr{.kind = ExprKind::Read, .range = in.from(begin)});
    reads.items.push_back(addAssign(in, Binding{{}, value, name}, begin));
    begin = in.peek(1).range.begin;
  } while (in.accept(Tok::Comma));
  if (bracketed && (in.lost || !in.accept(Tok::RParen)))
    expectBracket(in, open);
  return finish(in, reads);
}

/// Whether a `(` after `print` holds the items, rather than starting the first of them.
static bool bracketsItems(const Tokens &tokens, size_t open) {
  size_t depth = 0;
  for (size_t i = open;; ++i) {
    Tok kind = tokens.kind(i);
    depth += (kind == Tok::LParen) - (kind == Tok::RParen);
    if (depth == 0)
      return i > open && !isBinary(tokens.kind(i + 1)) && tokens.kind(i + 1) != Tok::Comma;
    if (kind == Tok::Semicolon || kind == Tok::Eof || isStatementWord(kind))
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
  uint32_t begin = in.take().range.begin;
  size_t open = in.pos;
  bool bracketed = bracketsItems(in.tokens, open) && in.accept(Tok::LParen);
  llvm::SmallVector<PrintItem, 2> items;
  if (bracketed && in.at(Tok::RParen)) {
    items.emplace_back();
  } else {
    do {
      if (in.at(Tok::String))
        items.push_back(
            {.text = in.program.keep(StringRef(in.tokens.stringValue(in.take(), in.diagnostics)))});
      else
        items.push_back({.value = parseNumber(in)});
    } while (!in.lost && in.accept(Tok::Comma));
  }
  checkPrintEnd(in);
  if (bracketed && (in.lost || !in.accept(Tok::RParen)))
    expectBracket(in, open);
  return in.program.add(Stmt{Print{in.program.keep<PrintItem>(items)}, in.from(begin)});
}

// statement ::= `skip` | `abort` | (`?` | `assume` | `assert`) expr | assignment | read | print
//             | group | if | while | repeat
static StmtId parseStatement(ParseContext &in) {
  if (opensGroup(in.peek().kind))
    return parseGroup(in);
  in.sawStatement = true;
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
    if (correctStatementWord(in))
      return parseStatement(in);
    break;
  case Tok::Read:
    return parseReadStatement(in);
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

// item ::= assertion+ | contract-clause | declaration | statement
void parseItem(ParseContext &in, Block &block) {
  if (in.at(Tok::OpenAssertion))
    return parseAssertions(in, block);
  if (in.at(Tok::Requires) || in.at(Tok::Ensures))
    return parseContractClause(in);
  if (in.at(Tok::Declare))
    parseDeclaration(in, block);
  else
    append(in, block, parseStatement(in));
  Tok next = in.peek().kind;
  bool isSeparated = next == Tok::Semicolon || endsList(next) || in.peek().startsLine ||
                     isCloser(in.previous().kind) || in.previous().kind == Tok::Semicolon ||
                     next == Tok::OpenAssertion ||
                     (next == Tok::Dot && in.peek(1).kind == Tok::Eof);
  if (!in.lost && (!isSeparated || (!in.peek().startsLine && isAssignmentSign(next))))
    expectedSeparator(in);
}

void append(ParseContext &in, Block &block, StmtId stmt) {
  if (!block.pending.empty()) {
    llvm::append_range(block.pending, in.program[stmt].before);
    in.program[stmt].before = in.program.keep<Clause>(block.pending);
    block.pending.clear();
  }
  block.items.push_back(stmt);
}

StmtId finish(ParseContext &in, Block &block) {
  if (block.items.empty())
    append(in, block, addSkip(in));
  if (!block.pending.empty()) {
    Stmt &last = in.program[block.items.back()];
    block.pending.insert(block.pending.begin(), last.after.begin(), last.after.end());
    last.after = in.program.keep<Clause>(block.pending);
  }
  if (block.items.size() == 1)
    return block.items.front();
  SourceRange range{in.program[block.items.front()].range.begin,
                    in.program[block.items.back()].range.end};
  return in.program.add(Stmt{Sequence{in.program.keep<StmtId>(block.items)}, range});
}

/// The skip that an empty block or a missing `else` stands for.
StmtId addSkip(ParseContext &in) {
  uint32_t end = in.pos ? in.previous().range.end : 0;
  return in.program.add(Stmt{Skip{}, {end, end}});
}

// group ::= `(` items `)` | `{` items `}` | `begin` items `end`
StmtId parseGroup(ParseContext &in) {
  bool isWrapper = in.at(Tok::Begin) && !in.sawStatement && in.nesting == in.wrapperNesting;
  Level level(in, in.nesting, in.pos == in.bodyStart ? 0 : 1);
  Level wrapper(in, in.wrapperNesting, isWrapper ? 1 : 0);
  Head open = in.here();
  Tok kind = in.take().kind;
  if (kind != Tok::Begin && open.token != in.bodyStart)
    in.groupStart = in.pos;
  if (kind == Tok::LBrace && refuseBraceComment(in))
    return addInvalidStatement(in, in.tokens[open.token].range.begin);
  Block block;
  parseItems(in, block);
  StmtId body = finish(in, block);
  if (kind == Tok::LParen)
    expectClosing(in, Tok::RParen, "')'", open);
  else if (kind == Tok::LBrace)
    expectClosing(in, Tok::RBrace, "'}'", open);
  else
    expectClosing(in, Tok::End, "'end'", open);
  if (in.program[body].as<Sequence>())
    in.program[body].range = in.from(in.tokens[open.token].range.begin);
  return body;
}

} // namespace imp::syntax
