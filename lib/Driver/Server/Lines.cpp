#include "Lines.h"

#include "imp/Source/Characters.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

namespace imp::driver {

Lines::Lines(StringRef sent, const SourceFile &source) {
  StringRef text = source.text();
  units.reserve(text.size() + 1);
  uint32_t count = 0;
  sent.consume_front("\uFEFF");
  while (units.size() < text.size()) {
    syntax::Character character = syntax::firstCharacter(text.substr(units.size()));
    units.insert(units.end(), character.size, count);
    count += character.code > 0xFFFF ? 2 : 1;
    if (sent.consume_front("\r\n") || sent.consume_front("\r") || sent.consume_front("\n"))
      starts.push_back(units.size());
    else
      sent = sent.drop_front(syntax::firstCharacter(sent).size);
  }
  units.push_back(count);
}

lsp::Position Lines::positionOf(uint32_t offset) const {
  offset = std::min<size_t>(offset, units.size() - 1);
  auto start = llvm::upper_bound(starts, offset) - 1;
  return {static_cast<int>(start - starts.begin()),
          static_cast<int>(units[offset] - units[*start])};
}

uint32_t Lines::offsetOf(lsp::Position position) const {
  auto line = static_cast<size_t>(std::max(position.line, 0));
  if (line >= starts.size())
    return units.size() - 1;
  auto end = line + 1 < starts.size() ? units.begin() + starts[line + 1] : units.end();
  uint32_t wanted = units[starts[line]] + std::max(position.character, 0);
  return std::lower_bound(units.begin() + starts[line], end - 1, wanted) - units.begin();
}

std::vector<lsp::Range> Lines::split(SourceRange range) const {
  std::vector<lsp::Range> parts;
  for (auto next = llvm::upper_bound(starts, range.begin); range.begin < range.end; ++next) {
    uint32_t end = next == starts.end() ? range.end : std::min(range.end, *next - 1);
    if (range.begin < end)
      parts.push_back(rangeOf({range.begin, end}));
    range.begin = end + 1;
    if (next == starts.end())
      break;
  }
  return parts;
}

uint32_t offsetOf(const SourceFile &source, Position position) {
  auto offsets = llvm::seq<uint32_t>(0, source.text().size());
  auto found = llvm::partition_point(offsets, [&](uint32_t offset) {
    Position at = source.position(offset);
    return std::pair(at.line, at.column) < std::pair(position.line, position.column);
  });
  uint32_t offset = found - offsets.begin();
  while (offset < source.text().size() && syntax::isContinuationByte(source.text()[offset]))
    ++offset;
  return offset;
}

} // namespace imp::driver
