// Constructs of other languages, and under --core those of the extensions. Each is refused by
// name, with the IMP way to write it.
#include "Constructs.h"
#include "Grammar.h"

#include "imp/Source/Characters.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

namespace imp::syntax {
namespace {

using namespace constructs;

const Construct *lookUp(ArrayRef<Construct> table, StringRef spelling) {
  for (const Construct &construct : table)
    if (llvm::is_contained(llvm::split(construct.spellings, ' '), spelling))
      return &construct;
  return nullptr;
}

void report(ParseContext &in, const Construct &construct, SourceRange range,
            StringRef quoted = "") {
  auto [before, after] = StringRef(construct.message).split('%');
  in.fail(construct.name, range, before + (before == construct.message ? "" : quoted) + after,
          construct.hint);
  // Whatever else the text says of such things would be a cascade.
  bool isPervasive =
      construct.spellings == threads.spellings || construct.spellings == reals.spellings ||
      construct.spellings == strings.spellings || construct.spellings == pointers.spellings;
  if (isPervasive && in.isExtended())
    in.giveUp();
}

const Construct *lookUpWord(ParseContext &in) {
  std::string word = in.tokens.spelling(in.peek()).lower();
  const Construct *found = in.isExtended() ? lookUp(misusedWords, word) : lookUp(coreWords, word);
  return found ? found : lookUp(words, word);
}

} // namespace

/// Reports the next token if it is no part of IMP at all.
bool refuseToken(ParseContext &in) {
  if (in.at(Tok::Broken))
    return in.lost = true;
  if (in.at(Tok::Step)) {
    in.fail("unsupported-operator", in.peek().range,
            in.tokens.quoted(in.peek()) + " is a statement, and has no value",
            "write it on its own, as in 'x := i; i++'");
    return true;
  }
  if (in.at(Tok::Range) && in.spells({".."}))
    in.tokens.list[in.pos].kind = Tok::Foreign;
  if (!in.at(Tok::Foreign))
    return false;
  StringRef text = in.tokens.spelling(in.peek());
  std::string quoted = in.tokens.quoted(in.peek());
  SourceRange range = in.peek().range;
  StringRef rest = text.drop_while(llvm::isDigit);
  const Construct *construct = lookUp(symbols, text);
  bool hasExponent = rest.size() > 1 && llvm::toLower(rest[0]) == 'e' && llvm::isDigit(rest[1]);
  if (rest != text && (rest.starts_with(".") || hasExponent))
    construct = &reals;

  Tok before = in.previous().kind;
  bool mayBeArray =
      before == Tok::Name || before == Tok::Declare || isBinary(before) || isAssignmentSign(before);
  if (text == "[" && !mayBeArray && !in.refusedArrays) {
    in.fail("unsupported-notation", range, "square brackets are not part of IMP",
            "leave labels out, and write a loop's invariant as 'invariant b'");
    in.refusedArrays = true;
  } else if (construct) {
    // Arrays are reported once, and not at each subscript.
    if (construct->spellings != arrays.spellings || !std::exchange(in.refusedArrays, true))
      report(in, *construct, range, quoted);
    in.lost = true;
  } else if (text == "\033") {
    in.fail("unexpected-character", range, "this text has a terminal's colour codes in it",
            "copy it again as plain text");
    in.giveUp();
  } else if (rest == text) {
    char32_t code = firstCharacter(text).code;
    std::string number = "U+" + llvm::utohexstr(code, false, code > 0xFFFF ? 5 : 4);
    bool printable = llvm::sys::unicode::isPrintable(static_cast<int>(code));
    in.fail("unexpected-character", range,
            "unexpected character " + (!printable    ? number
                                       : code < 0x80 ? quoted
                                                     : quoted + " (" + number + ")"));
  } else if (text.starts_with_insensitive("0x") || text.starts_with_insensitive("0b") ||
             rest.starts_with("_") || rest.starts_with("'")) {
    in.fail("malformed-numeral", range, quoted + " is not a numeral",
            "a numeral has decimal digits only");
  } else if (isAssignmentSign(in.peek(1).kind)) {
    in.fail("malformed-numeral", range, quoted + " is not a name", "a name starts with a letter");
  } else {
    in.fail("malformed-numeral", range, quoted + " is neither a numeral nor a name",
            text.size() > 40 ? "write '*' to multiply"
                             : "write '" + text.drop_back(rest.size()).str() + " * " + rest.str() +
                                   "' to multiply");
  }
  return true;
}

bool isForeignWord(ParseContext &in) {
  return in.at(Tok::Name) && in.peek(1).kind != Tok::Foreign && lookUpWord(in);
}

/// Skips the head of a refused construct. Its body is read as plain statements.
static void skipForeignConstruct(ParseContext &in) {
  in.take();
  for (size_t depth = 0; !in.at(Tok::Eof) && !in.peek().startsLine; in.take()) {
    if (depth == 0 && (in.at(Tok::Semicolon) || in.at(Tok::LBrace) || endsList(in.peek().kind)))
      break;
    depth += in.at(Tok::LParen) - in.at(Tok::RParen);
  }
  in.unbalanced = in.lost = true;
}

/// Reports a statement of another language that starts at the next token.
bool refuseWord(ParseContext &in) {
  const Token &token = in.peek();
  if (isForeignWord(in)) {
    const Construct &construct = *lookUpWord(in);
    // After an error at `def` or `try`, one at `return` or `catch` would say the same.
    if (!llvm::is_contained(in.refused, construct.message) ||
        StringRef(construct.message).contains('%'))
      report(in, construct, token.range, in.tokens.quoted(token));
    in.refused.insert(construct.message);
    in.refusedArrays |= construct.spellings == arrays.spellings;
  } else if (in.at(Tok::Do) && !in.unbalanced && in.isExtended()) {
    in.fail("unmatched-token", token.range, "this 'do' has no 'while'",
            "write 'while b do S' or 'do S while b'; guarded commands are not part of IMP");
    in.giveUp();
  } else if (in.at(Tok::Do) && !in.unbalanced) {
    in.fail("unsupported-statement", token.range, "a loop that starts with 'do' is not part of IMP",
            "write 'while b do S' or 'repeat S until b'");
    in.giveUp();
  } else if (in.at(Tok::Mod) || (in.at(Tok::Minus) && in.peek(1).kind == Tok::Minus)) {
    bool isStep = in.at(Tok::Minus) && in.tokens.touchesPrevious(in.pos + 2);
    std::string quoted = in.at(Tok::Mod) ? in.tokens.quoted(token) : "'--'";
    if (isStep)
      report(in, steps, token.range, quoted);
    else
      in.fail("foreign-comment", token.range, quoted + " does not start a comment", commentHint);
    do
      in.take();
    while (!in.peek().startsLine && !isStep);
    return true;
  } else if (in.at(Tok::Or) && in.previous().kind == Tok::LParen) {
    in.fail("unsupported-notation", token.range, "'(| ... |)' is not part of IMP",
            "write a Hoare assertion as '{ b }'");
    in.giveUp();
  } else if (in.at(Tok::Or)) {
    report(in, threads, token.range);
  } else {
    return false;
  }
  skipForeignConstruct(in);
  return true;
}

/// Reports an `||` that a statement follows.
bool refuseParallel(ParseContext &in) {
  if (!in.at(Tok::Or) || (in.isExtended() && in.spells({"or"})))
    return false;
  size_t next = in.pos + 1 + (in.peek(1).kind == Tok::LParen);
  if (!isStatementWord(in.tokens.kind(next)) && !isAssignmentSign(in.tokens.kind(next + 1)))
    return false;
  return refuseAfterOperand(in);
}

static void refuseConditionalExpr(ParseContext &in) {
  in.fail("unsupported-operator", in.peek().range, "conditional expressions are not part of IMP",
          "write 'if b then x := 1 else x := 2'");
  do
    in.take();
  while (!in.peek().startsLine && !in.at(Tok::Semicolon) && !isCloser(in.peek().kind));
  in.unbalanced = true;
}

/// Reports what another language has where an operand is due.
bool refuseOperand(ParseContext &in) {
  if (refusePointer(in))
    return true;
  if (in.at(Tok::String))
    report(
        in,
        {strings.name, strings.spellings, "a string can only be printed", "no variable holds one"},
        in.peek().range);
  else if (in.at(Tok::If) && !in.peek().startsLine)
    refuseConditionalExpr(in);
  else if (in.at(Tok::Dot) && in.peek(1).kind == Tok::Numeral)
    report(in, reals, in.peek().range);
  else if (in.at(Tok::Minus) || in.previous().kind != Tok::Minus || in.pos < 2 ||
           in.tokens.kind(in.pos - 2) != Tok::Minus || !in.tokens.touchesPrevious(in.pos - 1))
    return false;
  else
    report(in, steps, {in.tokens[in.pos - 2].range.begin, in.previous().range.end}, "'--'");
  return true;
}

/// Reports a `!` where only a number can follow: a typo of `!=`, or the lookup of ML.
bool refuseNot(ParseContext &in) {
  Tok before = in.previous().kind;
  bool wantsNumber = isAssignmentSign(before) || (isBinary(before) && !isConnective(before));
  if (in.tokens.spelling(in.peek()) != "!" || !wantsNumber)
    return false;
  if (before == Tok::Eq && in.tokens.touchesPrevious(in.pos) &&
      !in.tokens.touchesPrevious(in.pos + 1))
    in.fail("wrong-sign", {in.previous().range.begin, in.peek().range.end}, "expected an operator",
            "write '!='");
  else if (in.isExtended() && (before == Tok::Assign || before == Tok::Arrow || before == Tok::Eq ||
                               before == Tok::Neq))
    return false;
  else
    in.fail("wrong-sign", in.peek().range, "'!' negates a condition, but a number is due",
            "a variable needs no '!' to be read");
  return true;
}

/// Reports what another language has after an operand or a statement.
bool refuseAfterOperand(ParseContext &in) {
  if (in.at(Tok::Minus) && in.peek(1).kind == Tok::Minus && in.tokens.touchesPrevious(in.pos + 1))
    report(in, steps, {in.peek().range.begin, in.peek(1).range.end}, "'--'");
  else if (in.at(Tok::Or) && in.spells({"or"}))
    in.fail("unsupported-statement", in.peek().range, "nondeterminism is not part of IMP",
            "choose with an 'if'");
  else if (in.at(Tok::Or))
    report(in, threads, in.peek().range);
  else if (in.at(Tok::Assume) && in.tokens.spelling(in.peek()) == "?" && !in.peek().startsLine)
    refuseConditionalExpr(in);
  else if (in.at(Tok::Not) && isComparison(in.peek(1).kind) &&
           (in.peek(1).kind == Tok::Eq || !in.tokens.touchesPrevious(in.pos)))
    in.fail("wrong-sign", {in.peek().range.begin, in.peek(1).range.end}, "expected an operator",
            Twine("write '") + infoOf(negated(operatorOf(in.peek(1).kind).comparison())).ascii +
                "'");
  else if (in.at(Tok::Not) && in.tokens.touchesPrevious(in.pos) && !in.isExtended())
    in.fail("unsupported-operator", in.peek().range, "factorials are not part of IMP",
            "multiply in a loop");
  else if (in.at(Tok::Dot) && in.tokens.touchesPrevious(in.pos + 1) && in.peek(1).kind == Tok::Name)
    in.fail("unsupported-type", in.peek().range, "records and objects are not part of IMP",
            "use a variable for each field");
  else
    return false;
  return true;
}

/// Reports `*p`, `&x`, `int *p` and `malloc(n)`.
bool refusePointer(ParseContext &in) {
  bool isSign = in.spells({"*", "&"}) && in.tokens.touchesPrevious(in.pos + 1) &&
                (in.peek(1).isWord || in.peek(1).kind == Tok::LParen);
  bool isOfType = isType(in.tokens.word(in.pos)) && in.tokens.spells(in.pos + 1, {"*", "**"});
  bool isParameter = in.peek().isInner && in.spells({"*", "**"});
  bool isCall = in.at(Tok::Name) && startsExpression(in.peek(1).kind) && !in.peek(1).startsLine &&
                lookUp(pointers, in.tokens.spelling(in.peek()));
  if (!in.isExtended() || !(isSign || isOfType || isParameter || isCall))
    return false;
  report(in, pointers, in.peek().range);
  return true;
}

/// Reports `string` or `real` as a type.
void refuseType(ParseContext &in) {
  report(in, in.spells({"string", "char"}) ? strings : reals, in.peek().range,
         in.tokens.quoted(in.peek()));
}

/// In the core, reports `NAME(`, unless it opens statements, as in `while i < n (i := i + 1)`.
bool refuseCall(ParseContext &in) {
  if (in.isExtended())
    return false;
  size_t inside = in.pos + 1;
  while (in.tokens.kind(inside) == Tok::LParen)
    ++inside;
  Tok kind = in.tokens.kind(inside);
  bool holdsStatements = in.startsAssignment(inside) || kind == Tok::OpenAssertion ||
                         kind == Tok::Semicolon || kind == Tok::Read || isStatementWord(kind) ||
                         (kind == Tok::RParen && !in.tokens.touchesPrevious(in.pos + 1));
  if (in.peek(1).startsLine || (holdsStatements && in.previous().kind != Tok::Declare))
    return false;
  if (!llvm::is_contained(in.refused, procedures.message))
    in.fail(procedures.name, in.peek().range, procedures.message,
            in.peek().isOperand && in.previous().kind != Tok::Declare
                ? "compute the value with statements first, or write '*' to multiply"
                : procedures.hint);
  if (in.previous().kind == Tok::Declare)
    in.refused.insert(procedures.message);
  return in.lost = true;
}

/// After a `{`, reports and skips the words of a Pascal comment.
bool refuseBraceComment(ParseContext &in) {
  if (!in.at(Tok::Name) || in.peek(1).kind != Tok::Name || in.peek(1).startsLine ||
      isForeignWord(in))
    return false;
  size_t close = in.pos;
  for (; in.tokens.kind(close) != Tok::RBrace; ++close)
    if (Tok kind = in.tokens.kind(close);
        kind == Tok::Eof || kind == Tok::LBrace || kind == Tok::Semicolon || isAssignmentSign(kind))
      return false;
  SourceRange range{in.previous().range.begin, in.tokens[close].range.end};
  while (in.pos <= close)
    in.take();
  in.unbalanced = true;
  in.error("foreign-comment", range, "braces hold statements or an assertion, not a comment",
           commentHint);
  return true;
}

void refuseLocal(ParseContext &in, SourceRange range) {
  if (!llvm::is_contained(in.refused, procedures.message))
    in.error(locals.name, range, locals.message, locals.hint);
}

} // namespace imp::syntax
