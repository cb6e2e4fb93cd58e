// Laying out specifications.
#include "Layout.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::formatting {

bool Layout::needsBraces(const Clause &clause) const {
  return clause.isTotal || clause.premise || conclusions.contains(clause.expr);
}

bool Layout::isInBraces(const Clause &clause) const {
  if (isOutline || needsBraces(clause))
    return true;
  StringRef text = source.slice(clause.range.begin, clause.range.end);
  return text.ends_with("}") && !llvm::isAlpha(text.front());
}

void Layout::formulaInBraces(const Clause &clause, StringRef sign) {
  const Expr &formula = program[clause.expr];
  // After a brace, `if` would start a statement.
  std::string text = formula.kind != ExprKind::Conditional
                         ? code(clause.expr)
                         : "(" + code(formula.operands[0]) + ") ? (" + code(formula.operands[1]) +
                               ") : (" + code(formula.operands[2]) + ")";
  // Where nothing assigns with `:=`, `{x = a}` could be an assignment.
  bool needsBrackets = !assigns && formula.kind == ExprKind::Compare &&
                       formula.links.front().op == Comparison::Eq &&
                       program[formula.first].kind == ExprKind::Variable;
  out.lineAt(clause.range.begin, sign + (clause.isTotal ? "{⇓ " : "{ ") +
                                     (needsBrackets ? "(" : "") + text +
                                     (needsBrackets ? ") }" : " }"));
  hasBegun = true;
}

/// `|=` must stand directly between two assertions, so a whole chain of them is written at its
/// first one. A conclusion that belongs elsewhere, like a postcondition after `fi`, is repeated
/// there.
void Layout::braces(const Clause &clause) {
  if (clause.premise) {
    if (out.size() != endOfChain)
      formulaInBraces(clause, "");
    return;
  }
  formulaInBraces(clause, "");
  for (const Clause *next = &clause; (next = conclusions.lookup(next->expr));)
    formulaInBraces(*next, style == Style::Unicode ? "⊨ " : "|= ");
  endOfChain = out.size();
}

void Layout::wordClause(const Clause &clause) {
  out.lineAt(clause.range.begin, keyword(keywordOf(clause.claim)) + " " + code(clause.expr));
}

void Layout::contractClause(const Clause &clause) {
  declarationsBefore(clause.range.begin);
  if (isInBraces(clause))
    braces(clause);
  else
    wordClause(clause);
  endsInAssertion = false;
}

void Layout::assertions(ArrayRef<Clause> clauses) {
  for (const Clause &clause : clauses) {
    declarationsBefore(clause.range.begin);
    // First or last in the text it would be read as the contract, so `{ true }` takes that place.
    if (!hasBegun)
      out.line("{ " + keyword("true") + " }");
    braces(clause);
    endsInAssertion = true;
  }
}

void Layout::headClauses(ArrayRef<Clause> clauses) {
  for (const Clause &clause : clauses) {
    if (needsBraces(clause))
      braces(clause);
    else
      wordClause(clause);
  }
}

} // namespace imp::formatting
