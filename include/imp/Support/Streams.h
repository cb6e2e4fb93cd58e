// Where a command writes. Only a program's `main` knows that these are the process's own.
#pragma once

#include "llvm/Support/raw_ostream.h"

#include <functional>

namespace imp {

struct Streams {
  llvm::raw_ostream &out;
  llvm::raw_ostream &err;
  /// Lets a long command stop early. Whoever owns `out` reports the failure.
  std::function<bool()> hasOutputFailed = [] { return false; };
};

} // namespace imp
