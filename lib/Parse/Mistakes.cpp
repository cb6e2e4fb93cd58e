// Saying what is wrong with a statement or an expression, and finding where to go on.
#include "Grammar.h"
#include "imp/Lex/Spellings.h"
#include "imp/Support/Typos.h"

#include "imp/Support/Plural.h"

namespace imp::syntax {
namespace {

/// A little more than the report shows.
constexpr unsigned maxErrors = 25;

} // namespace

/// An error that leaves the parser sure of its place. False if it was an echo, and not reported.
bool Parser::complain(SourceRange range, const Twine &message, const Twine &hint) {
  if (lost || gaveUp || range.begin == lastError)
    return false;
  lastError = range.begin;
  diagnostics.error(range, message, hint);
  if (++errorCount == maxErrors)
    giveUp();
  return true;
}

/// An error after which the parser is lost.
bool Parser::error(SourceRange range, const Twine &message, const Twine &hint) {
  bool reported = complain(range, message, hint);
  lost = true;
  return reported;
}

void Parser::giveUp() {
  gaveUp = lost = true;
  pos = tokens.list.size() - 1;
}

void Parser::refuseNesting(SourceRange range) {
  if (!gaveUp)
    diagnostics.error(range, "nesting is deeper than the limit of " + Twine(maxNesting) + " levels",
                      "split it up, with variables for the inner parts");
  giveUp();
}

void Parser::expected(const Twine &what, const Twine &hint) {
  if (lost || refuseToken())
    return;
  if (at(Tok::Eof))
    error(peek().range, "expected " + what + ", found the end of the text", hint);
  else if (peek().isMissing())
    error(peek().range, "expected " + what, hint);
  else
    error(peek().range, "expected " + what + ", found " + tokens.quoted(peek()), hint);
}

void Parser::expectedOperand() {
  const Token &before = previous();
  std::string what = "an expression";
  if (before.kind == Tok::If || before.kind == Tok::While || before.kind == Tok::Until ||
      before.kind == Tok::Elif || before.kind == Tok::Not || isConnective(before.kind))
    what = "a condition";
  if (pos > 0)
    what += " after " + tokens.quoted(before);
  if (lost || refuseOperand())
    return;
  bool isKeyword = peek().isWord && !at(Tok::Name) && !peek().isReserved;
  if (pos > 0 && peek().startsLine && !at(Tok::Broken) && !at(Tok::Foreign)) {
    error({before.range.end, before.range.end}, "expected " + what);
  } else if (isKeyword) {
    expected(what, tokens.quoted(peek()) + " is a keyword, unless the program assigns to it");
    unbalanced = true;
    if (isBinary(peek(1).kind) || peek(1).kind == Tok::Do || peek(1).kind == Tok::Then)
      take();
  } else if (at(Tok::Eq) &&
             (before.kind == Tok::Less || before.kind == Tok::Greater || before.kind == Tok::Eq)) {
    expected(what, "write '" + tokens.spelling(before) + "=' with no space");
  } else if (at(Tok::Greater) && before.kind == Tok::Eq) {
    expected(what, "write '>='");
  } else {
    expected(what);
  }
}

void Parser::expectedSeparator() {
  if (refuseToken() || refuseSequel() ||
      (isForeignWord() && !startsAssignment(pos) && refuseWord()) ||
      mendKeyword({Tok::Else, Tok::EndLoop, Tok::EndIf}))
    return;
  uint32_t end = previous().range.end;
  if (startsAssignment(pos) || (isStatementWord(peek().kind) && !at(Tok::LBrace)) || at(Tok::Read))
    complain({end, end}, "expected ';' between these statements");
  else if (at(Tok::Comma))
    expected("';'", "';' separates statements");
  else if (isAssignmentSign(peek().kind))
    expected("';'", "an assignment is a statement, and has no value");
  else if (at(Tok::Name) || at(Tok::Numeral) || at(Tok::LParen))
    expected("an operator or ';'",
             previous().kind == Tok::Numeral && !at(Tok::Numeral) ? "write '*' to multiply" : "");
  else
    expected("';'");
}

/// Reports a token that cannot start a statement.
void Parser::reportBadStart() {
  const Token &token = peek();
  const Token &next = peek(1);

  if (refuseToken() || refuseWord())
    return;
  if (at(Tok::Invariant) || at(Tok::Decreases)) {
    error(token.range, tokens.quoted(token) + " belongs in the head of a loop",
          "write it between the loop's condition and 'do'");
  } else if (at(Tok::Then) || at(Tok::Do)) {
    if (!unbalanced)
      error(token.range,
            "this " + tokens.quoted(token) + " has no " + (at(Tok::Do) ? "'while'" : "'if'"));
    unbalanced = lost = true;
  } else if (!at(Tok::Name)) {
    bool isNumbered = at(Tok::Numeral) && token.startsLine && !isBinary(next.kind) &&
                      !isAssignmentSign(next.kind) && !next.startsLine;
    expected("a statement", isAssignmentSign(next.kind) ? "only a variable can be assigned"
                            : isNumbered                ? "remove the line numbers"
                                                        : "");
  } else if (next.kind == Tok::Colon && peek(2).kind == Tok::Eq) {
    error({next.range.begin, peek(2).range.end}, "expected ':='", "write it with no space");
  } else if (next.kind == Tok::Semicolon && peek(2).kind == Tok::Eq) {
    error({next.range.begin, peek(2).range.end}, "expected ':='", "write ':' in place of ';'");
    take();
    take();
  } else if (next.kind == Tok::LParen && refuseCall()) {
    return;
  } else if (previous().kind == Tok::LBrace && next.kind == Tok::RBrace) {
    error(token.range, tokens.quoted(token) + " is neither a statement nor a formula",
          "write the assertion out, as in '{ x > 0 }'");
    giveUp();
  } else if (next.startsLine || next.kind == Tok::Semicolon || endsList(next.kind)) {
    error(token.range, tokens.quoted(token) + " is not a statement",
          keywordKind(tokens.spelling(token)) != Tok::Name && program.find(tokens.spelling(token))
              ? "this file uses it as a variable, so it is no keyword here; rename the variable"
              : "assign to it with ':=', or show it with 'print'");
  } else if (isComparison(next.kind) && pos > 1 &&
             tokens.kind(pos - 1 - (previous().kind == Tok::LParen)) == Tok::Else) {
    error(token.range, "'else' takes no condition", "write 'else if' to test another");
  } else if (previous().kind == Tok::LParen && next.kind == Tok::Comma) {
    error(previous().range, "tuples are not part of IMP", "write 'x, y := a, b' with no brackets");
    giveUp();
  } else {
    take();
    if (!refuseSequel())
      expected("':=' after " + tokens.quoted(token));
  }
}

/// If the next word is a slip for a keyword of a wanted kind, reports it and reads it as that.
bool Parser::mendKeyword(ArrayRef<Tok> wanted) {
  if (lost || !at(Tok::Name) || startsAssignment(pos) || peek(1).kind == Tok::Foreign ||
      isBinary(peek(1).kind))
    return false;
  StringRef word = tokens.spelling(peek());
  if (program.find(word))
    return false;
  for (const Spelling &keyword : keywords()) {
    if (!llvm::is_contained(wanted, keyword.kind) || !isSlipFor(word.lower(), keyword.text))
      continue;
    tokens.list[pos].kind = keyword.kind;
    // The file's closers were counted, and its elses matched, without this word.
    unbalanced = true;
    complain(peek().range, "unknown word " + tokens.quoted(peek()),
             "did you mean '" + keyword.text + "'?");
    return true;
  }
  return false;
}

/// True if the word now starts a statement.
bool Parser::mendStatementWord() {
  if (isForeignWord())
    return false;
  if (mendKeyword({Tok::While, Tok::If, Tok::Skip, Tok::Abort, Tok::Print, Tok::Read, Tok::Repeat,
                   Tok::Assert, Tok::Assume, Tok::Begin}))
    return true;
  if (mendKeyword({Tok::Else, Tok::Elif, Tok::EndLoop, Tok::EndIf, Tok::End, Tok::Until,
                   Tok::Requires, Tok::Ensures, Tok::Declare}))
    lost = true;
  return false;
}

void Parser::checkSign(const Token &sign, size_t targets) {
  if (isCompoundSign(sign.kind) && targets > 1)
    complain(sign.range, tokens.quoted(sign) + " takes one variable");
  if (sign.kind != Tok::Eq)
    return;
  std::string wanted = notation.assignmentSign ? tokens.quoted(*notation.assignmentSign) : "'='";
  if (at(Tok::Colon)) {
    error({sign.range.begin, peek().range.end}, "expected ':='", "the colon comes first");
  } else if (notation.assignmentSign || tokens.spelling(sign) != "=") {
    complain(sign.range, tokens.quoted(sign) + " compares, and this file assigns with " + wanted,
             "write " + (wanted == "'='" || wanted == "':='" ? wanted : wanted + " or ':='") +
                 " to assign");
  }
}

void Parser::reportValueCount(SourceRange range, size_t targets, size_t values) {
  complain(range,
           "this assignment has " + counted(targets, "variable") + " but " +
               counted(values, "value"),
           targets == 1 ? "a numeral is an integer, with no ',' in it" : "");
}

void Parser::checkPrintEnd() {
  bool joins = previous().kind == Tok::String ? startsExpression(peek().kind) || at(Tok::Plus)
                                              : at(Tok::String);
  if (joins && !peek().startsLine && !startsAssignment(pos))
    expected("',' between the things to print", "write it as in 'print \"x = \", x'");
}

/// Skips the rest of a statement that began at token `start`.
void Parser::recover(size_t start) {
  if (pos == start && !endsList(peek().kind))
    take();
  for (size_t brackets = 0; !at(Tok::Eof); take()) {
    Tok kind = peek().kind;
    if (kind == Tok::RParen && brackets > 0) {
      --brackets;
      continue;
    }
    if (kind == Tok::Semicolon || endsList(kind) || kind == Tok::OpenAssertion ||
        (peek().startsLine && (isStatementWord(kind) || startsAssignment(pos))))
      break;
    // A body that is skipped into is read as plain statements, so its closer will be stray.
    if (kind == Tok::LBrace || kind == Tok::Begin)
      break;
    unbalanced |= kind == Tok::If || kind == Tok::While || kind == Tok::Repeat || kind == Tok::Do;
    brackets += kind == Tok::LParen;
    unbalanced |= kind == Tok::LParen;
  }
  lost = gaveUp;
}

/// Reports a `:=` in a condition.
bool Parser::refuseAssignmentSign() {
  if (!at(Tok::Assign) || peek().startsLine)
    return false;
  error(peek().range, tokens.quoted(peek()) + " assigns, but a condition must compare",
        "write '=' to compare");
  return true;
}

ExprId Parser::requireNumber(ExprId expr) {
  if (expr == placeholder || !program[expr].isFormula())
    return expr;
  complain(program[expr].range, "expected a number, found a condition",
           isComparison(peek().kind) || isComparison(previous().kind)
               ? "'<->' says that two conditions agree"
               : "variables and operands are integers; choose 1 or 0 with an 'if'");
  return placeholder;
}

ExprId Parser::requireFormula(ExprId expr) {
  if (expr == placeholder || program[expr].isFormula())
    return expr;
  if (refuseAssignmentSign())
    return placeholder;
  SourceRange range = program[expr].range;
  StringRef text = tokens.text.slice(range.begin, range.end);
  bool isShort = text.size() <= 30 && !text.contains('\n');
  std::string hint = ("compare it, as in '" + (isShort ? text : "x") + " != 0'").str();
  if (tokens.spelling(peek()) == "=>")
    hint = "'=>' is implication; write '>=' to compare";
  else if (program[expr].kind == ExprKind::Numeral && pos > 1 && isConnective(tokens.kind(pos - 2)))
    hint = "each side needs its own comparison, as in 'x = 1 or x = 2'";
  else if (text == "tt" || text == "ff")
    hint = "the truth values are 'true' and 'false'";
  complain(range, "expected a condition, found an integer", hint);
  return placeholder;
}

} // namespace imp::syntax
