// The formatter's output: lines of code, with the source's comments placed among them by offset.
#pragma once

#include "imp/Source/SourceFile.h"

#include "llvm/ADT/Twine.h"

namespace imp::syntax {

class SourceWriter {
public:
  SourceWriter(StringRef source, ArrayRef<SourceRange> comments)
      : source(source), comments(comments) {}

  /// Starts the line for what stands at `offset`, after the comments and blank line before it.
  void lineAt(uint32_t offset, const llvm::Twine &text);
  /// Writes only those comments and that blank line.
  void startAt(uint32_t offset);
  void line(const llvm::Twine &text);
  void append(StringRef text);
  /// A body starts here.
  void expectStatement() { isStatementDue = true; }
  size_t size() const { return out.size(); }
  /// Nothing more may follow on this line.
  void endLine() { isLineEnded = true; }

  void commentsBefore(uint32_t offset);
  /// Whether a comment that is still to be written starts in the range.
  bool hasComment(SourceRange range) const;
  /// Where the comments end that stand directly after `offset` on its line.
  uint32_t pastComments(uint32_t offset) const;
  /// Where the comments start that are lined up above the word at `offset`, and so belong to it
  /// and not to the more indented `body` before it. `offset` if there are none.
  uint32_t startOfHeading(uint32_t offset, SourceRange body) const;

  void indent();
  void dedent() { --depth; }

  std::string finish();

private:
  /// The line breaks in the white space before `offset`.
  size_t breaksBefore(uint32_t offset) const;
  size_t columnOf(uint32_t offset) const;
  ArrayRef<SourceRange> commentsFrom(uint32_t offset) const;
  void keepBlankLine(uint32_t offset);
  std::string spellComment(StringRef text);
  void nextComment();

  StringRef source;
  ArrayRef<SourceRange> comments;
  std::string out;
  unsigned depth = 0;
  bool isLineEnded = true;
  bool atBlockStart = true;
  bool isStatementDue = true;
  bool hasDashComments = false; ///< One has been written where a statement is due.
};

} // namespace imp::syntax
