// A formula as a list of tokens, which each output format spells in its own way.
#pragma once

#include "imp/AST/Printer.h"
#include "imp/Semantics/Scopes.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace imp::explain {

struct Token {
  Piece piece;
  std::string text;
  /// Stands for a state, a term or a tree, as σ₀ and W do.
  bool isName = false;
  /// Belongs to the part that the next step reduces.
  bool isMarked = false;
  std::string subscript;
};

Token nameToken(StringRef letter, std::optional<uint64_t> subscript = std::nullopt);

struct Phrase {
  Phrase() = default;
  Phrase(Token token) { tokens.push_back(std::move(token)); }

  Phrase &symbol(StringRef text);
  Phrase &space();
  /// A symbol with a space on either side.
  Phrase &infix(StringRef text);
  Phrase &add(const Phrase &other);

  /// Joins the spellings of the tokens, by index, with the marked part between two brackets.
  std::string spell(StringRef opening, StringRef closing,
                    llvm::function_ref<std::string(size_t)> spellToken) const;
  /// Plain text.
  std::string text(StringRef opening = "[", StringRef closing = "]") const;
  /// In code points.
  size_t width() const;

  std::vector<Token> tokens;
};

size_t widthOf(StringRef text);

/// Leaves out the middle digits if there are too many, and gives just the size of a huge number.
/// SIZE_MAX asks for every digit.
Token numberToken(const Integer &value, size_t maxDigits);
Phrase truthPhrase(bool value);
/// Of an array it has the first elements.
Phrase valuePhrase(ValueRef value, Shape shape, size_t maxDigits);

/// `⟨term, state⟩`
Phrase configurationPhrase(const Phrase &term, const Phrase &state);

struct Limits {
  size_t columns;
  size_t digits;
};

using ValueOf = llvm::function_ref<ValueRef(VarId)>;

/// `x ↦ 1, y ↦ 2` between two brackets. Variables for which `valueOf` gives null are left out.
Phrase mappingPhrase(const Program &program, ArrayRef<VarId> variables, ValueOf valueOf,
                     Limits limits, StringRef opening = "{", StringRef closing = "}");

/// For the variables of the top level.
inline auto valuesIn(const Program &program, const Configuration &configuration) {
  return [&](VarId id) { return shownValue(program, configuration, id); };
}

/// Without the line's end.
inline StringRef trimmed(StringRef output) { return output.drop_back(output.ends_with('\n')); }

/// A line of a legend.
struct Definition {
  Token name;
  Phrase meaning;
  StringRef sign = "=";

  Phrase equation() const { return Phrase(name).infix(sign).add(meaning); }
};

} // namespace imp::explain
