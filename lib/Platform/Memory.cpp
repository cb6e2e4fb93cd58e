#include "imp/Platform/Memory.h"

#include "llvm/Support/ErrorHandling.h"

#include <algorithm>
#include <alloca.h>
#include <sys/mman.h>
#include <sys/resource.h>

namespace imp {

void requireMemory(size_t bytes) {
  void *block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED)
    llvm::report_bad_alloc_error("the prover needs more memory");
  munmap(block, bytes);
}

void reserveStack() {
  rlimit space{};
  rlimit stack{};
  if (getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur == RLIM_INFINITY ||
      getrlimit(RLIMIT_STACK, &stack) != 0)
    return;
  size_t bytes = std::min<rlim_t>(8 << 20, stack.rlim_cur / 2);
  requireMemory(bytes);
  // The kernel extends the stack down to the lowest byte touched, and never shrinks it.
  *static_cast<volatile char *>(alloca(bytes)) = 0;
}

} // namespace imp
