#include "OpenDocument.h"

#include "imp/Editor/Assistance.h"
#include "imp/Format/Formatter.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace imp::driver {

using namespace editor;
using llvm::json::Array;
using llvm::json::Object;
using Json = llvm::json::Value;
using Answer = OpenDocument::Answer;

/// Each fix reads the whole text again.
static constexpr size_t maxFixedDiagnostics = 5;
static constexpr size_t maxDiagnostics = 200;

OpenDocument::OpenDocument(std::string uri, StringRef text, const SourceOptions &defaults)
    : uri(std::move(uri)), document(decode(text), defaults), lines(text, document.source) {}

SourceFile OpenDocument::decode(StringRef text) {
  llvm::Expected<SourceFile> source = SourceFile::fromBytes("this file", text);
  if (source)
    return std::move(*source);
  refusal = llvm::toString(source.takeError());
  return llvm::cantFail(SourceFile::fromBytes("", ""));
}

const Occurrence *OpenDocument::nameAt(const Request &request) const {
  return document.occurrenceAt(lines.offsetOf(request.position));
}

Json OpenDocument::locationOf(SourceRange range) const {
  return Object{{"uri", uri}, {"range", lines.rangeOf(range)}};
}

Json OpenDocument::toJson(const Diagnostic &diagnostic) const {
  std::string message =
      diagnostic.message + (diagnostic.hint.empty() ? "" : "\nhint: ") + diagnostic.hint;
  Object json{{"range", lines.rangeOf(diagnostic.range)},
              {"severity", diagnostic.severity == Severity::Error ? 1 : 2},
              {"source", "imp"},
              {"message", llvm::json::fixUTF8(message)}};
  if (!diagnostic.name.empty())
    json["code"] = diagnostic.name;
  Array related;
  for (const Note &note : diagnostic.notes)
    related.push_back(Object{{"location", locationOf(note.range)},
                             {"message", llvm::json::fixUTF8(note.message)}});
  if (!related.empty())
    json["relatedInformation"] = std::move(related);
  return json;
}

Json OpenDocument::toJson(ArrayRef<Edit> edits) const {
  Array changes;
  for (const Edit &edit : edits)
    changes.push_back(lsp::TextEdit{lines.rangeOf(edit.range), edit.text});
  return Object{{"changes", Object{{uri, std::move(changes)}}}};
}

Array OpenDocument::diagnostics() const {
  Array all;
  if (!refusal.empty())
    return Array{toJson(Diagnostic{.message = refusal})};
  for (const Diagnostic &diagnostic : document.diagnostics.all().take_front(maxDiagnostics))
    all.push_back(toJson(diagnostic));
  for (const Finding &finding : findings)
    if (finding.severity)
      all.push_back(toJson(Diagnostic{*finding.severity, finding.range, finding.text}));
  return all;
}

Answer OpenDocument::hover(const Request &request) const {
  uint32_t offset = lines.offsetOf(request.position);
  std::vector<std::string> parts;
  SourceRange range;
  if (const Occurrence *name = nameAt(request)) {
    parts.push_back(describe(document, *name));
    range = name->range;
  }
  // An editor shows the diagnostics by itself.
  for (const Finding &finding : findings)
    if (!finding.severity && covers(finding.range, offset)) {
      range = parts.empty() ? finding.range : range;
      parts.push_back(finding.text);
    }
  if (parts.empty())
    return nullptr;
  lsp::Hover answer(lines.rangeOf(range));
  answer.contents = {lsp::MarkupKind::Markdown, llvm::join(parts, "\n\n")};
  return Json(answer);
}

Answer OpenDocument::definition(const Request &request) const {
  const Occurrence *name = nameAt(request);
  return name ? locationOf(document.symbols[name->symbol].home) : nullptr;
}

Answer OpenDocument::references(const Request &request) const {
  Array all;
  if (const Occurrence *name = nameAt(request))
    for (const Occurrence &it : document.occurrencesOf(name->symbol))
      if (request.includesDeclaration || it.use != Occurrence::Use::Declare)
        all.push_back(locationOf(it.range));
  return all;
}

Answer OpenDocument::highlights(const Request &request) const {
  constexpr int read = 2;
  constexpr int write = 3;
  Array all;
  if (const Occurrence *name = nameAt(request))
    for (const Occurrence &it : document.occurrencesOf(name->symbol))
      all.push_back(Object{{"range", lines.rangeOf(it.range)},
                           {"kind", it.use == Occurrence::Use::Read ? read : write}});
  return all;
}

Answer OpenDocument::prepareRename(const Request &request) const {
  const Occurrence *name = nameAt(request);
  return name ? Json(lines.rangeOf(name->range)) : nullptr;
}

Answer OpenDocument::rename(const Request &request) const {
  const Occurrence *name = nameAt(request);
  llvm::Expected<std::vector<Edit>> edits =
      name ? editor::rename(document, name->symbol, request.newName)
           : fail(ExitCode::BadInput, "no variable or procedure is named here");
  if (!edits)
    return llvm::make_error<lsp::LSPError>(llvm::json::fixUTF8(llvm::toString(edits.takeError())),
                                           lsp::ErrorCode::RequestFailed);
  return toJson(*edits);
}

Answer OpenDocument::symbols(const Request &) const {
  const Program &program = document.program;
  auto entryFor = [&](const Symbol &symbol) {
    SourceRange whole = symbol.procedure ? program[*symbol.procedure].range : symbol.home;
    // After an error, a procedure's range may lack its name.
    whole = {std::min(whole.begin, symbol.home.begin), std::max(whole.end, symbol.home.end)};
    lsp::DocumentSymbol entry(
        symbol.name, symbol.procedure ? lsp::SymbolKind::Function : lsp::SymbolKind::Variable,
        lines.rangeOf(whole), lines.rangeOf(symbol.home));
    entry.detail = typeOf(document, symbol);
    return entry;
  };
  std::vector<lsp::DocumentSymbol> all;
  llvm::DenseMap<ProcedureId, size_t> places;
  for (const Occurrence &occurrence : document.occurrences) {
    const Symbol &symbol = document.symbols[occurrence.symbol];
    if (occurrence.range != symbol.home || symbol.kind == Symbol::Kind::Logical)
      continue;
    if (symbol.procedure)
      places[*symbol.procedure] = all.size();
    std::optional<ProcedureId> owner =
        symbol.variable ? program[*symbol.variable].owner : std::nullopt;
    (owner && places.contains(*owner) ? all[places[*owner]].children : all)
        .push_back(entryFor(symbol));
  }
  return Json(all);
}

Answer OpenDocument::completion(const Request &request) const {
  using Kind = lsp::CompletionItemKind;
  lsp::CompletionList list;
  for (const Completion &it : complete(document, lines.offsetOf(request.position)))
    list.items
        .emplace_back(it.text, it.kind == Highlight::Kind::Keyword    ? Kind::Keyword
                               : it.kind == Highlight::Kind::Function ? Kind::Function
                                                                      : Kind::Variable)
        .detail = it.detail;
  return Json(list);
}

Array OpenDocument::tokenTypes() {
  return Array{"keyword", "variable", "parameter", "function",
               "number",  "string",   "comment",   "operator"};
}

Answer OpenDocument::semanticTokens(const Request &) const {
  Array data;
  lsp::Position last;
  for (const Highlight &token : highlight(document))
    for (auto [start, end] : lines.split(token.range)) {
      for (int number : {start.line - last.line,
                         start.character - (start.line == last.line ? last.character : 0),
                         end.character - start.character, static_cast<int>(token.kind),
                         static_cast<int>(token.isDeclaration)})
        data.push_back(number);
      last = start;
    }
  return Object{{"data", std::move(data)}};
}

/// A file that is written with `←` or `≤` keeps that style.
static Style styleOf(const Document &document) {
  return llvm::any_of(highlight(document),
                      [&](const Highlight &it) {
                        return it.kind == Highlight::Kind::Operator &&
                               !llvm::isASCII(document.textOf(it.range));
                      })
             ? Style::Unicode
             : Style::Ascii;
}

Answer OpenDocument::formatting(const Request &) const {
  if (!document.isValid || !refusal.empty())
    return nullptr;
  Edit whole{{0, static_cast<uint32_t>(document.source.text().size())},
             formatSource(document.program, document.source, styleOf(document))};
  if (whole.text == document.source.text())
    return Array();
  std::optional<Document> formatted = document.after(whole);
  if (!formatted || !formatted->isValid || !isSameProgram(formatted->program, document.program))
    return llvm::make_error<lsp::LSPError>("the formatted text would not be the same program",
                                           lsp::ErrorCode::RequestFailed);
  return Array{lsp::TextEdit{lines.rangeOf(whole.range), whole.text}};
}

Answer OpenDocument::codeActions(const Request &request) const {
  SourceRange selection{lines.offsetOf(request.range.start), lines.offsetOf(request.range.end)};
  Array actions;
  size_t tried = 0;
  for (const Diagnostic &diagnostic : document.diagnostics.all())
    if ((covers(selection, diagnostic.range.begin) || covers(diagnostic.range, selection.begin)) &&
        ++tried <= maxFixedDiagnostics)
      for (const Fix &fix : fixesFor(document, diagnostic))
        actions.push_back(Object{{"title", llvm::json::fixUTF8(fix.title)},
                                 {"kind", "quickfix"},
                                 {"diagnostics", Array{toJson(diagnostic)}},
                                 {"edit", toJson(fix.edit)}});
  return actions;
}

} // namespace imp::driver
