#include "imp/Source/SourceFile.h"

#include "Encoding.h"

#include "imp/Source/Characters.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

namespace imp {
namespace {

using syntax::isContinuationByte;

constexpr uint32_t blockSize = 256;
/// An excerpt shows this many characters, of which at most `excerptLead` before the caret.
constexpr unsigned excerptLength = 120;
constexpr unsigned excerptLead = 80;

uint32_t countCodePoints(StringRef text) {
  return text.size() - llvm::count_if(text, isContinuationByte);
}

llvm::Error cannotRead(StringRef name, const llvm::Twine &why) {
  return fail(ExitCode::BadInput, "cannot read '" + name + "': " + why);
}

/// Appends one character as a terminal should show it, and gives its width.
unsigned show(StringRef character, unsigned column, std::string &out) {
  if (character == "\t") {
    out.append(8 - column % 8, ' ');
    return 8 - column % 8;
  }
  if (character.size() == 1 && llvm::isPrint(character.front())) {
    out += character;
    return 1;
  }
  if (syntax::plainForm(syntax::firstCharacter(character).code) == "")
    return 0;
  int width = llvm::sys::unicode::columnWidthUTF8(character);
  out += width < 0 ? "\uFFFD" : character;
  return width < 0 ? 1 : width;
}

} // namespace

llvm::Expected<SourceFile> SourceFile::fromBytes(StringRef name, StringRef bytes) {
  if (bytes.size() > maxSourceBytes)
    return cannotRead(name, "it is larger than the limit of 64 MiB");
  std::optional<std::string> decoded = syntax::decode(bytes);
  if (!decoded)
    return cannotRead(name, "it is a binary file, not text");
  if (StringRef(*decoded).starts_with("{\\rtf"))
    return cannotRead(name, "it is rich text; save it as plain text");
  SourceFile source;
  source.fileName = name.str();
  source.contents = std::move(*decoded);
  StringRef text = source.contents;
  source.recoded = text != bytes;
  source.lineStarts.push_back(0);
  for (size_t at = text.find('\n'); at != StringRef::npos; at = text.find('\n', at + 1))
    source.lineStarts.push_back(at + 1);
  if (!llvm::isASCII(text)) {
    uint32_t count = 0;
    for (size_t at = 0; at <= text.size(); at += blockSize) {
      source.blockCounts.push_back(count);
      count += countCodePoints(text.substr(at, blockSize));
    }
  }
  return source;
}

uint32_t SourceFile::codePointsBefore(uint32_t offset) const {
  if (blockCounts.empty())
    return offset;
  return blockCounts[offset / blockSize] +
         countCodePoints(text().slice(offset - offset % blockSize, offset));
}

Position SourceFile::position(uint32_t offset) const {
  offset = std::min<uint32_t>(offset, contents.size());
  uint32_t line = llvm::upper_bound(lineStarts, offset) - lineStarts.begin();
  return {line, codePointsBefore(offset) - codePointsBefore(lineStarts[line - 1]) + 1};
}

Excerpt SourceFile::excerpt(SourceRange range) const {
  uint32_t caret = std::min<uint32_t>(range.begin, contents.size());
  Excerpt result{.position = position(caret), .caretWidth = 0};
  uint32_t line = result.position.line;
  uint32_t lineEnd = line < lineStarts.size() ? lineStarts[line] - 1 : contents.size();
  uint32_t at = lineStarts[line - 1];
  unsigned column = 0;
  if (result.position.column > excerptLead &&
      codePointsBefore(lineEnd) - codePointsBefore(at) > excerptLength) {
    at = caret;
    for (unsigned back = 0; back < excerptLead / 2;)
      back += !isContinuationByte(contents[--at]);
    result.text = "...";
    column = result.caretOffset = 3;
  }
  for (unsigned shown = 0; at < lineEnd && shown < excerptLength; ++shown) {
    unsigned size = syntax::firstCharacter(text().substr(at)).size;
    unsigned width = show(text().substr(at, size), column, result.text);
    column += width;
    if (at < caret)
      result.caretOffset = column;
    else if (at < range.end)
      result.caretWidth += width;
    at += size;
  }
  if (at < lineEnd)
    result.text += "...";
  result.caretWidth = std::max(result.caretWidth, 1U);
  return result;
}

} // namespace imp
