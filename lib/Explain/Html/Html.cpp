#include "Html/Html.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

namespace imp::explain {

std::string escapeHtml(StringRef text) {
  std::string html;
  llvm::raw_string_ostream out(html);
  llvm::printHTMLEscaped(text, out);
  return html;
}

static std::string toHtml(const Token &token) {
  std::string text = escapeHtml(token.text);
  if (token.isName)
    return "<var>" + text + "</var>" +
           (token.subscript.empty() ? "" : "<sub>" + token.subscript + "</sub>");
  switch (token.piece) {
  case Piece::Keyword:
    return "<b>" + text + "</b>";
  case Piece::Variable:
    return "<i>" + text + "</i>";
  case Piece::String:
    return "<code>" + text + "</code>";
  case Piece::Numeral:
    return text.starts_with('-') ? "−" + text.substr(1) : text;
  case Piece::Symbol:
  case Piece::Space:
    break;
  }
  return text;
}

std::string toHtml(const Phrase &phrase) {
  return phrase.spell("<mark>", "</mark>", [&](size_t i) { return toHtml(phrase.tokens[i]); });
}

void beginPage(const SourceFile &source, StringRef kind, StringRef controls,
               llvm::raw_ostream &out) {
  std::string title = kind.str();
  // Text from the command line or from standard input has a name in angle brackets.
  if (!source.name().starts_with("<"))
    title +=
        " of " + escapeHtml(llvm::json::isUTF8(source.name()) ? source.name().str()
                                                              : llvm::json::fixUTF8(source.name()));
  out << "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
         "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
         "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
         "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
      << "<title>" << title << "</title>\n<style>\n"
      <<
#include "Assets/Page.css.inc"
      << "</style>\n</head>\n<body>\n<header><h1>" << title << "</h1>" << controls
      << "<button id=\"theme\">Light or dark</button></header>\n<main>\n";
}

void writePanel(const SourceFile &source, StringRef hint, llvm::raw_ostream &out, Panel panel) {
  // A parser drops the first line end of a `pre`, and every NUL, whose place a space keeps.
  std::string text = escapeHtml(source.text());
  std::replace(text.begin(), text.end(), '\0', ' ');
  out << "</main>\n<aside>\n<h2>Source</h2>\n<p id=\"place\">" << hint << "</p>\n"
      << "<pre id=\"source\" tabindex=\"0\">\n"
      << text << "</pre>\n"
      << (panel == Panel::Source ? "" : "<h2>State</h2>\n<table id=\"state\"></table>\n")
      << "</aside>\n";
}

void writePanelChanges(llvm::json::OStream &json, const Program &program, const Scopes &scopes,
                       std::optional<ScopeId> left, ScopeId scope, ArrayRef<VarId> changed,
                       ValueOf valueOf) {
  if (left) {
    llvm::StringSet<> names;
    for (VarId local : scopes.localsOf(scope))
      names.insert(program[local].name);
    for (VarId local : scopes.localsOf(*left))
      if (!names.contains(program[local].name))
        json.attribute(program[local].name, nullptr);
  }
  for (VarId variable : changed)
    if (ValueRef value = valueOf(variable))
      json.attribute(program[variable].name,
                     valuePhrase(value, program[variable].shape, 1000).text());
}

void writeHtmlLegend(ArrayRef<Definition> legend, llvm::raw_ostream &out) {
  for (const Definition &definition : legend)
    out << "<p class=\"math\">" << toHtml(definition.equation()) << "</p>\n";
}

void endPage(StringRef script, llvm::raw_ostream &out) {
  out << "<script>\n"
      <<
#include "Assets/Page.js.inc"
      << script << "</script>\n</body>\n</html>\n";
}

PageData::PageData(llvm::raw_ostream &out) : out(out) {
  out << "<script id=\"data\" type=\"application/json\">";
}

PageData::~PageData() {
  flush();
  out << "</script>\n";
}

void PageData::write_impl(const char *text, size_t size) {
  // In JSON, `<` can only be inside a string; as it is, it could end the element.
  for (char c : StringRef(text, size)) {
    if (c == '<')
      out << "\\u003c";
    else
      out << c;
  }
}

} // namespace imp::explain
