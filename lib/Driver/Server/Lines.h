// Places as the protocol counts them: lines from 0, and UTF-16 units within a line.
#pragma once

#include "imp/Source/SourceFile.h"

#include "llvm/Support/LSP/Protocol.h"

namespace imp::driver {

namespace lsp = llvm::lsp;

class Lines {
public:
  /// `sent` is the editor's text, in which fewer characters end a line than in the source's.
  Lines(StringRef sent, const SourceFile &source);

  lsp::Position positionOf(uint32_t offset) const;
  lsp::Range rangeOf(SourceRange range) const {
    return {positionOf(range.begin), positionOf(range.end)};
  }
  /// A place beyond its line is the end of that.
  uint32_t offsetOf(lsp::Position position) const;
  /// The parts of the range on each of its lines.
  std::vector<lsp::Range> split(SourceRange range) const;

private:
  /// By offset, the UTF-16 units before it.
  std::vector<uint32_t> units;
  std::vector<uint32_t> starts = {0};
};

/// The offset of a place as imp's reports give it, by code points from 1.
uint32_t offsetOf(const SourceFile &source, Position position);

} // namespace imp::driver
