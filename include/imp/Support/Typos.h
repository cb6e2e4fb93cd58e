// Guessing which word was meant.
#pragma once

#include "imp/Support/Basics.h"

namespace imp {

/// Whether `typed` is at Damerau-Levenshtein distance 1 from `meant`. Most very short words are
/// that close, so for them only a swapped or doubled letter counts.
inline bool isTypoOf(StringRef typed, StringRef meant) {
  size_t size = meant.size();
  char doubled = '\0';
  while (!typed.empty() && !meant.empty() && typed.front() == meant.front()) {
    doubled = typed.front();
    typed = typed.drop_front();
    meant = meant.drop_front();
  }
  if (typed.size() == meant.size() && typed.size() >= 2 && typed[0] == meant[1] &&
      typed[1] == meant[0] && typed.substr(2) == meant.substr(2))
    return true;
  if (!typed.empty() && typed.substr(1) == meant)
    return size > 2 || typed.front() == doubled;
  return size > 3 && !meant.empty() &&
         (typed == meant.substr(1) || (!typed.empty() && typed.substr(1) == meant.substr(1)));
}

} // namespace imp
