// Counts in messages.
#pragma once

#include "imp/Support/Basics.h"

#include <string>

namespace imp {

/// As "1 turn" or "2 turns".
inline std::string counted(uint64_t count, StringRef noun) {
  return std::to_string(count) + " " + noun.str() + (count == 1 ? "" : "s");
}

} // namespace imp
