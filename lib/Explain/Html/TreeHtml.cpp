// Trees as plain elements, so that they show without the script.
#include "Html/Html.h"
#include "TreeView.h"

namespace imp::explain {
namespace {

std::string partName(size_t part) { return toHtml(nameToken("D", part)); }

std::string partLink(size_t part) {
  return "<a href=\"#D" + std::to_string(part) + "\">" + partName(part) + "</a>";
}

class TreeWriter {
public:
  TreeWriter(const TreeView &tree, llvm::raw_ostream &out)
      : tree(tree), out(out),
        // In pixels, for a window 1280 wide.
        partition(tree, {.judgementWidth =
                             [&](uint32_t node) { return 7.2 * tree.judgement(node).width() + 6; },
                         .labelLetterWidth = 5.5,
                         .gap = 13,
                         .width = 860}) {}

  void write() {
    for (size_t part = 0; part < partition.roots.size(); ++part) {
      out << "<section class=\"tree math\" id=\"D" << part << "\">";
      if (partition.roots.size() > 1)
        out << "<span>" << partName(part) << "</span>";
      writeTree(partition.roots[part]);
      out << "</section>\n";
    }
  }

private:
  void writeJudgement(uint32_t node, StringRef attributes) {
    SourceRange range = tree.rangeOf(node);
    out << "<button class=\"judgement\"" << attributes << " data-rule=\"" << tree.ruleOf(node)
        << "\" data-begin=\"" << range.begin << "\" data-end=\"" << range.end << '"'
        << tree.htmlAttributes(node) << '>' << toHtml(tree.judgement(node)) << "</button>";
  }

  void writePremises(uint32_t node) {
    if (tree.isElided(node))
      out << "<span>⋮</span>";
    if (partition.isCrowded(node)) {
      for (std::optional<size_t> part : partition.namesAbove(node))
        out << (part ? partLink(*part) : "<span>⋯</span>");
      return;
    }
    for (uint32_t premise : tree.premisesOf(node)) {
      if (!partition.startsPart(premise)) {
        writeTree(premise);
        continue;
      }
      out << "\n<div class=\"node reference\">";
      writeJudgement(premise, "");
      out << "<div class=\"premises\">" << partLink(partition.partOf(premise)) << "</div></div>";
    }
  }

  void writeTree(uint32_t node) {
    out << "\n<div class=\"node" << (tree.remarkOn(node).empty() ? "" : " stuck")
        << (tree.isExpression(node) ? " expression" : "")
        << (tree.labelOf(node).empty() ? " hypothesis" : "") << "\">";
    writeJudgement(node, tree.premisesOf(node).empty() ? "" : " aria-expanded=\"true\"");
    out << "<span class=\"rule\">" << tree.labelOf(node) << "</span><div class=\"premises\">";
    writePremises(node);
    out << "</div></div>";
  }

  const TreeView &tree;
  llvm::raw_ostream &out;
  Partition partition;
};

} // namespace

void writeHtmlTrees(const TreeView &tree, llvm::raw_ostream &out) { TreeWriter(tree, out).write(); }

} // namespace imp::explain
