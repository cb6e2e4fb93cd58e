// Questions about tokens whose kinds are still those of the core. Brackets are matched once and
// then jumped over, so that asking at every token stays linear.
#pragma once

#include "imp/Lex/Lexer.h"

namespace imp::syntax {

/// The tokens of a procedure from its name up to its clauses or its body.
struct Signature {
  size_t name;
  size_t end;
  bool hasResultType = false;
};

class Lookahead {
public:
  explicit Lookahead(const Tokens &tokens);

  /// The partner of a bracket, or the bracket itself if it has none.
  size_t partner(size_t bracket) const { return partners[bracket]; }
  bool isOnSameLine(size_t index) const { return !tokens[index].startsLine; }

  // Each gives the index past what starts at `index`, or `index` if none does.
  size_t skipExpression(size_t index) const;
  size_t skipType(size_t index) const;

  /// Whether what follows the word shows it to be a variable.
  bool isUsedAsVariable(size_t word) const;
  /// Whether it could be the name in a declaration.
  bool isDeclarable(size_t index) const;
  /// Whether a statement that is no expression starts here, after any round brackets.
  bool showsStatement(size_t index) const;
  /// Past any brackets.
  bool startsWithIf(size_t index) const;
  /// Also `(if b then 1 else 2)`, which starts as a statement does.
  bool bracketsExpression(size_t open) const;
  /// Whether an operator follows such brackets, as in `{ (if b then 1 else 2) > 0 }`.
  bool bracketsLeftOperand(size_t open) const;
  /// Whether the `(` after a name in a guard opens the body, as in `while i < n (i := i + 1)`.
  bool opensBodyOfGuard(size_t open) const;
  /// Whether the `while` that follows an open `do` ends it.
  bool endsDoLoop(size_t word, size_t opener) const;
  /// Of the procedure that starts here, where a statement is due.
  std::optional<Signature> findSignature(size_t first) const;
  /// Whether braces hold one expression and no statement. `x = a` and `f(x)` could be either.
  bool holdsExpression(size_t open, bool isValueDue) const;

private:
  std::optional<size_t> findProcedureName(size_t first) const;
  bool startsBareDefinition(size_t name) const;
  size_t skipResults(size_t index) const;

  const Tokens &tokens;
  std::vector<uint32_t> partners;
};

} // namespace imp::syntax
