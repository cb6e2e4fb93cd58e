#include "GrowingStack.h"

#include "llvm/Support/Compiler.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/SaveAndRestore.h"

#include <algorithm>
#include <ucontext.h>

#if LLVM_ADDRESS_SANITIZER_BUILD
#include <sanitizer/common_interface_defs.h>
#endif

namespace imp {
namespace {

/// Left at the end of a segment for one body at the nesting limit. Unused pages cost nothing.
constexpr size_t redZone = LLVM_ADDRESS_SANITIZER_BUILD ? 32 << 20 : 8 << 20;

/// The system promises more memory than it has, and kills a process that takes it all. This is
/// room for several million calls.
constexpr uint64_t mostBytes = uint64_t{LLVM_ADDRESS_SANITIZER_BUILD ? 16 : 4} << 30;

using Action = llvm::function_ref<void()>;

/// makecontext passes only ints, so the action's address comes in halves.
void perform(unsigned high, unsigned low) {
#if LLVM_ADDRESS_SANITIZER_BUILD
  const void *bottom = nullptr;
  size_t size = 0;
  __sanitizer_finish_switch_fiber(nullptr, &bottom, &size);
#endif
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  (*reinterpret_cast<Action *>(static_cast<uintptr_t>(uint64_t{high} << 32 | low)))();
#if LLVM_ADDRESS_SANITIZER_BUILD
  __sanitizer_start_switch_fiber(nullptr, bottom, size);
#endif
}

void performOn(char *memory, size_t size, Action action) {
  ucontext_t back;
  ucontext_t there;
  getcontext(&there);
  there.uc_stack.ss_sp = memory;
  there.uc_stack.ss_size = size;
  there.uc_link = &back;
  uint64_t address = reinterpret_cast<uintptr_t>(&action);
  makecontext(&there, reinterpret_cast<void (*)()>(perform), 2,
              static_cast<unsigned>(address >> 32), static_cast<unsigned>(address));
#if LLVM_ADDRESS_SANITIZER_BUILD
  void *saved = nullptr;
  __sanitizer_start_switch_fiber(&saved, memory, size);
#endif
  // This is swapcontext, of which AddressSanitizer would print a warning.
  volatile bool hasLeft = false;
  getcontext(&back);
  if (!hasLeft) {
    hasLeft = true;
    setcontext(&there);
  }
#if LLVM_ADDRESS_SANITIZER_BUILD
  __sanitizer_finish_switch_fiber(saved, nullptr, nullptr);
#endif
}

} // namespace

void GrowingStack::continueOnNext(Action action) {
  if (segmentsInUse == segments.size()) {
    size_t size = std::clamp(bytes, 2 * redZone, 16 * redZone);
    void *memory = uint64_t{bytes} + size > mostBytes ? nullptr : std::malloc(size);
    if (!memory)
      llvm::report_bad_alloc_error("the calls need more memory");
    segments.push_back({std::unique_ptr<char, Free>(static_cast<char *>(memory)), size});
    bytes += size;
  }
  char *memory = segments[segmentsInUse].memory.get();
  size_t size = segments[segmentsInUse].size;
  llvm::SaveAndRestore deeper(segmentsInUse, segmentsInUse + 1);
  llvm::SaveAndRestore lower(limit, reinterpret_cast<uintptr_t>(memory) + redZone);
  performOn(memory, size, action);
}

} // namespace imp
