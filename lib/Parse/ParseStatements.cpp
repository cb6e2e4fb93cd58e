// Lists of statements, and the statements that have no body.
#include "Grammar.h"

#include "llvm/ADT/DenseSet.h"

namespace imp::syntax {

// list ::= (item | `;`)*
StmtId Parser::parseList() {
  Block block;
  parseItems(block);
  return finish(block);
}

void Parser::parseItems(Block &block) {
  for (skipSemicolons(); !endsList(peek().kind); skipSemicolons()) {
    if (at(Tok::Dot) && peek(1).kind == Tok::Eof) {
      take();
      continue;
    }
    size_t start = pos;
    parseItem(block);
    if (lost)
      recover(start);
  }
}

// item ::= assertion+ | contract-clause | declaration | statement
void Parser::parseItem(Block &block) {
  if (at(Tok::OpenAssertion))
    return parseAssertions(block);
  if (at(Tok::Requires) || at(Tok::Ensures))
    return parseContractClause();
  if (at(Tok::Declare))
    parseDeclaration(block);
  else
    append(block, parseStatement());
  Tok next = peek().kind;
  bool isSeparated = next == Tok::Semicolon || endsList(next) || peek().startsLine ||
                     isCloser(previous().kind) || previous().kind == Tok::Semicolon ||
                     next == Tok::OpenAssertion || (next == Tok::Dot && peek(1).kind == Tok::Eof);
  if (!lost && (!isSeparated || (!peek().startsLine && isAssignmentSign(next))))
    expectedSeparator();
}

void Parser::append(Block &block, StmtId stmt) {
  if (!block.pending.empty()) {
    llvm::append_range(block.pending, program[stmt].before);
    program[stmt].before = program.keep<Clause>(block.pending);
    block.pending.clear();
  }
  block.items.push_back(stmt);
}

StmtId Parser::finish(Block &block) {
  if (block.items.empty())
    append(block, addSkip());
  if (!block.pending.empty()) {
    Stmt &last = program[block.items.back()];
    block.pending.insert(block.pending.begin(), last.after.begin(), last.after.end());
    last.after = program.keep<Clause>(block.pending);
  }
  if (block.items.size() == 1)
    return block.items.front();
  SourceRange range{program[block.items.front()].range.begin,
                    program[block.items.back()].range.end};
  return program.add(Stmt{Sequence{program.keep<StmtId>(block.items)}, range});
}

/// The skip that an empty block or a missing `else` stands for.
StmtId Parser::addSkip() {
  uint32_t end = pos ? previous().range.end : 0;
  return program.add(Stmt{Skip{}, {end, end}});
}

// statement ::= `skip` | `abort` | (`?` | `assume` | `assert`) expr | assignment | read | print
//             | group | if | while | repeat
StmtId Parser::parseStatement() {
  if (opensGroup(peek().kind))
    return parseGroup();
  sawStatement = true;
  uint32_t begin = peek().range.begin;
  switch (peek().kind) {
  case Tok::Skip:
    return program.add(Stmt{Skip{}, take().range});
  case Tok::Abort:
    return program.add(Stmt{Abort{}, take().range});
  case Tok::Assume:
  case Tok::Assert: {
    Claim claim = take().kind == Tok::Assert ? Claim::Assert : Claim::Assume;
    ExprId condition = parseClaimed(claim);
    return program.add(Stmt{Test{claim, condition}, from(begin)});
  }
  case Tok::Name:
    if (startsAssignment(pos))
      return parseAssignment();
    if (mendStatementWord())
      return parseStatement();
    break;
  case Tok::Read:
    return parseReadStatement();
  case Tok::Print:
    return parsePrint();
  case Tok::If:
    return parseIf();
  case Tok::While:
    return parseWhile();
  case Tok::Repeat:
    return parseRepeat();
  default:
    break;
  }
  reportBadStart();
  return addSkip();
}

// group ::= `(` list `)` | `{` list `}` | `begin` list `end`
StmtId Parser::parseGroup() {
  bool isWrapper = at(Tok::Begin) && !sawStatement && nesting == wrapperNesting;
  Level level(*this, nesting, pos == bodyStart ? 0 : 1);
  Level wrapper(*this, wrapperNesting, isWrapper ? 1 : 0);
  Head open = here();
  Tok kind = take().kind;
  if (kind != Tok::Begin && open.token != bodyStart)
    groupStart = pos;
  if (kind == Tok::LBrace && refuseBraceComment())
    return addSkip();
  StmtId body = parseList();
  if (kind == Tok::LParen)
    expectClosing(Tok::RParen, "')'", open);
  else if (kind == Tok::LBrace)
    expectClosing(Tok::RBrace, "'}'", open);
  else
    expectClosing(Tok::End, "'end'", open);
  if (program[body].as<Sequence>())
    program[body].range = from(tokens[open.token].range.begin);
  return body;
}

bool Parser::startsAssignment(size_t index) const {
  if (tokens.kind(index) != Tok::Name)
    return false;
  if (index < wordList.first || index >= wordList.second)
    wordList = {index, tokens.skipWordList(index)};
  Tok sign = tokens.kind(wordList.second);
  return isAssignmentSign(sign) || sign == Tok::Eq;
}

std::optional<VarId> Parser::parseTarget() {
  if (!at(Tok::Name)) {
    expected("a variable");
    return std::nullopt;
  }
  VarId id = mention(take());
  program[id].assigned = true;
  return id;
}

StmtId Parser::addAssign(ArrayRef<Binding> bindings, uint32_t begin) {
  return program.add(Stmt{Assign{program.keep(bindings)}, from(begin)});
}

// assignment ::= NAME (`,` NAME)* `:=` expr (`,` expr)* | NAME (`+=` | `-=` | ...) expr
StmtId Parser::parseAssignment() {
  SourceRange first = peek().range;
  llvm::SmallVector<Binding, 2> bindings;
  llvm::SmallDenseSet<uint32_t, 4> seen;
  do {
    std::optional<VarId> target = parseTarget();
    if (!target)
      return addSkip();
    bindings.push_back({*target, placeholder});
    if ((bindings.size() > 1 || at(Tok::Comma)) && !seen.insert(indexOf(*target)).second)
      complain(previous().range, tokens.quoted(previous()) + " is assigned twice at once");
  } while (accept(Tok::Comma));

  const Token &sign = take();
  checkSign(sign, bindings.size());
  VarId target = bindings.front().variable;
  if (isCompoundSign(sign.kind) && !program[target].firstRead)
    program[target].firstRead = first;
  size_t count = 0;
  do {
    ExprId value = parseNumber();
    if (count < bindings.size())
      bindings[count].value = value;
    ++count;
  } while (!lost && at(Tok::Comma) && !startsAssignment(pos + 1) && accept(Tok::Comma));
  if (count != bindings.size() && !lost)
    reportValueCount(from(first.begin), bindings.size(), count);

  if (isCompoundSign(sign.kind)) {
    Link link{operatorOf(sign.kind), bindings.front().value, sign.range};
    ExprId old = program.add(Expr{.kind = ExprKind::Variable, .range = first, .variable = target});
    bindings.front().value = program.add(Expr{.kind = ExprKind::Arithmetic,
                                              .range = from(first.begin),
                                              .first = old,
                                              .links = program.keep<Link>(link)});
  }
  return addAssign(bindings, first.begin);
}

// read ::= `read` NAME (`,` NAME)* | `read` `(` NAME (`,` NAME)* `)`
StmtId Parser::parseReadStatement() {
  uint32_t begin = take().range.begin;
  size_t open = pos;
  bool bracketed = accept(Tok::LParen);
  Block reads;
  do {
    std::optional<VarId> target = parseTarget();
    if (!target)
      break;
    ExprId value = program.add(Expr{.kind = ExprKind::Read, .range = from(begin)});
    reads.items.push_back(addAssign(Binding{*target, value}, begin));
    begin = peek(1).range.begin;
  } while (accept(Tok::Comma));
  if (bracketed && (lost || !accept(Tok::RParen)))
    expectBracket(open);
  return finish(reads);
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

// print ::= `print` items | `print` `(` [items] `)`
// items ::= (STRING | expr) (`,` (STRING | expr))*
StmtId Parser::parsePrint() {
  uint32_t begin = take().range.begin;
  size_t open = pos;
  bool bracketed = bracketsItems(tokens, open) && accept(Tok::LParen);
  llvm::SmallVector<PrintItem, 2> items;
  if (bracketed && at(Tok::RParen)) {
    items.emplace_back();
  } else {
    do {
      if (at(Tok::String))
        items.push_back({.text = program.keep(StringRef(tokens.stringValue(take(), diagnostics)))});
      else
        items.push_back({.value = parseNumber()});
    } while (!lost && accept(Tok::Comma));
  }
  checkPrintEnd();
  if (bracketed && (lost || !accept(Tok::RParen)))
    expectBracket(open);
  return program.add(Stmt{Print{program.keep<PrintItem>(items)}, from(begin)});
}

// declaration ::= (`int` | `var`) [declarator (`,` declarator)*]
// declarator ::= NAME [`:` `int`] [(`=` | `:=`) expr]
void Parser::parseDeclaration(Block &block) {
  const Token &word = take();
  if (nesting > wrapperNesting)
    refuseLocal(word.range);
  if (at(Tok::Semicolon))
    return;
  SourceNotes::Declaration declaration;
  do {
    if (!at(Tok::Name))
      return expected("a variable to declare");
    if (peek(1).kind == Tok::LParen && refuseCall())
      return;
    const Token &name = take();
    VarId id = mention(name);
    program[id].declared = true;
    declaration.variables.push_back(id);
    if (accept(Tok::Colon)) {
      if (!at(Tok::Declare) && !tokens.spelling(peek()).equals_insensitive("integer"))
        return expected("'int'", "every variable of IMP is an integer");
      take();
    }
    if (accept(Tok::Eq) || accept(Tok::Assign) || accept(Tok::Arrow)) {
      program[id].assigned = sawStatement = true;
      append(block, addAssign(Binding{id, parseNumber()}, name.range.begin));
    }
  } while (!lost && accept(Tok::Comma));
  if (tokens.spelling(peek()) == "in" && !startsAssignment(pos)) {
    refuseLocal(from(word.range.begin));
    take();
    unbalanced = lost = true;
  }
  declaration.range = from(word.range.begin);
  notes.declarations.push_back(std::move(declaration));
}

} // namespace imp::syntax
