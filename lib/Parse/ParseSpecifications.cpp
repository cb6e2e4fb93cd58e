// Clauses and Hoare assertions.
#include "Braces.h"
#include "Grammar.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::syntax {

// clause ::= WORD [`:`] expr
Clause Parser::parseClause(Claim claim) {
  llvm::SaveAndRestore specification(inSpecification, true);
  uint32_t begin = take().range.begin;
  accept(Tok::Colon);
  ExprId expr = parseClaimed(claim);
  if (claim == Claim::Decreases && at(Tok::Comma))
    error(
        peek().range, "a loop has one measure",
        "leave the clause out, and 'imp verify --total' looks for several in lexicographic order");
  return {claim, expr, from(begin)};
}

// contract-clause ::= (`requires` | `ensures`) expr
void Parser::parseContractClause() {
  bool isRequires = at(Tok::Requires);
  if (isRequires ? sawStatement : bodyNesting > 0)
    complain(peek().range,
             tokens.quoted(peek()) + " speaks of the whole program, and belongs at its start",
             "write 'assume' or 'assert' for what holds at this point");
  program.contract.push_back(parseClause(isRequires ? Claim::Requires : Claim::Ensures));
}

bool Parser::isEntailmentSign(size_t index) const {
  return (tokens.kind(index) == Tok::Entails || tokens.kind(index) == Tok::Implies) &&
         tokens.kind(index + 1) == Tok::OpenAssertion;
}

/// The first token past the assertions, and the signs between them, that start at this one.
size_t Parser::skipAssertions(size_t index) const {
  while (tokens.kind(index) == Tok::OpenAssertion) {
    bool doubled = tokens.kind(index + 1) == Tok::OpenAssertion;
    while (tokens.kind(index) != Tok::RBrace)
      ++index;
    index += doubled ? 2 : 1;
    index += isEntailmentSign(index);
  }
  return index;
}

// loop-clause ::= (`invariant` | `decreases`) expr [`;`] | assertion, before `do`
void Parser::parseLoopClauses(Clauses &clauses) {
  auto isClause = [](Tok kind) { return kind == Tok::Invariant || kind == Tok::Decreases; };
  while (!lost) {
    if (isClause(peek().kind)) {
      clauses.push_back(parseClause(at(Tok::Invariant) ? Claim::Invariant : Claim::Decreases));
      if (at(Tok::Semicolon) &&
          (isClause(peek(1).kind) || peek(1).kind == Tok::Do || peek(1).kind == Tok::LBrace))
        take();
    } else if (at(Tok::OpenAssertion)) {
      Tok next = tokens.kind(skipAssertions(pos));
      if (next != Tok::Do && !isClause(next))
        return;
      while (at(Tok::OpenAssertion)) {
        clauses.push_back(parseAssertion());
        clauses.back().claim = Claim::Invariant;
      }
    } else if (!mendKeyword({Tok::Invariant, Tok::Decreases})) {
      return;
    }
  }
}

// braced ::= `{` expr `}` | `{{` expr `}}`
ExprId Parser::parseBraced(Claim claim) {
  size_t open = pos;
  unsigned errorsBefore = errorCount;
  if (take().isMissing())
    error(peek().range, "expected '{' to begin the assertion");
  bool doubled = accept(Tok::OpenAssertion);
  ExprId formula = parseExpr();
  if (!at(Tok::RBrace))
    expectedAssertionEnd();
  formula = claim == Claim::Decreases ? requireNumber(formula) : requireFormula(formula);
  while (!at(Tok::Eof) && !at(Tok::RBrace))
    take();
  for (int count = doubled ? 2 : 1; count > 0; --count) {
    const Token &close = take();
    if (close.isMissing() && error(close.range, "expected '}' to end the assertion"))
      diagnostics.note(tokens[open].range, "this '{' is still open");
    unbalanced |= close.isMissing();
  }
  if (lost || errorCount > errorsBefore)
    faultyAssertion = open;
  lost = gaveUp;
  return formula;
}

/// After a word such as `invariant` or `assert`. Braces that are sound have become brackets.
ExprId Parser::parseClaimed(Claim claim) {
  if (at(Tok::OpenAssertion))
    return parseBraced(claim);
  return claim == Claim::Decreases ? parseNumber() : parseFormula();
}

// assertion ::= braced [`|=`, before another]
Clause Parser::parseAssertion() {
  llvm::SaveAndRestore specification(inSpecification, true);
  uint32_t begin = peek().range.begin;
  ExprId formula = parseBraced(Claim::Assertion);
  Clause clause{Claim::Assertion, formula, from(begin), std::exchange(premise, std::nullopt)};
  if (isEntailmentSign(pos)) {
    take();
    premise = formula;
  }
  return clause;
}

/// Whether nothing but closing brackets, clauses and the like remains.
bool Parser::atProgramEnd() const {
  size_t next = pos;
  while (tokens.kind(next) == Tok::Semicolon || tokens.kind(next) == Tok::Dot ||
         (bodyNesting == 0 && isCloser(tokens.kind(next))))
    ++next;
  return tokens.kind(next) == Tok::Eof;
}

// assertions ::= assertion+
void Parser::parseAssertions(Block &block, unsigned leastIndent) {
  size_t open = pos;
  while (at(Tok::OpenAssertion) && (pos == open || lineIndent >= leastIndent)) {
    Clause clause = parseAssertion();
    if (!std::exchange(sawAssertion, true) && !sawStatement)
      clause.claim = Claim::Requires;
    else if (atProgramEnd())
      clause.claim = Claim::Ensures;
    if (clause.claim == Claim::Assertion)
      block.pending.push_back(clause);
    else
      program.contract.push_back(clause);
  }
  if (open == bodyStart && endsList(peek().kind) && isEquation(tokens, open))
    reportAssertionAsBody(open);
}

} // namespace imp::syntax
