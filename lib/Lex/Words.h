// The passes that give tokens their kinds beyond the core. No word is reserved there, so each is
// judged by its neighbours, and the parser and its passes then see kinds only.
#pragma once

#include "imp/Lex/Lexer.h"

namespace imp::syntax {

/// Removes labels, the brackets of tuples and the `@` of clauses, and makes `end for` and the like
/// one token.
void dropDecorations(Tokens &tokens);

/// For LexOptions::bracketsAssert; it runs first.
void braceAssertions(Tokens &tokens);

/// Finds the keywords, calls, indices, signatures and conditional expressions, from the left.
void markWords(Tokens &tokens, const LexOptions &options);

} // namespace imp::syntax
