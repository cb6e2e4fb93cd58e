#include "imp/Editor/Document.h"

#include "imp/Sema/Sema.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::editor {

Document::Document(SourceFile text, const driver::SourceOptions &defaults)
    : source(std::move(text)), options(defaults), defaults(defaults) {
  driver::applyFileFlags(source, options, diagnostics);
  program = parseFile(source, options.parse, diagnostics);
  resolveNames(program, source, diagnostics);
  isValid = !diagnostics.hasErrors();
  // A variable that is never assigned is an input, of which an editor knows nothing.
  if (isValid)
    checkRunnable(program, options.meaning, diagnostics, Severity::Warning);
  findNames();
}

std::optional<Document> Document::after(ArrayRef<Edit> edits) const {
  std::string text;
  uint32_t copied = 0;
  for (const Edit &edit : edits) {
    text += textOf({copied, edit.range.begin});
    text += edit.text;
    copied = edit.range.end;
  }
  text += source.text().substr(copied);
  std::optional<SourceFile> edited =
      llvm::expectedToOptional(SourceFile::fromBytes(source.name(), text));
  return edited ? std::optional(Document(std::move(*edited), defaults)) : std::nullopt;
}

const Occurrence *Document::occurrenceAt(uint32_t offset) const {
  auto next = llvm::partition_point(occurrences,
                                    [&](const Occurrence &it) { return it.range.begin <= offset; });
  return next != occurrences.begin() && covers(next[-1].range, offset) ? &next[-1] : nullptr;
}

std::vector<Occurrence> Document::occurrencesOf(size_t symbol) const {
  std::vector<Occurrence> found;
  llvm::copy_if(occurrences, std::back_inserter(found),
                [&](const Occurrence &it) { return it.symbol == symbol; });
  return found;
}

} // namespace imp::editor
