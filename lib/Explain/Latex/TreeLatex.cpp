// Trees for the ebproof package, which takes premises before their conclusion.
#include "Latex/Latex.h"
#include "TreeView.h"

namespace imp::explain {
namespace {

std::string partName(size_t part) { return "\\mathcal{D}_{" + std::to_string(part) + "}"; }

class TreeWriter {
public:
  TreeWriter(const TreeView &tree, const ExplainOptions &options, llvm::raw_ostream &out)
      : tree(tree), out(out),
        partition(tree, {.judgementWidth =
                             [&](uint32_t node) { return latexWidth(tree.judgement(node)); },
                         .labelLetterWidth = 4.1,
                         .labelsOverlap = true,
                         .gap = 9,
                         // The rest of the line is for the part's name.
                         .width = latexLineWidth(options) - 30}) {}

  void write() {
    for (size_t part = 0; part < partition.roots.size(); ++part) {
      out << "\n\\imptree{" << (partition.roots.size() > 1 ? partName(part) + " =\\quad" : "")
          << "\\begin{prooftree}[separation=1em,label separation=0.3em]\n";
      writeTree(partition.roots[part], 1);
      out << "\\end{prooftree}}\n";
    }
    out << "\n\\bigskip\n";
  }

private:
  /// Gives their number.
  size_t writePremises(uint32_t node, unsigned level) {
    auto hypothesis = [&](const std::string &text) {
      out.indent(2 * level) << "\\hypo{" << text << "}\n";
    };
    if (tree.isElided(node)) {
      hypothesis("\\vdots");
      return 1;
    }
    if (partition.isCrowded(node)) {
      auto parts = partition.namesAbove(node);
      for (std::optional<size_t> part : parts)
        hypothesis(part ? partName(*part) : "\\cdots");
      return parts.size();
    }
    auto premises = tree.premisesOf(node);
    for (uint32_t premise : premises) {
      if (!partition.startsPart(premise)) {
        writeTree(premise, level);
        continue;
      }
      hypothesis(partName(partition.partOf(premise)));
      out.indent(2 * level) << "\\infer[no rule]1{" << toLatex(tree.judgement(premise)) << "}\n";
    }
    return premises.size();
  }

  void writeTree(uint32_t index, unsigned level) {
    size_t count = writePremises(index, level + 1);
    std::string label = "\\imprule{" + tree.labelOf(index) + "}";
    std::string conclusion = toLatex(tree.judgement(index));
    out.indent(2 * level);
    if (tree.labelOf(index).empty())
      out << "\\hypo{" << conclusion << "}\n";
    else if (!tree.remarkOn(index).empty())
      out << "\\infer" << count << "[\\impalert{" << label << "}]{\\impalert{" << conclusion
          << "}}\n";
    else
      out << "\\infer" << count << "[" << label << "]{" << conclusion << "}\n";
  }

  const TreeView &tree;
  llvm::raw_ostream &out;
  Partition partition;
};

} // namespace

void writeLatexTrees(const TreeView &tree, const ExplainOptions &options, llvm::raw_ostream &out) {
  TreeWriter(tree, options, out).write();
}

} // namespace imp::explain
