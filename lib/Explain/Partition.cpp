// Splitting a tree into parts that fit a page, greedily from the leaves. Where a node does
// not fit, some premises become parts of their own, and only their names and conclusions stay.
#include "TreeView.h"

namespace imp::explain {

/// More premises than this never stand side by side.
static constexpr size_t maxPremises = 8;
/// A tree this much too wide is still readable when it is scaled or scrolled.
static constexpr double tolerance = 1.2;

Partition::Partition(const TreeView &tree, const PageMetrics &metrics)
    : tree(tree), isRoot(tree.size(), true), crowded(tree.size()) {
  struct Size {
    float conclusion;
    float whole;
    float label;
    uint32_t levels;
  };
  std::vector<Size> sizes(tree.size());
  auto detach = [&](uint32_t node) {
    isRoot[node] = true;
    sizes[node].whole = sizes[node].conclusion;
    sizes[node].label = 0;
    sizes[node].levels = 1;
  };
  // The rest of a loop or of a sequence goes first, so that the parts read in the run's order.
  auto urgency = [&](uint32_t node, uint32_t parent) {
    return std::tuple(sizes[node].levels > 1, tree.isRest(node, parent),
                      sizes[node].whole - sizes[node].conclusion);
  };

  for (uint32_t node = tree.size(); node-- > 0;) {
    auto premises = tree.premisesOf(node);
    for (uint32_t premise : premises) {
      isRoot[premise] = false;
      if (sizes[premise].levels >= metrics.levels)
        detach(premise);
    }

    Size &size = sizes[node];
    if (metrics.width > 0) {
      double label = metrics.labelLetterWidth * (tree.labelOf(node).size() + 1);
      auto above = [&] {
        double sum = -metrics.gap;
        for (uint32_t premise : premises)
          sum += sizes[premise].whole + metrics.gap;
        return metrics.labelsOverlap && !premises.empty()
                   ? sum - std::min<double>(label, sizes[premises.back()].label)
                   : sum;
      };
      while (premises.size() <= maxPremises && !premises.empty() &&
             above() + label > metrics.width) {
        uint32_t widest = *llvm::max_element(
            premises, [&](uint32_t a, uint32_t b) { return urgency(a, node) < urgency(b, node); });
        if (sizes[widest].levels == 1)
          break;
        detach(widest);
      }
      crowded[node] = premises.size() > maxPremises ||
                      (premises.size() > 1 && above() + label > metrics.width * tolerance);
      if (crowded[node])
        llvm::for_each(premises, detach);
      size.label = label;
      size.conclusion = metrics.judgementWidth(node);
      size.whole = std::max<double>(size.conclusion, crowded[node] ? 0 : above()) + label;
    }
    size.levels = 1;
    for (uint32_t premise : premises)
      size.levels = std::max(size.levels, sizes[premise].levels + 1);
  }

  for (uint32_t node = 0; node < tree.size(); ++node)
    if (isRoot[node])
      roots.push_back(node);
}

std::vector<std::optional<size_t>> Partition::namesAbove(uint32_t node) const {
  std::vector<std::optional<size_t>> parts;
  for (uint32_t premise : tree.premisesOf(node))
    parts.emplace_back(partOf(premise));
  if (parts.size() > maxPremises)
    parts = {parts[0], parts[1], std::nullopt, parts.back()};
  return parts;
}

} // namespace imp::explain
