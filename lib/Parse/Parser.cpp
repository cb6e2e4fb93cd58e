// The parser's entry points, and the productions for a whole file.
#include "Grammar.h"

#include "imp/Lex/Spellings.h"
#include "imp/Source/Characters.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::syntax {

/// `x := x // 2`, from the habit of Python.
static void warnOfDivisionComments(ParseContext &in) {
  for (const Comment &comment : in.tokens.comments) {
    if (!comment.followsOperand)
      continue;
    std::string plain = plainText(in.tokens.text.slice(comment.range.begin, comment.range.end));
    StringRef rest = plain;
    if (!rest.consume_front("//"))
      continue;
    rest = rest.ltrim();
    size_t size = rest.starts_with("-");
    for (Character next; continuesName((next = firstCharacter(rest.substr(size))).code);)
      size += next.size;
    StringRef word = rest.take_front(size);
    word.consume_front("-");
    rest = rest.drop_front(size).trim();
    bool goesOnAsCode = rest.empty() || StringRef(";)}+*#").contains(rest.front()) ||
                        endsList(keywordKind(rest.take_while(llvm::isAlpha)));
    if (word.empty() || !goesOnAsCode)
      continue;
    // A longer word that names no variable is a remark, as in `n := 0 // counter`.
    if (llvm::all_of(word, llvm::isDigit) || in.seenNames.contains(word) || word.size() == 1 ||
        rest == ";")
      in.diagnostics.warning("comment-not-division", comment.range,
                             "'//' starts a comment, and is not division",
                             "write '/' to divide; --div=floor makes it round down");
  }
}

/// The next keyword that starts a statement, past any declarations and assignments.
static Tok firstStatementWord(ParseContext &in) {
  size_t next = in.pos;
  while (in.tokens.kind(next) != Tok::Eof &&
         (!isStatementWord(in.tokens.kind(next)) || in.tokens.kind(next) == Tok::Declare))
    ++next;
  return in.tokens.kind(next);
}

// heading ::= `program` NAME [`(` parameters `)`] contract-clause* [`is`]
static void parseHeading(ParseContext &in) {
  uint32_t begin = in.take().range.begin;
  if (!in.accept(Tok::Name))
    expected(in, "the program's name");
  Heading &heading = in.program.heading.emplace();
  if (in.at(Tok::LParen)) {
    Head open = in.here();
    in.take();
    while (in.peek().isWord || in.at(Tok::Comma) || in.at(Tok::Colon) || in.at(Tok::Semicolon))
      heading.parameters.push_back(in.take().range);
    expectClosing(in, Tok::RParen, "')'", open);
  }
  heading.range = in.from(begin);
  while (!in.lost && (in.at(Tok::Requires) || in.at(Tok::Ensures))) {
    parseContractClause(in);
    in.skipSemicolons();
  }
  if (in.notation.hasWrapper && !in.accept(Tok::Is)) {
    expected(in, "'is' after the program's heading");
    while (!in.at(Tok::Eof) && in.take().kind != Tok::Is) {
    }
  } else if (!in.notation.hasWrapper && firstStatementWord(in) != Tok::Begin) {
    // Only Pascal's form has no `is`. In any other, the last `end` would seem to close a loop.
    expected(in, "'is' after the program's heading");
  }
  in.unbalanced |= in.lost;
  in.lost = false;
}

// file ::= [heading] items [`end`, after `is`] [`.`]
static void parseWholeFile(ParseContext &in) {
  if (in.at(Tok::Program))
    parseHeading(in);
  bool isOneBlock =
      in.at(Tok::Begin) || (in.at(Tok::Declare) && firstStatementWord(in) == Tok::Begin);
  Block block;
  parseItems(in, block);
  // In `program p is begin ... end`, one `end` serves both.
  if (in.notation.hasWrapper && !(in.at(Tok::Eof) && isOneBlock))
    expectClosing(in, Tok::End, "'end'", {0, 0});
  parseItems(in, block);
  while (!in.at(Tok::Eof)) {
    reportStray(in);
    parseItems(in, block);
  }
  in.program.body = finish(in, block);
}

/// Adds what is known of the whole text, and gives the tree away.
static Program finishProgram(ParseContext &in) {
  warnOfDivisionComments(in);
  in.program.keywords = in.notation.keywords;
  for (const Comment &comment : in.tokens.comments)
    in.program.trivia.comments.push_back(comment.range);
  return std::move(in.program);
}

} // namespace imp::syntax

namespace imp {

Program parseFile(const SourceFile &source, const ParseOptions &options, Diagnostics &diagnostics) {
  syntax::Tokens tokens = syntax::lexProgram(source.text());
  syntax::Notation notation = syntax::detectNotation(tokens, diagnostics);
  syntax::matchElses(tokens, notation, options.bodies, diagnostics);
  syntax::ParseContext in(tokens, notation, options.bodies, diagnostics);
  syntax::parseWholeFile(in);
  return syntax::finishProgram(in);
}

ParsedExpression parseLoneExpression(const SourceFile &source, Diagnostics &diagnostics) {
  using syntax::Tok;
  syntax::Tokens tokens(source.text(), {.isExpression = true});
  syntax::Notation notation = syntax::detectNotation(tokens, diagnostics);
  syntax::ParseContext in(tokens, notation, Bodies::Checked, diagnostics);
  ExprId root = parseExpr(in);
  if (!in.at(Tok::Eof))
    expected(in, "an operator or the end of the expression",
             isAssignmentSign(in.peek().kind) ? "this is a statement, not an expression" : "");
  in.program.body = addSkip(in);
  return {syntax::finishProgram(in), root};
}

} // namespace imp
