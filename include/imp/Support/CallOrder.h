// The order of a call graph from its leaves up.
#pragma once

#include "imp/Support/Basics.h"

namespace imp {

/// Kahn's topological sort, given the callers of each procedure, once each. It leaves out those
/// that lead to a recursion.
inline std::vector<uint32_t> sortCalleesFirst(ArrayRef<std::vector<uint32_t>> callers) {
  std::vector<size_t> waitsFor(callers.size());
  for (const std::vector<uint32_t> &ofOne : callers)
    for (uint32_t caller : ofOne)
      ++waitsFor[caller];
  std::vector<uint32_t> sorted;
  for (uint32_t i = 0; i < callers.size(); ++i)
    if (waitsFor[i] == 0)
      sorted.push_back(i);
  for (size_t next = 0; next < sorted.size(); ++next)
    for (uint32_t caller : callers[sorted[next]])
      if (--waitsFor[caller] == 0)
        sorted.push_back(caller);
  return sorted;
}

} // namespace imp
