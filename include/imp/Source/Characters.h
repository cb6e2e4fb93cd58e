// What the lexer and the excerpts need to know of single characters.
#pragma once

#include "imp/Support/Basics.h"

#include <optional>
#include <string>

namespace imp::syntax {

struct Character {
  char32_t code = 0;
  unsigned size = 0; ///< In bytes.
};

constexpr bool isContinuationByte(char byte) { return (byte & 0xC0) == 0x80; }

Character firstWideCharacter(StringRef text);

/// The first character of valid UTF-8; of size 0 if there is none.
inline Character firstCharacter(StringRef text) {
  if (text.empty())
    return {};
  char32_t byte = *text.bytes_begin();
  return byte < 0x80 ? Character{byte, 1} : firstWideCharacter(text);
}

void appendCharacter(std::string &text, char32_t code);

bool startsName(char32_t code);
bool continuesName(char32_t code);

/// The plain text that a character pasted from a slide or a PDF stands for: nothing for one of
/// zero width, `fi` for the ligature. Gives no value for a character that stands for itself.
std::optional<std::string> plainForm(char32_t code);

/// `text` with each character in its plain form. `origins` gets, for each byte of the result
/// and for its end, the offset in `text`.
std::string plainText(StringRef text, std::vector<uint32_t> *origins = nullptr);
bool isPlain(StringRef text);

/// Lower case, with the bold and italic letters of equation editors made ASCII.
std::string foldedWord(StringRef word);

} // namespace imp::syntax
