#include "imp/Semantics/Derivation.h"

#include "imp/Support/Int64.h"

namespace imp {

Array excerptOf(const Array &array) {
  // One more tells that a total array goes on.
  size_t count = std::min<size_t>(array.entries.size(), mostShownElements + 1);
  return {array.lengths, {array.entries.begin(), std::next(array.entries.begin(), count)}};
}

uint64_t bytesOf(const Integer &value) {
  return sizeof(Integer) * 4 + mpz_size(value.get_mpz_t()) * sizeof(mp_limb_t);
}

uint64_t bytesOf(const Array &array) {
  uint64_t bytes = sizeof array * 2;
  for (const auto &[position, value] : array.entries)
    bytes += bytesOf(position) + bytesOf(value);
  return bytes;
}

ValueRef StateHistory::valueOf(VarId variable, uint32_t state) const {
  auto search = [&](const auto &timeline) -> ValueRef {
    auto later = llvm::partition_point(timeline, [&](const auto &at) { return at.first <= state; });
    return later == timeline.begin() ? nullptr : &std::prev(later)->second;
  };
  auto array = arrays.find(variable);
  return array == arrays.end() ? search(scalars[indexOf(variable)]) : search(array->second);
}

uint64_t StateHistory::add(const StateView &view, ArrayRef<VarId> changed) {
  entries.push_back({llvm::SmallVector<VarId, 1>(changed), view.scope()});
  uint64_t bytes = sizeof(Entry);
  for (VarId variable : changed) {
    ValueRef value = view.valueOf(variable);
    if (const auto *scalar = llvm::dyn_cast_if_present<const Integer *>(value))
      bytes += bytesOf(scalars[indexOf(variable)].emplace_back(last(), *scalar).second);
    else if (const auto *array = llvm::dyn_cast_if_present<const Array *>(value))
      bytes += bytesOf(arrays[variable].emplace_back(last(), excerptOf(*array)).second);
  }
  return bytes;
}

llvm::SmallVector<uint32_t, 3> Derivation::premisesOf(uint32_t node) const {
  llvm::SmallVector<uint32_t, 3> premises;
  for (uint32_t next = node + 1; next < nodes[node].end; next = nodes[next].end)
    premises.push_back(next);
  return premises;
}

Integer Derivation::numberOf(const Judgement &node) const {
  return node.kind == Judgement::Result::Big ? bigValues[node.result] : fromInt64(node.result);
}

SourceRange Derivation::rangeOf(const Judgement &node) const {
  return node.isStatement ? terms.tree[node.stmt()].range : terms.tree[node.expr()].range;
}

void prune(Derivation &derivation, const PruneOptions &options) {
  std::vector<Judgement> &nodes = derivation.nodes;
  // The kept nodes move to the front. An ancestor has its old `end` until it is closed.
  std::vector<uint32_t> ancestors;
  uint32_t kept = 0;
  auto closeUpTo = [&](uint32_t position) {
    for (; !ancestors.empty() && nodes[ancestors.back()].end <= position; ancestors.pop_back())
      nodes[ancestors.back()].end = kept;
  };
  for (uint32_t i = 0; i < nodes.size();) {
    closeUpTo(i);
    Judgement node = nodes[i];
    bool isHidden = options.hideExpressions && nodes.front().isStatement && !node.isStatement &&
                    !node.holdsStatement && node.kind != Judgement::Result::None;
    if (isHidden) {
      i = node.end;
    } else if (ancestors.size() >= options.levels) {
      nodes[ancestors.back()].isElided = true;
      i = node.end;
    } else {
      ancestors.push_back(kept);
      nodes[kept++] = node;
      ++i;
    }
  }
  closeUpTo(nodes.size());
  nodes.resize(kept);
}

} // namespace imp
