// Quick fixes and renaming. Both make their edits on a copy, and read that to see if they are
// right.
#include "imp/Editor/Assistance.h"
#include "imp/Lex/Lexer.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace imp::editor {

/// What the text tells its reader to write, as in "did you mean 'while'?".
static std::vector<StringRef> suggestionsIn(StringRef text) {
  std::vector<StringRef> found;
  llvm::SmallVector<StringRef> parts;
  text.split(parts, " '");
  for (auto [before, quoted] : llvm::zip(parts, llvm::drop_begin(parts)))
    if (llvm::is_contained({"expected", "write", "mean", "put", "or"},
                           before.substr(before.rfind(' ') + 1)))
      found.push_back(quoted.split('\'').first);
  return found;
}

/// Whether it shows a form, as `while b do S` does, by names that the text at fault lacks.
static bool isPattern(StringRef suggestion, StringRef atFault) {
  syntax::Tokens tokens(suggestion, {.isExtended = true});
  auto isForeign = [&](const syntax::Token &token) {
    return token.kind == syntax::Tok::Name && !atFault.contains(tokens.spelling(token));
  };
  return suggestion.contains("...") ||
         (tokens.list.size() > 2 && llvm::any_of(tokens.list, isForeign));
}

static Edit insertion(const Document &document, uint32_t offset, StringRef word) {
  StringRef before = document.source.text().take_front(offset);
  StringRef after = document.source.text().drop_front(offset);
  // A sign joins the token that it follows.
  if (word == ";" || word == ")" || word == "]") {
    syntax::Tokens tokens(before, {.isExtended = true});
    uint32_t end = tokens.list.size() > 1 ? tokens.list.end()[-2].range.end : offset;
    return {{end, end}, word.str()};
  }
  auto space = [](StringRef neighbour) { return neighbour.trim().empty() ? "" : " "; };
  return {{offset, offset}, space(before.take_back()) + word.str() + space(after.take_front())};
}

static std::vector<Fix> proposalsFor(const Document &document, const Diagnostic &diagnostic) {
  StringRef atFault = document.textOf(diagnostic.range);
  StringRef hint = diagnostic.hint;
  std::vector<StringRef> suggestions = suggestionsIn(diagnostic.message);
  llvm::append_range(suggestions, suggestionsIn(hint));
  std::vector<Fix> proposals;
  // No one word stands in for a whole construct that IMP lacks.
  if (diagnostic.name.starts_with("unsupported-") && diagnostic.name != "unsupported-notation")
    return proposals;
  for (StringRef suggestion : suggestions) {
    if (isPattern(suggestion, atFault))
      continue;
    std::string title = "Write '" + suggestion.str() + "'";
    // A fix throws away one word at most.
    if (!atFault.empty() &&
        (atFault.find_first_of(" \n{(") == StringRef::npos || suggestion.contains(atFault)))
      proposals.push_back({title, {diagnostic.range, suggestion.str()}});
    proposals.push_back({title, insertion(document, diagnostic.range.begin, suggestion)});
  }
  if (hint.starts_with("remove") || diagnostic.name == "unmatched-token")
    proposals.push_back({"Remove " + quoteForMessage(atFault), {diagnostic.range, ""}});
  for (StringRef word : llvm::split(hint, ' '))
    if (StringRef flag = word.rtrim(",;");
        flag.starts_with("--bodies=") || flag.starts_with("--for="))
      proposals.push_back(
          {"Read this file with " + flag.str(), {{0, 0}, "// imp: " + flag.str() + "\n"}});
  return proposals;
}

std::vector<Fix> fixesFor(const Document &document, const Diagnostic &diagnostic) {
  auto count = [&](const Document &it) {
    return llvm::count_if(it.diagnostics.all(), [&](const Diagnostic &other) {
      return other.severity <= diagnostic.severity;
    });
  };
  std::vector<Fix> fixes;
  for (const Fix &fix : proposalsFor(document, diagnostic))
    if (std::optional<Document> fixed = document.after(fix.edit);
        fixed && count(*fixed) < count(document) &&
        !llvm::is_contained(llvm::map_range(fixes, std::mem_fn(&Fix::title)), fix.title))
      fixes.push_back(fix);
  return fixes;
}

/// For each occurrence, the place in the list of its symbol's first.
static std::vector<size_t> bindingsOf(const Document &document) {
  llvm::DenseMap<size_t, size_t> first;
  std::vector<size_t> bindings;
  bindings.reserve(document.occurrences.size());
  for (const Occurrence &occurrence : document.occurrences)
    bindings.push_back(first.try_emplace(occurrence.symbol, bindings.size()).first->second);
  return bindings;
}

llvm::Expected<std::vector<Edit>> rename(const Document &document, size_t symbol, StringRef name) {
  if (!document.isValid)
    return fail(ExitCode::BadInput, "mend the errors first, since they may hide uses of the name");
  std::vector<Edit> edits;
  for (const Occurrence &occurrence : document.occurrencesOf(symbol))
    edits.push_back({occurrence.range, name.str()});
  std::optional<Document> renamed = document.after(edits);
  const Occurrence *first = renamed ? renamed->occurrenceAt(edits.front().range.begin) : nullptr;
  if (!first || renamed->textOf(first->range) != name || syntax::isReservedWord(name))
    return fail(ExitCode::BadInput, quoteForMessage(name) + " cannot be a name here");
  if (!renamed->isValid || bindingsOf(*renamed) != bindingsOf(document))
    return fail(ExitCode::BadInput, quoteForMessage(name) + " would clash with another name");
  return edits;
}

} // namespace imp::editor
