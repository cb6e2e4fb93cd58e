#include "imp/Source/Characters.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/Unicode.h"

#include <clocale>
#include <cwctype>

namespace imp::syntax {
namespace {

struct Respelling {
  char32_t first;
  char32_t last;
  const char *plain;
};

// clang-format off
constexpr Respelling respellings[] = {
    // Zero width: the soft hyphen, joiners, direction marks, variation selectors, stray marks.
    {0x00AD, 0x00AD, ""}, {0x034F, 0x034F, ""}, {0x061C, 0x061C, ""}, {0x180E, 0x180E, ""},
    {0x200B, 0x200F, ""}, {0x202A, 0x202E, ""}, {0x2060, 0x2069, ""}, {0xFE00, 0xFE0F, ""},
    {0xFEFF, 0xFEFF, ""},
    {0x00A0, 0x00A0, " "}, {0x1680, 0x1680, " "}, {0x2000, 0x200A, " "}, {0x202F, 0x202F, " "},
    {0x205F, 0x205F, " "}, {0x3000, 0x3000, " "},
    {0xFB00, 0xFB00, "ff"}, {0xFB01, 0xFB01, "fi"}, {0xFB02, 0xFB02, "fl"},
    {0xFB03, 0xFB03, "ffi"}, {0xFB04, 0xFB04, "ffl"},
    {0x2019, 0x2019, "'"}, {0x2032, 0x2032, "'"}, {0x2033, 0x2033, "''"},
    {0x2010, 0x2012, "-"}, {0x037E, 0x037E, ";"}, {0x2236, 0x2236, ":"}, {0x2223, 0x2223, "|"},
    {0x2044, 0x2044, "/"}, {0x2215, 0x2215, "/"}, {0x02DC, 0x02DC, "~"}, {0x223C, 0x223C, "~"},
};
// clang-format on

constexpr bool within(char32_t code, char32_t first, char32_t last) {
  return code >= first && code <= last;
}

/// LLVM's tables have no letter class, so this asks the C library, whatever the user's locale.
bool isLetter(char32_t code) {
  static const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (unicode)
    return iswalpha_l(code, unicode);
  bool isSign = code < 0xC0 || code == 0xD7 || code == 0xF7 || within(code, 0x2000, 0x303F) ||
                within(code, 0xE000, 0xF8FF) || within(code, 0x1F000, 0x1FFFF);
  return !isSign;
}

} // namespace

Character firstWideCharacter(StringRef text) {
  const llvm::UTF8 *next = text.bytes_begin();
  llvm::UTF32 code = 0;
  if (llvm::convertUTF8Sequence(&next, text.bytes_end(), &code, llvm::strictConversion))
    return {U'\uFFFD', 1};
  return {code, static_cast<unsigned>(next - text.bytes_begin())};
}

void appendCharacter(std::string &text, char32_t code) {
  char bytes[UNI_MAX_UTF8_BYTES_PER_CODE_POINT];
  char *end = bytes;
  if (llvm::ConvertCodePointToUTF8(code, end))
    text.append(bytes, end);
  else
    appendCharacter(text, U'\uFFFD');
}

bool startsName(char32_t code) {
  return code < 0x80 ? llvm::isAlpha(static_cast<char>(code)) || code == '_' : isLetter(code);
}

bool continuesName(char32_t code) {
  if (code < 0x80)
    return llvm::isAlnum(static_cast<char>(code)) || code == '_' || code == '\'';
  if (within(code, 0x2080, 0x209C) || isLetter(code))
    return true;
  // Combining accents belong to their letter, but PDFs put the stroke of `≠` before the `=`.
  std::string text;
  appendCharacter(text, code);
  return code != 0x0338 && llvm::sys::unicode::columnWidthUTF8(text) == 0;
}

std::optional<std::string> plainForm(char32_t code) {
  if (code < 0x80)
    return std::nullopt;
  for (const Respelling &entry : respellings)
    if (within(code, entry.first, entry.last))
      return entry.plain;
  // Full-width forms, but for the two that would change where a string ends.
  if (within(code, 0xFF01, 0xFF5E) && code != 0xFF02 && code != 0xFF3C)
    return std::string(1, static_cast<char>(code - 0xFF01 + '!'));
  if (within(code, 0x1D7CE, 0x1D7FF))
    return std::string(1, static_cast<char>((code - 0x1D7CE) % 10 + '0'));
  return std::nullopt;
}

std::string plainText(StringRef text, std::vector<uint32_t> *origins) {
  std::string result;
  for (size_t at = 0; at < text.size();) {
    Character next = firstCharacter(text.substr(at));
    if (std::optional<std::string> plain = plainForm(next.code))
      result += *plain;
    else
      result += text.substr(at, next.size);
    if (origins)
      origins->resize(result.size(), at);
    at += next.size;
  }
  if (origins)
    origins->push_back(text.size());
  return result;
}

bool isPlain(StringRef text) {
  for (size_t at = 0; at < text.size(); ++at)
    if ((text[at] & 0xC0) == 0xC0 && plainForm(firstCharacter(text.substr(at)).code))
      return false;
  return true;
}

std::string foldedWord(StringRef word) {
  std::string result;
  while (!word.empty()) {
    auto [code, size] = firstCharacter(word);
    if (within(code, 0x1D400, 0x1D6A3))
      code = (code - 0x1D400) % 26 + 'a';
    else if (code == 0x210E) // The italic h lies outside that block.
      code = 'h';
    if (code < 0x80)
      result += llvm::toLower(static_cast<char>(code));
    else
      result += word.take_front(size);
    word = word.drop_front(size);
  }
  return result;
}

} // namespace imp::syntax
