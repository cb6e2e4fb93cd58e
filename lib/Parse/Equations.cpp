// `{x = a}` in a file without `:=`, which is a block in C and an assertion in a Hoare triple.
// Its neighbours decide if they can; otherwise the rest of the file does.
#include "Braces.h"

namespace imp::syntax {
namespace {

enum class Reading : uint8_t { Assertion, Block, Either };

struct Equation {
  size_t open;
  size_t close;
  Reading reading;
};

bool isEntailment(Tok kind) { return kind == Tok::Entails || kind == Tok::Implies; }

/// Whether this token, which is outside any assertion, is an `=` that assigns.
bool assigns(const Tokens &tokens, size_t index) {
  if (index == 0 || tokens.kind(index) != Tok::Eq)
    return false;
  const Token &name = tokens[index - 1];
  Tok before = index > 1 ? tokens.kind(index - 2) : Tok::Semicolon;
  if (name.kind == Tok::RBracket) {
    size_t first = index - 1;
    while (first > 0 &&
           (tokens[first].isInner || tokens[first].isOperand || tokens.kind(first) == Tok::RParen ||
            (isBinary(tokens.kind(first)) && !isComparison(tokens.kind(first)))))
      --first;
    return tokens.kind(first) == Tok::Name || tokens.kind(first) == Tok::Declare;
  }
  return name.kind == Tok::Declare ||
         (name.kind == Tok::Name &&
          (!name.isOperand || before == Tok::Declare || before == Tok::Comma));
}

/// Finds each `{x = a}`, and what the rest of the file says about `=`.
class EquationScan {
public:
  EquationScan(const Tokens &tokens, const Notation &notation)
      : tokens(tokens), hasClosers(notation.loops.any() || notation.conditionals.any()) {
    for (size_t i = 0; i < tokens.list.size(); ++i) {
      size_t first = i;
      Tok kind = tokens.kind(i);
      if (kind == Tok::OpenAssertion) {
        i = addAssertion(i);
      } else {
        hasStatement |=
            kind == Tok::Read || isCompoundSign(kind) || (kind >= Tok::Skip && kind <= Tok::Repeat);
        assignsWithEquals |= assigns(tokens, i);
      }
      for (; first <= i; ++first)
        if (tokens[first].startsLine)
          indent = tokens[first].column;
    }
  }

  std::vector<Equation> equations;
  size_t assertionCount = 0; ///< With the equations that may be assertions.
  bool hasStatement = false;
  bool assignsWithEquals = false;

private:
  /// Gives the index of its `}`.
  size_t addAssertion(size_t open) {
    size_t close = open;
    while (tokens.kind(close) != Tok::RBrace)
      ++close;
    Reading reading = isEquation(tokens, open) ? readingAt(open, close) : Reading::Assertion;
    if (reading != Reading::Assertion)
      equations.push_back({open, close, reading});
    if (reading == Reading::Block) {
      assignsWithEquals = true;
    } else {
      ++assertionCount;
      assertionEnd = close;
    }
    return close;
  }

  Reading readingAt(size_t open, size_t close) const {
    Tok before = open > 0 ? tokens.kind(open - 1) : Tok::Semicolon;
    const Token &next = tokens[close + 1];
    if (isEntailment(before) || isEntailment(next.kind) || next.kind == Tok::Do ||
        next.kind == Tok::Invariant || next.kind == Tok::Decreases)
      return Reading::Assertion;
    if (!startsBody(tokens, open))
      return Reading::Either;
    if (next.kind == Tok::Semicolon || next.kind == Tok::Dot || endsList(next.kind) ||
        (tokens[open].opensBody && !hasClosers))
      return Reading::Block;
    // What follows could be the body, with this as an assertion before it.
    if (hasClosers || next.kind == Tok::LBrace || before == Tok::Repeat)
      return Reading::Either;
    bool isAsInC = before == Tok::Else ? open > 1 && tokens.kind(open - 2) == Tok::RBrace &&
                                             open - 2 != assertionEnd
                                       : before != Tok::Do && before != Tok::Then;
    return isAsInC || (next.startsLine && next.column <= indent) ? Reading::Block : Reading::Either;
  }

  const Tokens &tokens;
  bool hasClosers;
  unsigned indent = 0;            ///< Of the line of the token before the current one.
  size_t assertionEnd = SIZE_MAX; ///< The `}` of the latest assertion.
};

} // namespace

bool isEquation(const Tokens &tokens, size_t open) {
  size_t i = open + 2;
  while (tokens.kind(i) == Tok::LBracket)
    i = tokens.skipBrackets(i);
  if (tokens.kind(open + 1) != Tok::Name || tokens.spelling(tokens[i]) != "=" ||
      tokens.opensTotal(open))
    return false;
  bool hasLogic = false;
  for (++i; tokens.kind(i) != Tok::RBrace; ++i) {
    Tok kind = tokens.kind(i);
    hasLogic |=
        isComparison(kind) || isConnective(kind) || (kind == Tok::Comma && !tokens[i].isInner);
    hasLogic &= kind != Tok::Query;
  }
  if (hasLogic)
    return false;
  return !tokens[open].isMissing() && !tokens[i].isMissing();
}

void classifyEquations(Tokens &tokens, const Notation &notation, Diagnostics &diagnostics) {
  EquationScan file(tokens, notation);
  const char *hint = "put ';' before the '}' to assign, or write '==' to assert";
  for (auto [open, close, reading] : file.equations) {
    SourceRange range{tokens[open].range.begin, tokens[close].range.end};
    if (reading == Reading::Block)
      tokens.list[open].kind = Tok::LBrace;
    else if (file.assignsWithEquals || !file.hasStatement)
      diagnostics.error("ambiguous-equation", range,
                        "this reads two ways: as an assignment, or as a Hoare assertion", hint);
    else if (file.assertionCount == 1)
      diagnostics.warning("assertion-not-assignment", range,
                          "'=' compares here, so this is a Hoare assertion", hint);
  }
}

} // namespace imp::syntax
