// What braces hold: statements, or a formula. The passes run in the order given here.
#pragma once

#include "Notation.h"

namespace imp::syntax {

/// Reads `inv { b }` and `{ inv b }` as `inv (b)`.
void bracketClauses(Tokens &tokens);

/// Marks the braces that hold one formula as Hoare assertions, `{x = a}` included.
void markAssertions(Tokens &tokens, Diagnostics &diagnostics);

/// Marks the assertions that have a syntax error, so that the parser reports that error. A missing
/// brace is added as an empty token. Valid text is never changed.
void markFaultyAssertions(Tokens &tokens, const Notation &notation);

/// For a file without `:=`: makes each `{x = a}` a block, leaves it an assertion, or reports it.
void classifyEquations(Tokens &tokens, const Notation &notation, Diagnostics &diagnostics);

/// Whether the assertion that opens at this token is `{x = a}`.
bool isEquation(const Tokens &tokens, size_t open);

/// Whether a call starts here that is no operand, and not of a definition.
bool isCallStatement(const Tokens &tokens, size_t index);

/// Whether a body starts at this token: it follows `do`, `then`, `else`, `repeat` or a guard.
bool startsBody(const Tokens &tokens, size_t index);

} // namespace imp::syntax
