// Clauses and Hoare assertions.
#include "Braces.h"
#include "Grammar.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::syntax {

// clause ::= WORD [`:`] expr
Clause parseClause(ParseContext &in, Claim claim) {
  llvm::SaveAndRestore specification(in.inSpecification, true);
  uint32_t begin = in.take().range.begin;
  in.accept(Tok::Colon);
  ExprId expr = parseClaimed(in, claim);
  if (claim == Claim::Decreases && in.at(Tok::Comma))
    in.fail(
        "multiple-measures", in.peek().range, "a loop has one measure",
        "leave the clause out, and 'imp verify --total' looks for several in lexicographic order");
  return {claim, expr, in.from(begin)};
}

// contract-clause ::= (`requires` | `ensures`) expr
void parseContractClause(ParseContext &in) {
  bool isRequires = in.at(Tok::Requires);
  if (OpenProcedure *owner = in.procedure) {
    if (isRequires && owner->sawStatement)
      in.error("misplaced-clause", in.peek().range,
               in.tokens.quoted(in.peek()) +
                   " speaks of the whole procedure, and belongs at its start",
               "write 'assume' or 'assert' for what holds at this point");
    owner->procedure.contract.push_back(
        parseClause(in, isRequires ? Claim::Requires : Claim::Ensures));
    return;
  }
  if (isRequires ? in.sawStatement : in.bodyNesting > 0)
    in.error("misplaced-clause", in.peek().range,
             in.tokens.quoted(in.peek()) + " speaks of the whole program, and belongs at its start",
             "write 'assume' or 'assert' for what holds at this point");
  in.program.contract.push_back(parseClause(in, isRequires ? Claim::Requires : Claim::Ensures));
}

static bool isEntailmentSign(ParseContext &in, size_t index) {
  return (in.tokens.kind(index) == Tok::Entails || in.tokens.kind(index) == Tok::Implies) &&
         in.tokens.kind(index + 1) == Tok::OpenAssertion;
}

/// The first token past the assertions, and the signs between them, that start at this one.
static size_t skipAssertions(ParseContext &in, size_t index) {
  while (in.tokens.kind(index) == Tok::OpenAssertion) {
    bool doubled = in.tokens.kind(index + 1) == Tok::OpenAssertion;
    while (in.tokens.kind(index) != Tok::RBrace)
      ++index;
    index += doubled ? 2 : 1;
    index += isEntailmentSign(in, index);
  }
  return index;
}

/// Reports what stands after the formula of an assertion, in place of its `}`.
static void expectedAssertionEnd(ParseContext &in) {
  if (refuseAssignmentSign(in))
    return;
  const char *hint = "";
  if (in.at(Tok::Semicolon) && in.peek(1).kind == Tok::RBrace)
    hint = "an assertion has no ';', and an assignment has ':='";
  else if (in.at(Tok::Comma) || in.at(Tok::Semicolon) ||
           (in.at(Tok::Name) && !isAssignmentSign(in.peek(1).kind)))
    hint = "write 'and' to join two conditions";
  expected(in, "'}' to end the assertion", hint, "unclosed-construct");
}

// braced ::= `{` [`⇓`] expr `}` | `{{` [`⇓`] expr `}}` | `[` expr `]`
static ExprId parseBraced(ParseContext &in, Claim claim) {
  size_t open = in.pos;
  unsigned errorsBefore = in.errorCount;
  if (in.take().isMissing())
    in.fail("unclosed-construct", in.peek().range, "expected '{' to begin the assertion");
  bool doubled = in.accept(Tok::OpenAssertion);
  ExprId formula = parseExpr(in);
  if (!in.at(Tok::RBrace))
    expectedAssertionEnd(in);
  formula = claim == Claim::Decreases ? requireNumber(in, formula) : requireFormula(in, formula);
  while (!in.at(Tok::Eof) && !in.at(Tok::RBrace))
    in.take();
  for (int count = doubled ? 2 : 1; count > 0; --count) {
    const Token &close = in.take();
    if (close.isMissing() &&
        in.fail("unclosed-construct", close.range, "expected '}' to end the assertion"))
      in.diagnostics.note(in.tokens[open].range, "this '{' is still open");
    in.unbalanced |= close.isMissing();
  }
  if (in.lost || in.errorCount > errorsBefore)
    in.faultyAssertion = open;
  in.lost = in.gaveUp;
  return formula;
}

// assertion ::= braced [`|=`, before another]
static Clause parseAssertion(ParseContext &in) {
  llvm::SaveAndRestore specification(in.inSpecification, true);
  uint32_t begin = in.peek().range.begin;
  bool isTotal = in.tokens.opensTotal(in.pos) || in.tokens.opensTotal(in.pos + 1);
  ExprId formula = parseBraced(in, Claim::Assertion);
  Clause clause{Claim::Assertion, formula, in.from(begin), std::exchange(in.premise, std::nullopt),
                isTotal};
  if (isEntailmentSign(in, in.pos)) {
    in.take();
    in.premise = formula;
  }
  return clause;
}

// loop-clause ::= (`invariant` | `decreases`) expr [`;`] | assertion, before `do`
void parseLoopClauses(ParseContext &in, Clauses &clauses) {
  auto isClause = [](Tok kind) { return kind == Tok::Invariant || kind == Tok::Decreases; };
  while (!in.lost) {
    if (isClause(in.peek().kind)) {
      clauses.push_back(
          parseClause(in, in.at(Tok::Invariant) ? Claim::Invariant : Claim::Decreases));
      if (in.at(Tok::Semicolon) && (isClause(in.peek(1).kind) || in.peek(1).kind == Tok::Do ||
                                    in.peek(1).kind == Tok::LBrace))
        in.take();
    } else if (in.at(Tok::OpenAssertion)) {
      Tok next = in.tokens.kind(skipAssertions(in, in.pos));
      if (next != Tok::Do && !isClause(next))
        return;
      while (in.at(Tok::OpenAssertion)) {
        clauses.push_back(parseAssertion(in));
        clauses.back().claim = Claim::Invariant;
      }
    } else if (!correctKeyword(in, {Tok::Invariant, Tok::Decreases})) {
      return;
    }
  }
}

/// Reads the clauses that stand first in the brackets of a loop's body, or just before a loop.
bool parseLooseClauses(ParseContext &in) {
  auto atClause = [&] { return in.at(Tok::Invariant) || in.at(Tok::Decreases); };
  if (!in.isExtended() || !atClause())
    return false;
  const Token &word = in.peek();
  Clauses *owner = in.pos == in.loopBody.token + 1 ? in.loopBody.clauses : nullptr;
  bool isBody = in.pos == in.bodyStart;
  Clauses clauses;
  for (; !in.lost && atClause(); in.skipSemicolons())
    clauses.push_back(parseClause(in, in.at(Tok::Invariant) ? Claim::Invariant : Claim::Decreases));
  bool precedesLoop = in.at(Tok::While) || in.at(Tok::For);
  if (owner && precedesLoop)
    in.error("misplaced-clause", word.range,
             "this " + in.tokens.quoted(word) +
                 " reads two ways: as that of the loop round it, or of the next",
             "write it after the condition of its loop");
  else if (owner && !endsList(in.peek().kind))
    llvm::append_range(*owner, clauses);
  else if (precedesLoop && !isBody)
    in.nextClauses = std::move(clauses);
  else
    in.error("misplaced-clause", word.range,
             in.tokens.quoted(word) + " belongs in the head of a loop",
             "write it between the loop's condition and 'do'");
  return true;
}

/// After a word such as `invariant` or `assert`. Braces that are sound have become brackets.
ExprId parseClaimed(ParseContext &in, Claim claim) {
  if (in.at(Tok::OpenAssertion))
    return parseBraced(in, claim);
  return claim == Claim::Decreases ? parseNumber(in) : parseFormula(in);
}

/// Whether nothing but closing brackets, clauses and the like remains.
static bool atProgramEnd(ParseContext &in) {
  size_t next = in.pos;
  while (in.tokens.kind(next) == Tok::Semicolon || in.tokens.kind(next) == Tok::Dot ||
         (in.bodyNesting == 0 && isCloser(in.tokens.kind(next))))
    ++next;
  return in.tokens.kind(next) == Tok::Eof;
}

// assertions ::= assertion+
void parseAssertions(ParseContext &in, Items &block, unsigned leastIndent) {
  size_t open = in.pos;
  while (in.at(Tok::OpenAssertion) && (in.pos == open || in.lineIndent >= leastIndent)) {
    Clause clause = parseAssertion(in);
    if (!std::exchange(in.sawAssertion, true) && !in.sawStatement)
      clause.claim = Claim::Requires;
    else if (!in.procedure && atProgramEnd(in))
      clause.claim = Claim::Ensures;
    if (clause.claim == Claim::Assertion)
      block.pending.push_back(clause);
    else
      in.program.contract.push_back(clause);
  }
  if (open == in.bodyStart && endsList(in.peek().kind) && isEquation(in.tokens, open))
    reportAssertionAsBody(in, open);
}

void reportAssertionAsBody(ParseContext &in, size_t open) {
  in.lost |= open == in.faultyAssertion;
  in.fail("assertion-as-body", in.from(in.tokens[open].range.begin),
          "this is a Hoare assertion, which cannot be a body by itself",
          isEquation(in.tokens, open) ? "write ':=' to assign" : "put a statement after it");
}

} // namespace imp::syntax
