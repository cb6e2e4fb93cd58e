// What other languages have and IMP has not. Each is named, with the IMP way to write it.
#include "Grammar.h"
#include "imp/Source/Characters.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/Unicode.h"

namespace imp::syntax {
namespace {

struct Refusal {
  StringRef spellings; ///< With spaces between them.
  const char *message; ///< A `%` stands for the spelling.
  const char *hint;
};

constexpr Refusal arrays{"[ ] array", "arrays are not part of IMP",
                         "every variable is one integer; use a variable for each element"};
constexpr Refusal procedures{
    "def proc procedure function fun func fn void call return lambda sub method",
    "procedures and functions are not part of IMP", "write the body out where it is needed"};
constexpr Refusal locals{
    "let local letvar newvar new const", "local variables are not part of IMP",
    "every variable is global; declare it at the top level, or just assign it"};
constexpr Refusal threads{"spawn join fork par cobegin parbegin thread await atomic ∥ ‖",
                          "threads are not part of IMP", "';' runs one statement after another"};
constexpr Refusal steps{"++", "% is not part of IMP", "write 'x := x + 1' or 'x := x - 1'"};
constexpr Refusal reals{"float double real", "real numbers are not part of IMP",
                        "every value is an integer; scale it, as with cents for euros"};
constexpr const char *powers = "powers (%) are not part of IMP";
constexpr const char *commentHint = "a comment is '// ...', '/* ... */' or '(* ... *)'";

constexpr Refusal words[] = {
    {"for foreach", "% loops are not part of IMP",
     "write 'i := 1; while i <= n do (...; i := i + 1)'"},
    {"loop", "% is not part of IMP", "count with 'while'"},
    {"break continue goto exit halt", "% is not part of IMP",
     "let the loop's condition test a variable; 'abort' stops with no final state"},
    {"switch case match", "% is not part of IMP", "write 'if ... else if ...'"},
    {"try catch throw raise except finally handle", "exceptions are not part of IMP",
     "test with 'if'; 'abort' stops with no final state"},
    {"bool boolean string char", "% variables are not part of IMP",
     "every variable is an integer; use 0 and 1 for truth values"},
    {"havoc choose", "nondeterminism is not part of IMP", "use 'read', or an input such as x=5"},
    {"println printf writeln puts echo display", "% is not part of IMP", "write 'print'"},
    {"pass nop", "% is not part of IMP", "write 'skip'"},
    {"wend", "% is not part of IMP", "write 'od' or 'end while'"},
    {"elseif", "% is not part of IMP", "write 'elif' or 'else if'"},
    arrays,
    procedures,
    locals,
    threads,
    reals,
};

constexpr Refusal symbols[] = {
    arrays,
    threads,
    steps,
    {"^", powers, "write 'x * x', or multiply in a loop; 'and' is the conjunction"},
    {"** ² ³ ⁿ", powers, "write 'x * x', or multiply in a loop"},
    {"<< >>", "shifts (%) are not part of IMP", "multiply or divide by a power of two"},
    {"===", "% is not an operator of IMP", "write '='"},
    {"!==", "% is not an operator of IMP", "write '!='"},
    {"*/", "this % ends no comment", "'/* ... */' comments do not nest; '(* ... *)' comments do"},
    {"' ‘ `", "unexpected %", "a string stands in double quotes, after 'print'"},
    {"```", "unexpected %", "remove the Markdown fences round the program"},
    {".. ... …", "unexpected %", "write out what the dots stand for"},
    {"—", "unexpected dash %", "write '-' to subtract"},
};

const Refusal *lookUp(ArrayRef<Refusal> table, StringRef spelling) {
  for (const Refusal &refusal : table)
    if (llvm::is_contained(llvm::split(refusal.spellings, ' '), spelling))
      return &refusal;
  return nullptr;
}

std::string messageOf(const Refusal &refusal, StringRef quoted) {
  auto [before, after] = StringRef(refusal.message).split('%');
  return (before + (before == refusal.message ? "" : quoted) + after).str();
}

} // namespace

/// Reports the next token if it is no part of IMP at all.
bool Parser::refuseToken() {
  if (at(Tok::Broken))
    return lost = true;
  if (!at(Tok::Foreign))
    return false;
  StringRef text = tokens.spelling(peek());
  std::string quoted = tokens.quoted(peek());
  SourceRange range = peek().range;
  StringRef rest = text.drop_while(llvm::isDigit);
  const Refusal *refusal = lookUp(symbols, text);
  bool hasExponent = rest.size() > 1 && llvm::toLower(rest[0]) == 'e' && llvm::isDigit(rest[1]);
  if (rest != text && (rest.starts_with(".") || hasExponent))
    refusal = &reals;

  Tok before = previous().kind;
  bool mayBeArray =
      before == Tok::Name || before == Tok::Declare || isBinary(before) || isAssignmentSign(before);
  if (text == "[" && !mayBeArray && !refusedArrays) {
    error(range, "square brackets are not part of IMP",
          "leave labels out, and write a loop's invariant as 'invariant b'");
    refusedArrays = true;
  } else if (refusal) {
    // A program that has one array has many subscripts.
    if (refusal->spellings != arrays.spellings || !std::exchange(refusedArrays, true))
      error(range, messageOf(*refusal, quoted), refusal->hint);
    lost = true;
  } else if (text == "\033") {
    error(range, "this text has a terminal's colour codes in it", "copy it again as plain text");
    giveUp();
  } else if (rest == text) {
    char32_t code = firstCharacter(text).code;
    std::string number = "U+" + llvm::utohexstr(code, false, code > 0xFFFF ? 5 : 4);
    bool printable = llvm::sys::unicode::isPrintable(static_cast<int>(code));
    error(range, "unexpected character " + (!printable    ? number
                                            : code < 0x80 ? quoted
                                                          : quoted + " (" + number + ")"));
  } else if (text.starts_with_insensitive("0x") || text.starts_with_insensitive("0b") ||
             rest.starts_with("_") || rest.starts_with("'")) {
    error(range, quoted + " is not a numeral", "a numeral has decimal digits only");
  } else if (isAssignmentSign(peek(1).kind)) {
    error(range, quoted + " is not a name", "a name starts with a letter");
  } else {
    error(range, quoted + " is neither a numeral nor a name",
          text.size() > 40 ? "write '*' to multiply"
                           : "write '" + text.drop_back(rest.size()).str() + " * " + rest.str() +
                                 "' to multiply");
  }
  return true;
}

bool Parser::isForeignWord() const {
  return at(Tok::Name) && peek(1).kind != Tok::Foreign &&
         lookUp(words, tokens.spelling(peek()).lower());
}

/// Reports a statement of another language that starts at the next token.
bool Parser::refuseWord() {
  const Token &token = peek();
  if (isForeignWord()) {
    const Refusal &refusal = *lookUp(words, tokens.spelling(token).lower());
    // `return` and `catch` only repeat what `def` and `try` have been told.
    if (!llvm::is_contained(refused, refusal.message) || StringRef(refusal.message).contains('%'))
      error(token.range, messageOf(refusal, tokens.quoted(token)), refusal.hint);
    refused.insert(refusal.message);
    refusedArrays |= refusal.spellings == arrays.spellings;
  } else if (at(Tok::Do) && !unbalanced) {
    error(token.range, "a loop that starts with 'do' is not part of IMP",
          "write 'while b do S' or 'repeat S until b'");
    giveUp();
  } else if (at(Tok::Mod) || (at(Tok::Minus) && peek(1).kind == Tok::Minus)) {
    bool isStep = at(Tok::Minus) && tokens.touchesPrevious(pos + 2);
    std::string quoted = at(Tok::Mod) ? tokens.quoted(token) : "'--'";
    error(token.range, isStep ? messageOf(steps, quoted) : quoted + " does not start a comment",
          isStep ? steps.hint : commentHint);
    do
      take();
    while (!peek().startsLine && !isStep);
    return true;
  } else if (at(Tok::Or) && previous().kind == Tok::LParen) {
    error(token.range, "'(| ... |)' is not part of IMP", "write a Hoare assertion as '{ b }'");
    giveUp();
  } else if (at(Tok::Or)) {
    error(token.range, threads.message, threads.hint);
  } else {
    return false;
  }
  skipForeignConstruct();
  return true;
}

/// Skips the head of a refused construct. Its body is read as plain statements.
void Parser::skipForeignConstruct() {
  take();
  for (size_t depth = 0; !at(Tok::Eof) && !peek().startsLine; take()) {
    if (depth == 0 && (at(Tok::Semicolon) || at(Tok::LBrace) || endsList(peek().kind)))
      break;
    depth += at(Tok::LParen) - at(Tok::RParen);
  }
  unbalanced = lost = true;
}

void Parser::refuseChoice() {
  error(peek().range, "conditional expressions are not part of IMP",
        "write 'if b then x := 1 else x := 2'");
  do
    take();
  while (!peek().startsLine && !at(Tok::Semicolon) && !isCloser(peek().kind));
  unbalanced = true;
}

/// Reports an `||` that a statement follows.
bool Parser::refuseParallel() {
  if (!at(Tok::Or))
    return false;
  size_t next = pos + 1 + (peek(1).kind == Tok::LParen);
  if (!isStatementWord(tokens.kind(next)) && !isAssignmentSign(tokens.kind(next + 1)))
    return false;
  error(peek().range, threads.message, threads.hint);
  return true;
}

/// Reports what another language has where an operand is due.
bool Parser::refuseOperand() {
  if (at(Tok::String))
    error(peek().range, "a string can only be printed", "every value is an integer");
  else if (at(Tok::If) && !peek().startsLine)
    refuseChoice();
  else if (at(Tok::Dot) && peek(1).kind == Tok::Numeral)
    error(peek().range, reals.message, reals.hint);
  else if (at(Tok::Minus) || previous().kind != Tok::Minus || pos < 2 ||
           tokens.kind(pos - 2) != Tok::Minus || !tokens.touchesPrevious(pos - 1))
    return false;
  else
    error({tokens[pos - 2].range.begin, previous().range.end}, messageOf(steps, "'--'"),
          steps.hint);
  return true;
}

/// Reports a `!` where only a number can follow: a slip for `!=`, or the lookup of ML.
bool Parser::refuseNot() {
  Tok before = previous().kind;
  bool wantsNumber = isAssignmentSign(before) || (isBinary(before) && !isConnective(before));
  if (tokens.spelling(peek()) != "!" || !wantsNumber)
    return false;
  if (before == Tok::Eq && tokens.touchesPrevious(pos) && !tokens.touchesPrevious(pos + 1))
    error({previous().range.begin, peek().range.end}, "expected an operator", "write '!='");
  else
    error(peek().range, "'!' negates a condition, but a number is due",
          "a variable needs no '!' to be read");
  return true;
}

/// Reports what another language has after an operand or a statement.
bool Parser::refuseSequel() {
  if (at(Tok::Minus) && peek(1).kind == Tok::Minus && tokens.touchesPrevious(pos + 1))
    error({peek().range.begin, peek(1).range.end}, messageOf(steps, "'--'"), steps.hint);
  else if (at(Tok::Or))
    error(peek().range, threads.message, threads.hint);
  else if (at(Tok::Assume) && tokens.spelling(peek()) == "?" && !peek().startsLine)
    refuseChoice();
  else if (at(Tok::Not) && isComparison(peek(1).kind) &&
           (peek(1).kind == Tok::Eq || !tokens.touchesPrevious(pos)))
    error({peek().range.begin, peek(1).range.end}, "expected an operator",
          Twine("write '") + infoOf(negated(operatorOf(peek(1).kind))).ascii + "'");
  else if (at(Tok::Not) && tokens.touchesPrevious(pos))
    error(peek().range, "factorials are not part of IMP", "multiply in a loop");
  else if (at(Tok::Dot) && tokens.touchesPrevious(pos + 1) && peek(1).kind == Tok::Name)
    error(peek().range, "records and objects are not part of IMP", "every variable is one integer");
  else
    return false;
  return true;
}

/// Reports `NAME(`, unless the bracket holds statements, as in `while i < n (i := i + 1)`.
bool Parser::refuseCall() {
  size_t inside = pos + 1;
  while (tokens.kind(inside) == Tok::LParen)
    ++inside;
  Tok kind = tokens.kind(inside);
  bool holdsStatements = startsAssignment(inside) || kind == Tok::OpenAssertion ||
                         kind == Tok::Semicolon || kind == Tok::Read || isStatementWord(kind) ||
                         (kind == Tok::RParen && !tokens.touchesPrevious(pos + 1));
  if (peek(1).startsLine || (holdsStatements && previous().kind != Tok::Declare))
    return false;
  if (!llvm::is_contained(refused, procedures.message))
    error(peek().range, procedures.message,
          peek().isOperand && previous().kind != Tok::Declare
              ? "compute the value with statements first, or write '*' to multiply"
              : procedures.hint);
  if (previous().kind == Tok::Declare)
    refused.insert(procedures.message);
  return lost = true;
}

/// After a `{`, reports and skips the words of a Pascal comment.
bool Parser::refuseBraceComment() {
  if (!at(Tok::Name) || peek(1).kind != Tok::Name || peek(1).startsLine || isForeignWord())
    return false;
  size_t close = pos;
  for (; tokens.kind(close) != Tok::RBrace; ++close)
    if (Tok kind = tokens.kind(close);
        kind == Tok::Eof || kind == Tok::LBrace || kind == Tok::Semicolon || isAssignmentSign(kind))
      return false;
  SourceRange range{previous().range.begin, tokens[close].range.end};
  while (pos <= close)
    take();
  unbalanced = true;
  complain(range, "braces hold statements or an assertion, not a comment", commentHint);
  return true;
}

void Parser::refuseLocal(SourceRange range) {
  if (!llvm::is_contained(refused, procedures.message))
    complain(range, locals.message, locals.hint);
}

} // namespace imp::syntax
