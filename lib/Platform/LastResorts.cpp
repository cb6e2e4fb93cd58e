// How the process ends without memory, or on a crash.
#include "imp/Platform/Process.h"

#include "llvm/Support/ErrorHandling.h"

#include <alloca.h>
#include <csignal>
#include <cstring>
#include <new>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace imp {
namespace {

/// Safe in a signal's handler.
[[noreturn]] void die(ExitCode code, std::initializer_list<const char *> parts) {
  for (const char *part : parts)
    if (write(STDERR_FILENO, part, std::strlen(part)) < 0)
      break;
  _exit(static_cast<int>(code));
}

[[noreturn]] void fault(const char *cause) {
  die(ExitCode::Fault, {"imp: internal error: ", cause,
                        "\nThis is a fault in imp. Please report it, with the program and the "
                        "command.\n"});
}

/// The handlers of failed allocations take no argument for this.
void (*noMemoryHook)();

[[noreturn]] void outOfMemory() {
  noMemoryHook();
  die(ExitCode::Undecided, {"imp: error: out of memory\n"});
}

void *reallocate(void *block, size_t, size_t size) {
  void *resized = std::realloc(block, size);
  if (!resized)
    outOfMemory();
  return resized;
}

/// The nesting limit is sized for the usual 8 MiB in an optimised build; this leaves a margin.
void widenStack() {
  rlimit limit{};
  constexpr rlim_t wanted = 64 << 20;
  if (getrlimit(RLIMIT_STACK, &limit) != 0 || limit.rlim_cur >= wanted)
    return;
  limit.rlim_cur = std::min(wanted, limit.rlim_max);
  setrlimit(RLIMIT_STACK, &limit);
}

} // namespace

void installLastResorts(void (*onNoMemory)()) {
  noMemoryHook = onNoMemory;
  widenStack();
  std::set_new_handler(outOfMemory);
  mp_set_memory_functions([](size_t size) { return reallocate(nullptr, 0, size); }, reallocate,
                          nullptr);
  llvm::install_bad_alloc_error_handler([](void *, const char *, bool) { outOfMemory(); });
  llvm::install_fatal_error_handler([](void *, const char *cause, bool) { fault(cause); });

  // Were this inherited as ignored, no child could be waited for.
  std::signal(SIGCHLD, SIG_DFL);
  // A closed pipe and a file at its size limit fail the write, and do not end the process.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // The handler has its own stack, in case it is the stack that ran out.
  static char handlerStack[1 << 16];
  stack_t stack{.ss_sp = handlerStack, .ss_size = sizeof handlerStack};
  sigaltstack(&stack, nullptr);
  struct sigaction action{};
  action.sa_handler = [](int) { fault("it crashed"); };
  action.sa_flags = SA_ONSTACK;
  for (int signal : {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP})
    sigaction(signal, &action, nullptr);
}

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
