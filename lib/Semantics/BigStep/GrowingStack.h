// Calls may nest a million deep, and the interpreter recurses as the rules do. So once it has used
// a little of the thread's stack, it moves on to segments from the heap.
#pragma once

#include "llvm/ADT/STLFunctionalExtras.h"

#include <cstdlib>
#include <memory>
#include <vector>

namespace imp {

class GrowingStack {
public:
  /// Whether another call might not fit.
  bool isLow() const { return here() < limit; }
  /// Runs `action` on the next segment. Without memory for that, it fails as `new` does.
  void continueOnNext(llvm::function_ref<void()> action);

private:
  static constexpr size_t ownShare = 256 << 10;
  static uintptr_t here() { return reinterpret_cast<uintptr_t>(__builtin_frame_address(0)); }

  struct Free {
    void operator()(char *memory) const { std::free(memory); }
  };
  struct Segment {
    std::unique_ptr<char, Free> memory;
    size_t size;
  };

  uintptr_t limit = here() - ownShare;
  std::vector<Segment> segments;
  size_t segmentsInUse = 0;
  size_t bytes = 0;
};

} // namespace imp
