// Every spelling of every token, in two tables.
#pragma once

#include "imp/Lex/Token.h"

namespace imp::syntax {

struct Spelling {
  StringRef text;
  Tok kind;
};

/// In lower case.
ArrayRef<Spelling> keywords();

/// The keyword that `word` spells in any case, or else Tok::Name.
Tok keywordKind(StringRef word);

bool isReservedWord(StringRef word);

/// The longest symbol that `text` starts with, or null.
const Spelling *matchSymbol(StringRef text);

} // namespace imp::syntax
