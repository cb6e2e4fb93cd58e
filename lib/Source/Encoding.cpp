#include "Encoding.h"

#include "imp/Source/Characters.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/Endian.h"

namespace imp::syntax {
namespace {

using llvm::endianness;

/// Bytes 0x80 to 0x9F; the rest of Windows-1252 is Latin-1.
constexpr std::u16string_view windowsRow = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD"
                                           u"\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
static_assert(windowsRow.size() == 32);

std::optional<std::string> fromUtf16(StringRef bytes, endianness order) {
  // A shell may have appended a one-byte line end. Any other odd byte is an error.
  if (bytes.size() % 2 && bytes.back() != '\n')
    return std::nullopt;
  std::vector<llvm::UTF16> units(bytes.size() / 2);
  for (size_t i = 0; i < units.size(); ++i)
    units[i] = llvm::support::endian::read16(&bytes.data()[2 * i], order);
  std::string text;
  return llvm::convertUTF16ToUTF8String(units, text) ? std::optional(std::move(text))
                                                     : std::nullopt;
}

std::optional<std::string> fromUtf32(StringRef bytes, endianness order) {
  if (bytes.size() % 4)
    return std::nullopt;
  std::string text;
  for (size_t at = 0; at < bytes.size(); at += 4)
    appendCharacter(text, llvm::support::endian::read32(&bytes.data()[at], order));
  return text;
}

/// Programs are mostly ASCII, so UTF-16 without a mark has a zero in most of its high bytes.
std::optional<endianness> unmarkedUtf16(StringRef bytes) {
  bytes = bytes.take_front(4096);
  size_t zeros[2] = {};
  for (size_t at = 0; at < bytes.size(); ++at)
    zeros[at % 2] += bytes[at] == 0;
  if (zeros[1] * 4 > bytes.size() && zeros[0] * 4 < zeros[1])
    return endianness::little;
  if (zeros[0] * 4 > bytes.size() && zeros[1] * 4 < zeros[0])
    return endianness::big;
  return std::nullopt;
}

unsigned utf8SequenceSize(StringRef bytes) {
  return llvm::isLegalUTF8Sequence(bytes.bytes_begin(), bytes.bytes_end())
             ? llvm::getNumBytesForUTF8(bytes.front())
             : 0;
}

std::string fromEightBits(StringRef bytes) {
  const llvm::UTF8 *begin = llvm::find_if(bytes.bytes(), [](unsigned char c) { return c >= 0x80; });
  if (llvm::isLegalUTF8String(&begin, bytes.bytes_end()))
    return bytes.str();
  // Windows-1252 can pass for UTF-8 in places (`×–` does), but hardly for its Latin, Greek or
  // longer sequences. A file with those is UTF-8 into which an older editor has put some bytes.
  bool isMixed = false;
  for (size_t at = 0; at < bytes.size() && !isMixed; ++at)
    isMixed =
        (bytes[at] & 0x80) && utf8SequenceSize(bytes.substr(at)) >=
                                  (StringRef("\xC2\xC3\xCE\xCF").contains(bytes[at]) ? 2U : 3U);
  std::string text;
  while (!bytes.empty()) {
    unsigned size = isMixed ? utf8SequenceSize(bytes) : 0;
    unsigned char byte = bytes.front();
    if (size)
      text += bytes.take_front(size);
    else
      appendCharacter(text, byte >= 0x80 && byte < 0xA0 ? windowsRow[byte - 0x80] : byte);
    bytes = bytes.drop_front(std::max(size, 1U));
  }
  return text;
}

std::optional<std::string> toUtf8(StringRef bytes) {
  if (bytes.starts_with(StringRef("\xFF\xFE\0\0", 4)))
    return fromUtf32(bytes, endianness::little);
  if (bytes.starts_with(StringRef("\0\0\xFE\xFF", 4)))
    return fromUtf32(bytes, endianness::big);
  if (bytes.starts_with("\xFF\xFE"))
    return fromUtf16(bytes, endianness::little);
  if (bytes.starts_with("\xFE\xFF"))
    return fromUtf16(bytes, endianness::big);
  if (std::optional<endianness> order = unmarkedUtf16(bytes))
    return fromUtf16(bytes, *order);
  return fromEightBits(bytes);
}

bool looksBinary(StringRef text) {
  if (text.contains('\0') || text.starts_with("%PDF-"))
    return true;
  StringRef sample = text.take_front(4096);
  size_t controls = llvm::count_if(
      sample, [](unsigned char byte) { return byte < '\t' || (byte > '\r' && byte < ' '); });
  return controls > 2 && controls * 20 > sample.size();
}

/// Slides break a line with a vertical tab, and some editors with a Unicode separator.
size_t lineEndSize(StringRef text) {
  for (StringRef end : {"\r\r\n", "\r\n", "\r", "\v", "\u0085", "\u2028", "\u2029"})
    if (text.starts_with(end))
      return end.size();
  return 0;
}

} // namespace

std::optional<std::string> decode(StringRef bytes) {
  std::optional<std::string> text = toUtf8(bytes);
  if (!text || looksBinary(*text))
    return std::nullopt;
  StringRef rest = *text;
  rest.consume_front("\uFEFF");
  rest.consume_back("\x1A"); // The end mark of DOS.
  char *out = text->data();
  for (const char *in = rest.begin(), *end = rest.end(); in != end;) {
    bool mayEndLine = *in == '\r' || *in == '\v' || *in == '\xC2' || *in == '\xE2';
    size_t size = mayEndLine ? lineEndSize(StringRef(in, end - in)) : 0;
    *out++ = size ? '\n' : *in;
    in += size ? size : 1;
  }
  text->resize(out - text->data());
  return text;
}

} // namespace imp::syntax
