// Phrases as HTML, and the page around them: one file, whose policy forbids any request.
#pragma once

#include "Phrase.h"

#include "imp/Source/SourceFile.h"

#include "llvm/Support/JSON.h"

namespace imp::explain {

std::string escapeHtml(StringRef text);
std::string toHtml(const Phrase &phrase);
/// The members of an entry for the table of the state. A name that has left the scope is null.
void writePanelChanges(llvm::json::OStream &json, const Program &program, const Scopes &scopes,
                       std::optional<ScopeId> left, ScopeId scope, ArrayRef<VarId> changed,
                       ValueOf valueOf);

/// Up to the inside of `<main>`. `controls` is HTML for the header.
void beginPage(const SourceFile &source, StringRef kind, StringRef controls,
               llvm::raw_ostream &out);
/// Ends `<main>`, and adds the panel with the source and the state.
enum class Panel : uint8_t { Source, SourceAndState };
void writePanel(const SourceFile &source, StringRef hint, llvm::raw_ostream &out,
                Panel panel = Panel::SourceAndState);
void writeHtmlLegend(ArrayRef<Definition> legend, llvm::raw_ostream &out);
void endPage(StringRef script, llvm::raw_ostream &out);

/// The element from which a page's script reads its data. What is written here must be JSON.
class PageData : public llvm::raw_ostream {
public:
  explicit PageData(llvm::raw_ostream &out);
  ~PageData() override;

private:
  void write_impl(const char *text, size_t size) override;
  uint64_t current_pos() const override { return out.tell(); }

  llvm::raw_ostream &out;
};

} // namespace imp::explain
