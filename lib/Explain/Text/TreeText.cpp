// Trees as text: each conclusion, and under it its premises.
#include "Text/LineWriter.h"
#include "TreeView.h"

namespace imp::explain {
namespace {

class TreeWriter {
public:
  TreeWriter(const TreeView &tree, LineWriter &lines)
      : tree(tree), lines(lines), partition(tree, {}) {}

  void write() {
    for (size_t part = 0; part < partition.roots.size(); ++part) {
      if (part > 0)
        lines.write("\nD" + std::to_string(part) + ":");
      writeTree(partition.roots[part], "", "");
    }
  }

private:
  std::string lineOf(uint32_t node) const {
    StringRef rule = tree.ruleOf(node);
    std::string line = rule.str() + (rule.empty() ? "" : "  ") + tree.judgement(node).text();
    if (StringRef remark = tree.remarkOn(node); !remark.empty())
      line += "  ← " + remark.str();
    return tree.isElided(node) ? line + "  ⋯" : line;
  }

  /// `branch` stands before the conclusion, and `indent` before all that is under it.
  void writeTree(uint32_t node, const std::string &branch, const std::string &indent) {
    auto premises = tree.premisesOf(node);
    lines.write(branch + lineOf(node), indent + (premises.empty() ? "    " : "│   "));
    for (uint32_t premise : premises) {
      bool isLast = premise == premises.back();
      std::string innerBranch = indent + (isLast ? "└─ " : "├─ ");
      std::string innerIndent = indent + (isLast ? "   " : "│  ");
      if (partition.startsPart(premise))
        lines.write(innerBranch + "D" + std::to_string(partition.partOf(premise)) + "  " +
                        tree.judgement(premise).text() + "  (below)",
                    innerIndent + "    ");
      else
        writeTree(premise, innerBranch, innerIndent);
    }
  }

  const TreeView &tree;
  LineWriter &lines;
  Partition partition;
};

} // namespace

void writeTextTrees(const TreeView &tree, LineWriter &lines) { TreeWriter(tree, lines).write(); }

} // namespace imp::explain
