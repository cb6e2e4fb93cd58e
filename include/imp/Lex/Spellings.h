// Every spelling of every token, in tables.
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

/// The kind beyond the core of a symbol that is foreign to it.
Tok extendedKind(StringRef symbol);

// clang-format off
/// The words beyond the core. Each is a name, except where its neighbours make it a keyword.
enum class Word : uint8_t {
  None,
  Integer, Truth, Array, ForeignType, Void,
  Procedure, Function, Predicate, Local, Global,
  Modifier, ///< Says nothing that matters here, as `static`.
  Frame,    ///< Starts a clause that says nothing that matters here, as `modifies`.
  For, Loop, Break, Continue, Halt, Return, Throw, Try, Catch, Havoc, Call,
  Skip, PrintLine, ReadLine, Elif, EndLoop, End, True, False,
};
// clang-format on

constexpr bool isType(Word word) { return word >= Word::Integer && word <= Word::Void; }

/// In any case.
Word wordOf(StringRef spelling);

} // namespace imp::syntax
