// The parser's entry points, and the productions for a whole file.
#include "Grammar.h"

namespace imp::syntax {

Parser::Parser(Tokens &tokens, const Notation &notation, const ParseOptions &options,
               Diagnostics &diagnostics)
    : tokens(tokens), notation(notation), options(options), diagnostics(diagnostics),
      lineIndent(tokens[0].column), lineLeader(tokens.kind(0)),
      placeholder(program.add(Expr{.kind = ExprKind::True})) {
  for (const Diagnostic &problem : tokens.errors)
    diagnostics.add(problem);
  unbalanced = !tokens.errors.empty();
}

Parser::Level::Level(Parser &parser, unsigned &counter, unsigned step)
    : counter(counter), step(step) {
  counter += step;
  parser.deepest = std::max(parser.deepest, parser.nesting);
  if (counter > maxNesting)
    parser.refuseNesting(parser.peek().range);
}

const Token &Parser::take() {
  const Token &token = peek();
  if (token.kind != Tok::Eof && tokens.list[++pos].startsLine) {
    lineIndent = tokens.list[pos].column;
    lineLeader = tokens.list[pos].kind;
  }
  return token;
}

bool Parser::accept(Tok kind) {
  if (!at(kind))
    return false;
  take();
  return true;
}

void Parser::skipSemicolons() {
  while (at(Tok::Semicolon))
    take();
}

VarId Parser::mention(const Token &name) {
  VarId id = program.intern(tokens.spelling(name), inSpecification ? Role::Ghost : Role::Code);
  if (firstMentions.size() <= indexOf(id))
    firstMentions.resize(indexOf(id) + 1);
  if (!inSpecification && firstMentions[indexOf(id)].end == 0)
    firstMentions[indexOf(id)] = name.range;
  return id;
}

/// The next keyword that starts a statement, past any declarations and assignments.
Tok Parser::firstStatementWord() const {
  size_t next = pos;
  while (tokens.kind(next) != Tok::Eof &&
         (!isStatementWord(tokens.kind(next)) || tokens.kind(next) == Tok::Declare))
    ++next;
  return tokens.kind(next);
}

// header ::= `program` NAME [`(` parameters `)`] contract-clause* [`is`]
void Parser::parseHeader() {
  uint32_t begin = take().range.begin;
  if (!accept(Tok::Name))
    expected("the program's name");
  if (at(Tok::LParen)) {
    Head open = here();
    take();

    while (peek().isWord || at(Tok::Comma) || at(Tok::Colon) || at(Tok::Semicolon))
      parameters.insert(tokens.spelling(take()));
    expectClosing(Tok::RParen, "')'", open);
  }
  notes.title = from(begin);
  while (!lost && (at(Tok::Requires) || at(Tok::Ensures))) {
    parseContractClause();
    skipSemicolons();
  }
  if (notation.hasWrapper && !accept(Tok::Is)) {
    expected("'is' after the program's heading");
    while (!at(Tok::Eof) && take().kind != Tok::Is) {
    }
  } else if (!notation.hasWrapper) {
    // Only Pascal's form has no `is`. In any other, the last `end` would seem to close a loop.
    if (firstStatementWord() != Tok::Begin)
      expected("'is' after the program's heading");
  }
  unbalanced |= lost;
  lost = false;
}

// file ::= [header] list [`end`, after `is`] [`.`]
Program Parser::parseFile() {
  if (at(Tok::Program))
    parseHeader();
  bool isOneBlock = at(Tok::Begin) || (at(Tok::Declare) && firstStatementWord() == Tok::Begin);
  Block block;
  parseItems(block);
  // In `program p is begin ... end`, one `end` serves both.
  if (notation.hasWrapper && !(at(Tok::Eof) && isOneBlock))
    expectClosing(Tok::End, "'end'", {0, 0});
  parseItems(block);
  while (!at(Tok::Eof)) {
    reportStray();
    parseItems(block);
  }
  program.body = finish(block);
  program.keywords = notation.keywords;
  warnOfDivisionComments();
  if (!diagnostics.hasErrors())
    warnOfUndeclared();
  if (options.notes) {
    for (const Comment &comment : tokens.comments)
      notes.comments.push_back(comment.range);
    *options.notes = std::move(notes);
  }
  return std::move(program);
}

ParsedExpression Parser::parseLoneExpression() {
  ExprId root = parseExpr();
  if (!at(Tok::Eof))
    expected("an operator or the end of the expression",
             isAssignmentSign(peek().kind) ? "this is a statement, not an expression" : "");
  program.body = addSkip();
  program.keywords = notation.keywords;
  warnOfDivisionComments();
  return {std::move(program), root};
}

} // namespace imp::syntax

namespace imp {

std::optional<Program> parseProgram(const SourceFile &source, const ParseOptions &options,
                                    Diagnostics &diagnostics) {
  syntax::Tokens tokens = syntax::lexProgram(source.text());
  syntax::Notation notation = syntax::settleNotation(tokens, diagnostics);
  syntax::matchElses(tokens, notation, options.bodies, diagnostics);
  Program program = syntax::Parser(tokens, notation, options, diagnostics).parseFile();
  return diagnostics.hasErrors() ? std::nullopt : std::optional(std::move(program));
}

std::optional<ParsedExpression> parseExpression(const SourceFile &source,
                                                Diagnostics &diagnostics) {
  syntax::Tokens tokens(source.text(), {.isExpression = true});
  syntax::Notation notation = syntax::settleNotation(tokens, diagnostics);
  ParseOptions options;
  ParsedExpression parsed =
      syntax::Parser(tokens, notation, options, diagnostics).parseLoneExpression();
  return diagnostics.hasErrors() ? std::nullopt : std::optional(std::move(parsed));
}

} // namespace imp
