#include "SourceWriter.h"

#include "imp/Source/Characters.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::syntax {
namespace {

/// Indenting further would make the output of a deep program many times its size.
constexpr unsigned maxIndentedDepth = 40;

} // namespace

void SourceWriter::lineAt(uint32_t offset, const llvm::Twine &text) {
  startAt(offset);
  line(text);
}

void SourceWriter::startAt(uint32_t offset) {
  commentsBefore(offset);
  keepBlankLine(offset);
}

void SourceWriter::append(StringRef text) {
  out += text;
  isStatementDue = StringRef(out).ends_with(";");
}

void SourceWriter::line(const llvm::Twine &text) {
  if (!out.empty())
    out += '\n';
  out.append(size_t{2} * std::min(depth, maxIndentedDepth), ' ');
  llvm::SmallString<128> buffer;
  append(text.toStringRef(buffer));
  isLineEnded = atBlockStart = false;
}

void SourceWriter::indent() {
  ++depth;
  atBlockStart = true;
}

size_t SourceWriter::breaksBefore(uint32_t offset) const {
  size_t breaks = 0;
  for (StringRef before = source.take_front(offset); !before.empty(); before = before.drop_back()) {
    if (isContinuationByte(before.back()))
      continue;
    char32_t code = firstCharacter(source.substr(before.size() - 1)).code;
    if (code == '\n')
      ++breaks;
    else if (code != ' ' && code != '\t' && code != '\f' && plainForm(code) != " " &&
             plainForm(code) != "")
      break;
  }
  return breaks;
}

void SourceWriter::keepBlankLine(uint32_t offset) {
  if (!atBlockStart && breaksBefore(offset) > 1)
    out += '\n';
}

/// `-- ` and `{-` are known for comments where a statement is due, and are respelled elsewhere.
std::string SourceWriter::spellComment(StringRef text) {
  hasDashComments |= isStatementDue && text.starts_with("-- ");
  if (!hasDashComments && text.starts_with("--"))
    return (text.drop_front(2).ltrim().starts_with("imp:") ? "// " + text
                                                           : "//" + text.drop_front(2))
        .str();
  size_t bracket = text.starts_with("{-") ? 2 : 1; // Or Pascal's.
  if ((isStatementDue && bracket == 2) || !text.starts_with("{"))
    return text.str();
  llvm::SmallVector<StringRef> parts;
  text.drop_front(bracket).drop_back(bracket).split(parts, "*/");
  return "/*" + llvm::join(parts, "* /") + "*/";
}

void SourceWriter::nextComment() {
  SourceRange range = comments.front();
  comments = comments.drop_front();
  std::string text = spellComment(source.slice(range.begin, range.end).rtrim());
  llvm::SaveAndRestore unchanged(isStatementDue);
  if (isLineEnded || breaksBefore(range.begin) > 0) {
    keepBlankLine(range.begin);
    line(text);
  } else {
    out += ' ';
    out += text;
  }
  std::string plain = plainText(text);
  isLineEnded = !plain.starts_with("/*") && !plain.starts_with("(*") && !plain.starts_with("{-");
}

void SourceWriter::commentsBefore(uint32_t offset) {
  while (!comments.empty() && comments.front().begin < offset)
    nextComment();
}

ArrayRef<SourceRange> SourceWriter::commentsFrom(uint32_t offset) const {
  return {std::ranges::lower_bound(comments, offset, {}, &SourceRange::begin), comments.end()};
}

bool SourceWriter::hasComment(SourceRange range) const {
  ArrayRef<SourceRange> later = commentsFrom(range.begin);
  return !later.empty() && later.front().begin < range.end;
}

uint32_t SourceWriter::pastComments(uint32_t offset) const {
  for (SourceRange comment : commentsFrom(offset)) {
    if (source.find_first_not_of(" \t;", offset) != comment.begin)
      break;
    offset = comment.end;
  }
  return offset;
}

size_t SourceWriter::columnOf(uint32_t offset) const {
  return offset - (source.take_front(offset).rfind('\n') + 1);
}

uint32_t SourceWriter::startOfHeading(uint32_t offset, SourceRange body) const {
  for (SourceRange comment : commentsFrom(body.end)) {
    if (comment.begin >= offset || breaksBefore(offset) == 0)
      break;
    if (breaksBefore(comment.begin) > 0 && columnOf(comment.begin) == columnOf(offset) &&
        columnOf(offset) < columnOf(body.begin))
      return comment.begin;
  }
  return offset;
}

std::string SourceWriter::finish() {
  commentsBefore(UINT32_MAX);
  if (!out.empty())
    out += '\n';
  return std::move(out);
}

} // namespace imp::syntax
