#include "imp/Explain/HoareTree.h"

#include "Html/Html.h"
#include "Latex/Latex.h"
#include "TermPrinter.h"
#include "Text/LineWriter.h"
#include "TreeView.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/Support/JSON.h"

namespace imp::explain {
namespace {

class HoareView : public TreeView {
public:
  HoareView(const hoare::Tree &proof, Style style, Limits limits)
      : proof(proof), terms(proof.program), printer({style, true}, limits), style(style) {}

  void nameLongTerms() {
    constexpr size_t widestAssertion = 26;
    llvm::SetVector<ExprId> assertions;
    llvm::SetVector<StmtId> statements;
    for (const hoare::Inference &node : proof.nodes)
      assertions.insert_range(std::array{node.pre, node.post});
    for (const hoare::Inference &node : llvm::reverse(proof.nodes))
      if (node.stmt)
        statements.insert(*node.stmt);
    printer.nameLongTerms(terms, {}, statements.getArrayRef(), {.loop = 20, .other = 30});
    printer.nameLongAssertions(terms, assertions.getArrayRef(), widestAssertion);
  }

  /// With no legend, the rest of a sequence would make the tree's size quadratic.
  void cutOffStatements() {
    constexpr size_t mostLevels = 40;
    brief.emplace(PrintOptions{style, true}, printer.limits).maxLevels = mostLevels;
  }

  ArrayRef<Definition> legend() const { return printer.legend(); }
  Phrase phrase(ExprId id) const { return printer.phrase(terms, id); }
  Phrase phrase(StmtId id) const { return (brief ? *brief : printer).phrase(terms, id); }

  uint32_t size() const override { return proof.nodes.size(); }
  llvm::SmallVector<uint32_t, 3> premisesOf(uint32_t node) const override {
    return llvm::to_vector<3>(proof.nodes[node].premises);
  }
  StringRef ruleOf(uint32_t node) const override {
    return proof.nodes[node].stmt ? nameOf(proof.nodes[node].rule) : "";
  }
  std::string labelOf(uint32_t node) const override {
    return (proof.nodes[node].stmt ? ruleOf(node) : remarkOn(node)).str();
  }
  StringRef remarkOn(uint32_t node) const override { return proof.nodes[node].doubt; }
  SourceRange rangeOf(uint32_t node) const override { return proof.nodes[node].range; }
  bool isRest(uint32_t node, uint32_t parent) const override {
    return proof.nodes[node].rule == hoare::Rule::Seq &&
           node == proof.nodes[parent].premises.back();
  }

  Phrase judgement(uint32_t index) const override {
    const hoare::Inference &node = proof.nodes[index];
    if (!node.stmt)
      return phrase(node.pre).infix(style == Style::Unicode ? "⊨" : "|=").add(phrase(node.post));
    auto asserted = [&](ExprId formula) {
      Phrase text;
      text.symbol(proof.isTotal ? "[" : "{").add(phrase(formula)).symbol(proof.isTotal ? "]" : "}");
      return text;
    };
    return asserted(node.pre).space().add(phrase(*node.stmt)).space().add(asserted(node.post));
  }

  const hoare::Tree &proof;

private:
  Overlay terms;
  TermPrinter printer;
  std::optional<TermPrinter> brief;
  Style style;
};

void writeText(const HoareView &view, StringRef alert, const ExplainOptions &options,
               llvm::raw_ostream &out) {
  LineWriter lines(out, options.columns);
  writeTextTrees(view, lines);
  if (!view.legend().empty())
    lines.write("\nwhere");
  for (const Definition &definition : view.legend())
    lines.write("  " + definition.equation().text(), "      ");
  if (!alert.empty())
    lines.write("\n" + alert.str());
}

void writeLatex(const HoareView &view, StringRef alert, const ExplainOptions &options,
                llvm::raw_ostream &out) {
  beginLatex(options, out);
  if (!alert.empty())
    out << "\\impline{\\impalert{" << toLatexText(alert) << "}}\n";
  writeLatexLegend(view.legend(), options, out);
  writeLatexTrees(view, options, out);
  endLatex(options, out);
}

void writeHtml(const HoareView &view, StringRef alert, const SourceFile &source,
               llvm::raw_ostream &out) {
  beginPage(source, "Proof", "<button id=\"unfold\">Unfold all</button>", out);
  if (!alert.empty())
    out << "<p class=\"alert\">" << escapeHtml(alert) << "</p>\n";
  if (!view.legend().empty())
    out << "<h2>Legend</h2>\n";
  writeHtmlLegend(view.legend(), out);
  writeHtmlTrees(view, out);
  writePanel(source, "Point at a triple, or reach it with Tab. Click to fold it.", out,
             Panel::Source);
  PageData(out) << "[]";
  endPage(
#include "Assets/Derivation.js.inc"
      , out);
}

void writeJson(const HoareView &view, StringRef status, const SourceFile &source,
               llvm::raw_ostream &out) {
  llvm::json::OStream json(out);
  auto writeNode = [&](uint32_t index) {
    const hoare::Inference &node = view.proof.nodes[index];
    json.attribute("rule", node.stmt ? view.ruleOf(index) : "Entailment");
    json.attribute("judgement", view.judgement(index).text());
    json.attribute("pre", view.phrase(node.pre).text());
    json.attribute("post", view.phrase(node.post).text());
    json.attribute("premises", llvm::json::Array(node.premises));
    Position at = source.position(node.range.begin);
    json.attribute("line", at.line);
    json.attribute("column", at.column);
    if (!node.stmt)
      json.attribute("status", node.doubt.empty() ? "proved" : node.doubt);
  };
  json.object([&] {
    json.attribute("status", status);
    json.attribute("total", view.proof.isTotal);
    json.attributeArray("nodes", [&] {
      for (uint32_t index = 0; index < view.size(); ++index)
        json.object([&] { writeNode(index); });
    });
  });
  out << '\n';
}

} // namespace
} // namespace imp::explain

void imp::writeHoareTree(const hoare::Tree &tree, StringRef status, const SourceFile &source,
                         const ExplainOptions &options, llvm::raw_ostream &out) {
  using namespace explain;
  bool isTypeset = options.format == Format::Latex || options.format == Format::Html;
  // TeX reads lines of a bounded length.
  HoareView view(tree, isTypeset ? Style::Unicode : Style::Ascii,
                 {.columns = options.format == Format::Latex ? 4000U : 100'000U, .digits = 60});
  StringRef alert = status == "proved"    ? ""
                    : status == "refuted" ? "This is no proof: an entailment in it is false."
                                          : "This may be no proof: an entailment is not proved.";
  if (options.format == Format::Json)
    view.cutOffStatements();
  else
    view.nameLongTerms();
  switch (options.format) {
  case Format::Text:
    return writeText(view, alert, options, out);
  case Format::Latex:
    return writeLatex(view, alert, options, out);
  case Format::Html:
    return writeHtml(view, alert, source, out);
  case Format::Json:
    return writeJson(view, status, source, out);
  }
}
