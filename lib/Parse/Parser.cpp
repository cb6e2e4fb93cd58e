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
    if (in.notation.hasIndentedBodies) {
      in.diagnostics.error(
          "ambiguous-operator", comment.range,
          "this '//' reads two ways: as a comment, or as Python's division",
          "write '#' for a comment, or '/' to divide; --div=floor makes it round down");
      continue;
    }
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
    while (in.peek().isWord || in.at(Tok::Comma) || in.at(Tok::Colon) || in.at(Tok::Semicolon) ||
           (in.peek().isInner && !in.at(Tok::RParen)))
      heading.parameters.push_back(in.take().range);
    expectClosing(in, Tok::RParen, "')'", open);
  }
  heading.range = in.from(begin);
  while (!in.lost && (in.at(Tok::Requires) || in.at(Tok::Ensures))) {
    parseContractClause(in);
    in.skipSemicolons();
  }
  bool isEnded = in.at(Tok::Semicolon) || in.peek().startsLine || in.at(Tok::LBrace) ||
                 !in.program.contract.empty();
  if (in.isExtended() && isEnded &&
      llvm::none_of(in.tokens.list, [](const Token &token) { return token.kind == Tok::Is; })) {
    in.skipSemicolons();
  } else if (in.notation.hasWrapper && !in.accept(Tok::Is)) {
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
  Items block;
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
  settleDividers(in);
  makeMainTheProgram(in);
}

/// Adds what is known of the whole text, and gives the tree away.
static Program finishProgram(ParseContext &in) {
  warnOfDivisionComments(in);
  in.program.keywords = in.notation.keywords;
  for (const Comment &comment : in.tokens.comments)
    in.program.trivia.comments.push_back(comment.range);
  return std::move(in.program);
}

static Program readFile(const SourceFile &source, const ParseOptions &options,
                        const LexOptions &lexing, Diagnostics &diagnostics) {
  Tokens tokens = lexProgram(source.text(), lexing);
  Notation notation = detectNotation(tokens, diagnostics);
  matchElses(tokens, notation, options.bodies, diagnostics);
  ParseContext in(tokens, notation, options, diagnostics);
  parseWholeFile(in);
  in.program.isCore = !lexing.isExtended;
  return finishProgram(in);
}

/// `[P] S [Q]` is read only in a text that is no program otherwise, since brackets are also those
/// of labels, lists and indices.
static Program readExtendedFile(const SourceFile &source, const ParseOptions &options,
                                Diagnostics &diagnostics) {
  Diagnostics found;
  Program program = readFile(source, options, {.isExtended = true}, found);
  if (found.hasErrors() && source.text().contains('[')) {
    LexOptions lexing{.isExtended = true, .bracketsAssert = true};
    Tokens tokens(source.text(), lexing);
    if (llvm::any_of(tokens.list, [&](const Token &token) {
          return token.kind == Tok::LBrace && tokens.spelling(token) == "[";
        }))
      return readFile(source, options, lexing, diagnostics);
  }
  for (const Diagnostic &diagnostic : found.all())
    diagnostics.add(diagnostic);
  return program;
}

static ParsedExpression readExpression(const SourceFile &source, bool isExtended,
                                       Diagnostics &diagnostics) {
  Tokens tokens(source.text(), {.isExpression = true, .isExtended = isExtended});
  Notation notation = detectNotation(tokens, diagnostics);
  ParseContext in(tokens, notation, {}, diagnostics);
  ExprId root = parseExpr(in);
  if (!in.at(Tok::Eof))
    expected(in, "an operator or the end of the expression",
             isAssignmentSign(in.peek().kind) ? "this is a statement, not an expression" : "");
  in.program.body = addSkip(in);
  return {finishProgram(in), root};
}

/// Gives what `read` makes of the text as the core, or else with the extensions.
template <class Read>
static auto readEitherWay(Read read, bool coreOnly, Diagnostics &diagnostics) {
  Diagnostics ofCore;
  std::optional result = read(false, ofCore);
  if (ofCore.hasErrors() && !coreOnly) {
    result.reset();
    return read(true, diagnostics);
  }
  Diagnostics ofExtended;
  if (ofCore.hasErrors())
    read(true, ofExtended);
  llvm::DenseSet<uint32_t> faults;
  for (const Diagnostic &problem : ofExtended.all())
    if (problem.severity == Severity::Error)
      faults.insert(problem.range.begin);
  for (Diagnostic problem : ofCore.all()) {
    if (problem.severity == Severity::Error && !faults.contains(problem.range.begin))
      problem.hint += problem.hint.empty() ? "leave out --core" : "; or leave out --core";
    diagnostics.add(std::move(problem));
  }
  return std::move(*result);
}

} // namespace imp::syntax

namespace imp {

std::vector<std::string> notationFlags(const ParseOptions &options) {
  std::vector<std::string> flags;
  if (options.bodies != Bodies::Checked)
    flags.emplace_back(options.bodies == Bodies::Tight    ? "--bodies=tight"
                       : options.bodies == Bodies::Indent ? "--bodies=indent"
                                                          : "--bodies=greedy");
  if (options.forBound != ForBound::Unsaid)
    flags.emplace_back(options.forBound == ForBound::Inclusive ? "--for=inclusive"
                                                               : "--for=exclusive");
  if (options.coreOnly)
    flags.emplace_back("--core");
  return flags;
}

Program parseFile(const SourceFile &source, const ParseOptions &options, Diagnostics &diagnostics) {
  auto read = [&](bool isExtended, Diagnostics &found) {
    return isExtended ? syntax::readExtendedFile(source, options, found)
                      : syntax::readFile(source, options, {}, found);
  };
  return syntax::readEitherWay(read, options.coreOnly, diagnostics);
}

std::vector<SourceRange> leadingComments(const SourceFile &source) {
  syntax::Tokens tokens(source.text(), {.isExtended = true, .stopsAtFirstToken = true});
  std::vector<SourceRange> ranges;
  ranges.reserve(tokens.comments.size());
  for (const syntax::Comment &comment : tokens.comments)
    ranges.push_back(comment.range);
  return ranges;
}

ParsedExpression parseLoneExpression(const SourceFile &source, Diagnostics &diagnostics) {
  auto read = [&](bool isExtended, Diagnostics &found) {
    return syntax::readExpression(source, isExtended, found);
  };
  return syntax::readEitherWay(read, false, diagnostics);
}

} // namespace imp
