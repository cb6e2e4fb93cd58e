// Constructs of other languages, and under --core those of the extensions. Each is refused by
// name, with the IMP way to write it.
#include "Grammar.h"

#include "imp/Source/Characters.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

namespace imp::syntax {
namespace {

struct Construct {
  DiagnosticName name;
  StringRef spellings; ///< With spaces between them.
  const char *message; ///< A `%` stands for the spelling.
  const char *hint;
};

constexpr Construct arrays{"unsupported-array", "[ ] array", "arrays are not part of IMP",
                           "every variable is one integer; use a variable for each element"};
constexpr Construct procedures{
    "unsupported-procedure",
    "def proc procedure function fun func fn void call return lambda sub method",
    "procedures and functions are not part of IMP", "write the body out where it is needed"};
constexpr Construct locals{
    "unsupported-local", "let local letvar newvar new const", "local variables are not part of IMP",
    "every variable is global; declare it at the top level, or just assign it"};
constexpr Construct threads{"unsupported-thread",
                            "spawn join fork par cobegin parbegin thread await atomic acquire "
                            "release rendezvous lock unlock ∥ ‖",
                            "threads are not part of IMP", "';' runs one statement after another"};
constexpr Construct steps{"unsupported-operator", "++", "% is not part of IMP",
                          "write 'x := x + 1' or 'x := x - 1'"};
constexpr Construct reals{"unsupported-type", "float double real",
                          "real numbers are not part of IMP",
                          "every value is an integer; scale it, as with cents for euros"};
constexpr Construct strings{"unsupported-type", "string char", "% variables are not part of IMP",
                            "a string can only be printed"};
constexpr Construct pointers{"unsupported-pointer", "malloc alloc free dispose cons ref deref",
                             "pointers are not part of IMP",
                             "use an array as the heap, or a 'var' parameter to change a variable"};
constexpr const char *powers = "powers (%) are not part of IMP";
constexpr const char *commentHint = "a comment is '// ...', '/* ... */' or '(* ... *)'";

/// Those that the extensions have.
constexpr Construct coreWords[] = {
    {"unsupported-statement", "for", "% loops are not part of IMP",
     "write 'i := 1; while i <= n do (...; i := i + 1)'"},
    {"unsupported-statement", "loop", "% is not part of IMP", "count with 'while'"},
    {"unsupported-statement", "break continue exit halt", "% is not part of IMP",
     "let the loop's condition test a variable; 'abort' stops with no final state"},
    {"unsupported-exception", "try catch throw raise except finally handle",
     "exceptions are not part of IMP", "test with 'if'; 'abort' stops with no final state"},
    {"unsupported-type", "bool boolean string char", "% variables are not part of IMP",
     "every variable is an integer; use 0 and 1 for truth values"},
    {"unsupported-statement", "havoc choose", "nondeterminism is not part of IMP",
     "use 'read', or an input such as x=5"},
    {"unsupported-notation", "println printf writeln puts echo display", "% is not part of IMP",
     "write 'print'"},
    {"unsupported-notation", "pass nop", "% is not part of IMP", "write 'skip'"},
    {"unsupported-notation", "wend", "% is not part of IMP", "write 'od' or 'end while'"},
    {"unsupported-notation", "elseif", "% is not part of IMP", "write 'elif' or 'else if'"},
    arrays,
    procedures,
    locals,
};

constexpr Construct words[] = {
    {"unsupported-statement", "foreach", "% loops are not part of IMP",
     "count through the indices"},
    {"unsupported-statement", "goto", "% is not part of IMP",
     "let a loop's condition test a variable"},
    {"unsupported-statement", "switch case match", "% is not part of IMP",
     "write 'if ... else if ...'"},
    {"unsupported-exception", "finally handle", "% is not part of IMP",
     "write 'try S catch (e) S'"},
    {"unsupported-statement", "choose", "% is not part of IMP", "write 'havoc x', or 'S1 [] S2'"},
    {"unsupported-notation", "printf scanf puts echo display", "% is not part of IMP",
     "write 'print' or 'read'"},
    {"unsupported-type", "struct class record type typedef", "% is not part of IMP",
     "a variable holds an integer, a truth value or an array"},
    strings,
    threads,
    reals,
};

/// What the extensions have, where it was not written in any of their forms.
constexpr Construct misusedWords[] = {
    {"expected-token", "for", "expected a counter after %",
     "write it as in 'for i := 1 upto n do S'"},
    {"expected-token", "loop", "expected a count after %", "write it as in 'loop n do S'"},
    {"expected-token", "proc procedure function fun func fn def method call",
     "expected the name of a procedure after %",
     "write it as in 'proc p(x) { S }' and 'call p(1)'"},
    {"expected-token", "havoc let local global bool", "expected a variable after %",
     "write its name on the same line"},
};

constexpr Construct symbols[] = {
    arrays,
    threads,
    steps,
    {"unsupported-operator", "^", powers,
     "write 'x * x', or multiply in a loop; 'and' is the conjunction"},
    {"unsupported-operator", "**", powers, "write 'x * x', or multiply in a loop"},
    {"unsupported-operator", "² ³ ⁿ", "raised powers (%) are not part of IMP",
     "write 'x * x' or 'x ^ 2'"},
    {"unsupported-operator", "<< >>", "shifts (%) are not part of IMP",
     "multiply or divide by a power of two"},
    {"unsupported-notation", "===", "% is not an operator of IMP", "write '='"},
    {"unsupported-notation", "!==", "% is not an operator of IMP", "write '!='"},
    {"unmatched-token", "*/", "this % ends no comment",
     "'/* ... */' comments do not nest; '(* ... *)' comments do"},
    {"unexpected-character", "' ‘ `", "unexpected %",
     "a string stands in double quotes, after 'print'"},
    {"unexpected-character", "```", "unexpected %", "remove the Markdown fences round the program"},
    {"unexpected-character", ".. ... …", "unexpected %", "write out what the dots stand for"},
    {"unexpected-character", "—", "unexpected dash %", "write '-' to subtract"},
};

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
