// Source text and places in it.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Failure.h"

#include <string>
#include <vector>

namespace imp {

/// Byte offsets into SourceFile::text(), the end excluded.
struct SourceRange {
  uint32_t begin = 0;
  uint32_t end = 0;
  bool operator==(const SourceRange &) const = default;
};

/// Both count from 1; columns count code points.
struct Position {
  uint32_t line = 1;
  uint32_t column = 1;
};

/// One line made fit to show: tabs expanded, control characters replaced, a long line cut.
/// Executables carry these for their run-time errors, which print as
///
///     a.imp:1:9: error: MESSAGE
///         1 | x := 1; abort
///           |         ^~~~~
struct Excerpt {
  Position position;
  std::string text;
  uint32_t caretOffset = 0; ///< Terminal columns before the caret.
  uint32_t caretWidth = 1;
};

/// It keeps every offset within 32 bits, whatever the encoding.
inline constexpr size_t maxSourceBytes = size_t{64} << 20;

class SourceFile {
public:
  /// Decodes `bytes` from any supported encoding.
  static llvm::Expected<SourceFile> fromBytes(StringRef name, StringRef bytes);

  StringRef name() const { return fileName; }
  /// Valid UTF-8 with LF line ends.
  StringRef text() const { return contents; }

  /// Whether text() differs from the bytes that were read.
  bool wasRecoded() const { return recoded; }

  /// Neither takes time in proportion to the length of the line.
  Position position(uint32_t offset) const;
  Excerpt excerpt(SourceRange range) const;

private:
  uint32_t codePointsBefore(uint32_t offset) const;

  std::string fileName;
  std::string contents;
  bool recoded = false;
  std::vector<uint32_t> lineStarts;
  /// The code points before each block of the text; empty for ASCII.
  std::vector<uint32_t> blockCounts;
};

} // namespace imp
