// Union-find over small numbers that are still to be found: a rank, or whether a value is a truth.
#pragma once

#include "imp/Source/SourceFile.h"
#include "imp/Support/Ids.h"

#include <optional>

namespace imp::sema {

enum class Unknown : uint32_t {};

class Unknowns {
public:
  /// What is known of a class.
  struct Facts {
    uint8_t least = 0;
    bool isExact = false;
    bool isSized = false;
    bool hasClashed = false;
    /// The place that set `least`.
    std::optional<SourceRange> origin;
  };

  Unknowns() {
    for (uint8_t value = 0; value <= Shape::mostDimensions; ++value)
      add({.least = value, .isExact = true});
  }

  /// These are in no class, so the commonest constraints take no memory.
  static constexpr Unknown constant(unsigned value) { return Unknown(value); }

  Unknown add(const Facts &facts) {
    nodes.push_back({Unknown(nodes.size()), 1, facts});
    return nodes.back().parent;
  }

  const Facts &operator[](Unknown id) { return nodes[indexOf(find(id))].facts; }

  bool agree(Unknown left, Unknown right) {
    const Facts &a = (*this)[left];
    const Facts &b = (*this)[right];
    return (!a.isExact || a.least >= b.least) && (!b.isExact || b.least >= a.least);
  }

  /// For two that agree, because of what stands at `place`.
  void unite(Unknown left, Unknown right, SourceRange place) {
    left = find(left);
    right = find(right);
    if (isConstant(left) ||
        (!isConstant(right) && nodes[indexOf(left)].size < nodes[indexOf(right)].size))
      std::swap(left, right);
    if (left == right || isConstant(left))
      return;
    Node &kept = nodes[indexOf(left)];
    Node &other = nodes[indexOf(right)];
    if (std::pair(other.facts.isExact, other.facts.least) >
        std::pair(kept.facts.isExact, kept.facts.least)) {
      kept.facts.least = other.facts.least;
      kept.facts.isExact = other.facts.isExact;
      kept.facts.origin = other.facts.origin;
    }
    if (!kept.facts.origin && (kept.facts.isExact || kept.facts.least > 0))
      kept.facts.origin = place;
    kept.facts.isSized |= other.facts.isSized;
    kept.facts.hasClashed |= other.facts.hasClashed;
    if (!isConstant(right)) {
      other.parent = left;
      kept.size += other.size;
    }
  }

  /// Gives whether neither has clashed before.
  bool markClash(Unknown left, Unknown right) {
    bool isFirst = !(*this)[left].hasClashed && !(*this)[right].hasClashed;
    for (Unknown each : {left, right})
      nodes[indexOf(find(each))].facts.hasClashed = !isConstant(each);
    return isFirst;
  }

private:
  struct Node {
    Unknown parent;
    uint32_t size;
    Facts facts;
  };

  static bool isConstant(Unknown id) { return indexOf(id) <= Shape::mostDimensions; }

  Unknown find(Unknown id) {
    while (nodes[indexOf(id)].parent != id) {
      Unknown &parent = nodes[indexOf(id)].parent;
      id = parent = nodes[indexOf(parent)].parent;
    }
    return id;
  }

  std::vector<Node> nodes;
};

} // namespace imp::sema
