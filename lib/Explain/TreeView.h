// A tree of inferences as its writers see it, and its partition into parts that each fit a page.
// No part is deep, so a part may be walked by recursion.
#pragma once

#include "Phrase.h"

#include "imp/Explain/Explain.h"

namespace imp::explain {

class LineWriter;

/// Nodes are numbered in pre-order. One that is no premise is the root of a tree of its own.
class TreeView {
public:
  virtual ~TreeView() = default;

  virtual uint32_t size() const = 0;
  virtual llvm::SmallVector<uint32_t, 3> premisesOf(uint32_t node) const = 0;
  virtual Phrase judgement(uint32_t node) const = 0;
  /// Empty for a leaf that no rule concludes.
  virtual StringRef ruleOf(uint32_t node) const = 0;
  /// The text beside its bar.
  virtual std::string labelOf(uint32_t node) const = 0;
  /// What is amiss with it, or "".
  virtual StringRef remarkOn(uint32_t node) const = 0;
  virtual SourceRange rangeOf(uint32_t node) const = 0;
  /// Whether a premise is the rest of a loop or of a sequence.
  virtual bool isRest(uint32_t node, uint32_t parent) const = 0;

  virtual bool isElided(uint32_t /*node*/) const { return false; }
  virtual bool isExpression(uint32_t /*node*/) const { return false; }
  /// Those by which a page's script finds its states.
  virtual std::string htmlAttributes(uint32_t /*node*/) const { return ""; }
};

void writeTextTrees(const TreeView &tree, LineWriter &lines);
void writeLatexTrees(const TreeView &tree, const ExplainOptions &options, llvm::raw_ostream &out);
void writeHtmlTrees(const TreeView &tree, llvm::raw_ostream &out);

/// The room for one tree, and the sizes of what goes into it, all in one unit.
struct PageMetrics {
  std::function<double(uint32_t)> judgementWidth;
  double labelLetterWidth = 0;
  /// A label may reach under that of the last premise.
  bool labelsOverlap = false;
  double gap = 0;
  /// 0 where premises do not stand side by side.
  double width = 0;
  uint32_t levels = 12;
};

class Partition {
public:
  Partition(const TreeView &tree, const PageMetrics &metrics);

  /// The root of each part, in pre-order; the first is that of the whole.
  std::vector<uint32_t> roots;

  bool startsPart(uint32_t node) const { return isRoot[node]; }
  size_t partOf(uint32_t root) const { return llvm::lower_bound(roots, root) - roots.begin(); }
  /// Whether there is room for no more than the names of this node's premises.
  bool isCrowded(uint32_t node) const { return crowded[node]; }
  /// The parts to name above a crowded node. Nothing stands for those left out.
  std::vector<std::optional<size_t>> namesAbove(uint32_t node) const;

private:
  const TreeView &tree;
  std::vector<bool> isRoot;
  std::vector<bool> crowded;
};

} // namespace imp::explain
