// Diagnosing a statement or an expression that the grammar does not match, and finding the place
// to resume.
#include "Grammar.h"

#include "imp/Lex/Spellings.h"
#include "imp/Support/Typos.h"

namespace imp::syntax {

void expected(ParseContext &in, const Twine &what, const Twine &hint, DiagnosticName name) {
  if (in.lost || refuseToken(in))
    return;
  std::string found = in.at(Tok::Eof) ? "the end of the text" : in.tokens.quoted(in.peek());
  in.fail(name, in.peek().range,
          "expected " + what + (in.peek().isMissing() ? "" : ", found " + found), hint);
}

/// Gives the node that stands for the missing operand.
ExprId expectedOperand(ParseContext &in) {
  ExprId missing = in.addInvalid({in.previous().range.end, in.previous().range.end});
  const Token &before = in.previous();
  std::string what = "an expression";
  if (before.kind == Tok::If || before.kind == Tok::While || before.kind == Tok::Until ||
      before.kind == Tok::Elif || before.kind == Tok::Not || isConnective(before.kind))
    what = "a condition";
  if (in.pos > 0)
    what += " after " + in.tokens.quoted(before);
  if (in.lost || refuseOperand(in))
    return missing;
  bool isKeyword = in.peek().isWord && !in.at(Tok::Name) && !in.peek().isReserved;
  if (in.pos > 0 && in.peek().startsLine && !in.at(Tok::Broken) && !in.at(Tok::Foreign)) {
    in.fail("expected-expression", {before.range.end, before.range.end}, "expected " + what);
  } else if (isKeyword) {
    expected(in, what,
             in.tokens.quoted(in.peek()) + " is a keyword, unless the program assigns to it",
             "expected-expression");
    in.unbalanced = true;
    if (isBinary(in.peek(1).kind) || in.peek(1).kind == Tok::Do || in.peek(1).kind == Tok::Then)
      in.take();
  } else if (in.at(Tok::Eq) &&
             (before.kind == Tok::Less || before.kind == Tok::Greater || before.kind == Tok::Eq)) {
    expected(in, what, "write '" + in.tokens.spelling(before) + "=' with no space",
             "expected-expression");
  } else if (in.at(Tok::Greater) && before.kind == Tok::Eq) {
    expected(in, what, "write '>='", "expected-expression");
  } else {
    expected(in, what, "", "expected-expression");
  }
  return missing;
}

void expectedSeparator(ParseContext &in) {
  if (refuseToken(in) || refuseAfterOperand(in) ||
      (isForeignWord(in) && !in.startsAssignment(in.pos) && refuseWord(in)) ||
      correctKeyword(in, {Tok::Else, Tok::EndLoop, Tok::EndIf}))
    return;
  uint32_t end = in.previous().range.end;
  if (in.startsNamedStatement() || (isStatementWord(in.peek().kind) && !in.at(Tok::LBrace)) ||
      in.at(Tok::Read))
    in.error("expected-separator", {end, end}, "expected ';' between these statements");
  else if (in.at(Tok::Comma))
    expected(in, "';'", "';' separates statements", "expected-separator");
  else if (isAssignmentSign(in.peek().kind))
    expected(in, "';'", "an assignment is a statement, and has no value", "expected-separator");
  else if (in.at(Tok::Name) || in.at(Tok::Numeral) || in.at(Tok::LParen))
    expected(in, "an operator or ';'",
             in.previous().kind == Tok::Numeral && !in.at(Tok::Numeral) ? "write '*' to multiply"
                                                                        : "",
             "expected-separator");
  else
    expected(in, "';'", "", "expected-separator");
}

/// Reports a token that cannot start a statement.
void reportBadStart(ParseContext &in) {
  const Token &token = in.peek();
  const Token &next = in.peek(1);

  if (refuseToken(in) || refusePointer(in) || refuseWord(in))
    return;
  if (in.at(Tok::Invariant) || in.at(Tok::Decreases)) {
    in.fail("misplaced-clause", token.range,
            in.tokens.quoted(token) + " belongs in the head of a loop",
            "write it between the loop's condition and 'do'");
  } else if (in.at(Tok::Then) || in.at(Tok::Do)) {
    if (!in.unbalanced)
      in.fail("unmatched-token", token.range,
              "this " + in.tokens.quoted(token) + " has no " +
                  (in.at(Tok::Do) ? "'while'" : "'if'"));
    in.unbalanced = in.lost = true;
  } else if (!in.at(Tok::Name)) {
    bool isNumbered = in.at(Tok::Numeral) && token.startsLine && !isBinary(next.kind) &&
                      !isAssignmentSign(next.kind) && !next.startsLine;
    expected(in, "a statement",
             isAssignmentSign(next.kind) ? "only a variable can be assigned"
             : isNumbered                ? "remove the line numbers"
                                         : "",
             "expected-statement");
  } else if (next.kind == Tok::Colon && in.peek(2).kind == Tok::Eq) {
    in.fail("wrong-sign", {next.range.begin, in.peek(2).range.end}, "expected ':='",
            "write it with no space");
  } else if (next.kind == Tok::Semicolon && in.peek(2).kind == Tok::Eq) {
    in.fail("wrong-sign", {next.range.begin, in.peek(2).range.end}, "expected ':='",
            "write ':' in place of ';'");
    in.take();
    in.take();
  } else if (next.kind == Tok::LParen && refuseCall(in)) {
    return;
  } else if (in.previous().kind == Tok::LBrace && next.kind == Tok::RBrace) {
    in.fail("expected-statement", token.range,
            in.tokens.quoted(token) + " is neither a statement nor a formula",
            "write the assertion out, as in '{ x > 0 }'");
    in.giveUp();
  } else if (next.startsLine || next.kind == Tok::Semicolon || endsList(next.kind)) {
    in.fail("expected-statement", token.range, in.tokens.quoted(token) + " is not a statement",
            keywordKind(in.tokens.spelling(token)) != Tok::Name &&
                    in.seenNames.contains(in.tokens.spelling(token))
                ? "this file uses it as a variable, so it is no keyword here; rename the variable"
                : "assign to it with ':=', or show it with 'print'");
  } else if (isComparison(next.kind) && in.pos > 1 &&
             in.tokens.kind(in.pos - 1 - (in.previous().kind == Tok::LParen)) == Tok::Else) {
    in.fail("else-condition", token.range, "'else' takes no condition",
            "write 'else if' to test another");
  } else if (in.previous().kind == Tok::LParen && next.kind == Tok::Comma) {
    in.fail("unsupported-notation", in.previous().range, "tuples are not part of IMP",
            "write 'x, y := a, b' with no brackets");
    in.giveUp();
  } else {
    in.take();
    if (!refuseAfterOperand(in))
      expected(in, "':=' after " + in.tokens.quoted(token));
  }
}

/// If the next word is a typo of a keyword of a wanted kind, reports it and reads it as that.
bool correctKeyword(ParseContext &in, ArrayRef<Tok> wanted) {
  if (in.lost || !in.at(Tok::Name) || in.startsAssignment(in.pos) ||
      in.peek(1).kind == Tok::Foreign || isBinary(in.peek(1).kind))
    return false;
  StringRef word = in.tokens.spelling(in.peek());
  if (in.seenNames.contains(word))
    return false;
  for (const Spelling &keyword : keywords()) {
    if (!llvm::is_contained(wanted, keyword.kind) || !isTypoOf(word.lower(), keyword.text))
      continue;
    in.tokens.list[in.pos].kind = keyword.kind;
    // Closers were counted and elses matched without this keyword, so those results are wrong.
    in.unbalanced = true;
    in.error("misspelled-keyword", in.peek().range, "unknown word " + in.tokens.quoted(in.peek()),
             "did you mean '" + keyword.text + "'?");
    return true;
  }
  return false;
}

/// True if the word now starts a statement.
bool correctStatementWord(ParseContext &in) {
  if (isForeignWord(in))
    return false;
  if (correctKeyword(in, {Tok::While, Tok::If, Tok::Skip, Tok::Abort, Tok::Print, Tok::Read,
                          Tok::Repeat, Tok::Assert, Tok::Assume, Tok::Begin}))
    return true;
  if (correctKeyword(in, {Tok::Else, Tok::Elif, Tok::EndLoop, Tok::EndIf, Tok::End, Tok::Until,
                          Tok::Requires, Tok::Ensures, Tok::Declare}))
    in.lost = true;
  return false;
}

/// Skips the rest of a statement that began at token `start`.
void recover(ParseContext &in, size_t start) {
  if (in.pos == start && !endsList(in.peek().kind))
    in.take();
  for (size_t brackets = 0; !in.at(Tok::Eof); in.take()) {
    Tok kind = in.peek().kind;
    if (kind == Tok::RParen && brackets > 0) {
      --brackets;
      continue;
    }
    if ((kind == Tok::Semicolon && !in.peek().isInner) || endsList(kind) ||
        kind == Tok::OpenAssertion ||
        (in.peek().startsLine && (isStatementWord(kind) || in.startsAssignment(in.pos))))
      break;
    // Skipping an opener leaves its closer unmatched, so stop at a block and note any other.
    if (kind == Tok::LBrace || kind == Tok::Begin)
      break;
    in.unbalanced |= kind == Tok::If || kind == Tok::While || kind == Tok::Repeat ||
                     kind == Tok::Do || kind == Tok::For || kind == Tok::Try || kind == Tok::In ||
                     kind == Tok::Procedure;
    brackets += kind == Tok::LParen;
    in.unbalanced |= kind == Tok::LParen;
  }
  in.lost = in.gaveUp;
}

/// Reports a `:=` in a condition.
bool refuseAssignmentSign(ParseContext &in) {
  if (!in.at(Tok::Assign) || in.peek().startsLine)
    return false;
  in.fail("wrong-sign", in.peek().range,
          in.tokens.quoted(in.peek()) + " assigns, but a condition must compare",
          "write '=' to compare");
  return true;
}

ExprId requireNumber(ParseContext &in, ExprId expr) {
  if (!in.program[expr].isFormula())
    return expr;
  in.error("expected-number", in.program[expr].range, "expected a number, found a condition",
           isComparison(in.peek().kind) || isComparison(in.previous().kind)
               ? "'<->' says that two conditions agree"
           : in.isExtended() ? "choose 1 or 0, as in '(if b then 1 else 0)'"
                             : "variables and operands are integers; choose 1 or 0 with an 'if'");
  return in.addInvalid(in.program[expr].range, expr);
}

ExprId requireFormula(ParseContext &in, ExprId expr) {
  if (!in.isNumber(expr))
    return expr;
  if (refuseAssignmentSign(in))
    return in.addInvalid(in.program[expr].range, expr);
  SourceRange range = in.program[expr].range;
  StringRef text = in.tokens.text.slice(range.begin, range.end);
  bool isShort = text.size() <= 30 && !text.contains('\n');
  std::string hint = ("compare it, as in '" + (isShort ? text : "x") + " != 0'").str();
  if (in.spells({"=>"}) || (in.pos > 1 && in.tokens.spells(in.pos - 2, {"=>"})))
    hint = "'=>' is implication; write '>=' to compare";
  else if (in.program[expr].kind == ExprKind::Numeral && in.pos > 1 &&
           isConnective(in.tokens.kind(in.pos - 2)))
    hint = "each side needs its own comparison, as in 'x = 1 or x = 2'";
  else if (text == "tt" || text == "ff")
    hint = "the truth values are 'true' and 'false'";
  in.error("expected-condition", range, "expected a condition, found an integer", hint);
  return in.addInvalid(in.program[expr].range, expr);
}

} // namespace imp::syntax
