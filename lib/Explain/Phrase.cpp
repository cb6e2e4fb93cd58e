#include "Phrase.h"

#include "imp/Semantics/Derivation.h"
#include "imp/Source/Characters.h"
#include "imp/Support/Int64.h"

namespace imp::explain {

Token nameToken(StringRef letter, std::optional<uint64_t> subscript) {
  return {.piece = Piece::Variable,
          .text = letter.str(),
          .isName = true,
          .subscript = subscript ? std::to_string(*subscript) : ""};
}

Phrase &Phrase::symbol(StringRef text) {
  tokens.push_back({Piece::Symbol, text.str()});
  return *this;
}

Phrase &Phrase::space() {
  tokens.push_back({Piece::Space, " "});
  return *this;
}

Phrase &Phrase::infix(StringRef text) { return space().symbol(text).space(); }

Phrase &Phrase::add(const Phrase &other) {
  tokens.insert(tokens.end(), other.tokens.begin(), other.tokens.end());
  return *this;
}

std::string Phrase::spell(StringRef opening, StringRef closing,
                          llvm::function_ref<std::string(size_t)> spellToken) const {
  std::string text;
  bool isInMark = false;
  for (size_t i = 0; i < tokens.size(); ++i) {
    if (std::exchange(isInMark, tokens[i].isMarked) != tokens[i].isMarked)
      text += tokens[i].isMarked ? opening : closing;
    text += spellToken(i);
  }
  return isInMark ? text + closing.str() : text;
}

std::string Phrase::text(StringRef opening, StringRef closing) const {
  return spell(opening, closing, [&](size_t i) { return tokens[i].text + tokens[i].subscript; });
}

size_t widthOf(StringRef text) {
  return llvm::count_if(text, std::not_fn(syntax::isContinuationByte));
}

size_t Phrase::width() const {
  size_t width = 0;
  for (const Token &token : tokens)
    width += widthOf(token.text) + token.subscript.size();
  return width;
}

static std::string shortenDigits(StringRef digits, size_t most) {
  constexpr size_t keptDigits = 12;
  if (digits.size() <= most)
    return digits.str();
  return (digits.take_front(keptDigits) + "…" + digits.take_back(keptDigits)).str();
}

Token numberToken(const Integer &value, size_t maxDigits) {
  // Past this, finding the leading digits costs more than all else in a judgement.
  constexpr size_t maxBits = 20000;
  if (uint64_t bits = bitLength(value); bits > maxBits && maxDigits != SIZE_MAX)
    return Token{Piece::String, (value < 0 ? "-(" : "(") + std::to_string(bits) + " bits)"};
  return Token{Piece::Numeral, shortenDigits(value.get_str(), maxDigits)};
}

Phrase truthPhrase(bool value) { return Token{Piece::Keyword, value ? "true" : "false"}; }

Phrase valuePhrase(ValueRef value, Shape shape, size_t maxDigits) {
  Phrase phrase;
  auto addMark = [&](StringRef mark) {
    phrase.symbol(mark);
    if (mark == "," || mark == ":")
      phrase.space();
  };
  ValueWriter{addMark, [&](const Integer &number) { phrase.add(numberToken(number, maxDigits)); },
              [&](bool truth) { phrase.add(truthPhrase(truth)); }, mostShownElements}
      .write(value, shape);
  return phrase;
}

Phrase configurationPhrase(const Phrase &term, const Phrase &state) {
  Phrase phrase;
  phrase.tokens.reserve(term.tokens.size() + state.tokens.size() + 8);
  phrase.symbol("⟨").add(term).symbol(",").space().add(state).symbol("⟩");
  return phrase;
}

Phrase mappingPhrase(const Program &program, ArrayRef<VarId> variables, ValueOf valueOf,
                     Limits limits, StringRef opening, StringRef closing) {
  Phrase phrase;
  phrase.symbol(opening);
  size_t width = 0;
  for (VarId variable : variables) {
    ValueRef value = valueOf(variable);
    if (!value)
      continue;
    if (width > 0)
      phrase.symbol(",").space();
    if (width > limits.columns) {
      phrase.symbol("…");
      break;
    }
    Phrase entry(Token{Piece::Variable, program[variable].name});
    entry.infix("↦").add(valuePhrase(value, program[variable].shape, limits.digits));
    width += entry.width() + 2;
    phrase.add(entry);
  }
  phrase.symbol(closing);
  return phrase;
}

} // namespace imp::explain
