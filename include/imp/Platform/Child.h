// Child processes. Each dies with its parent, and has none of its signal handlers. A child is a
// fork, so the parent must have no other busy thread.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Failure.h"
#include "imp/Support/Streams.h"

#include <memory>
#include <optional>

namespace imp {

/// Limits on processor time give the same result on a busy machine.
struct ChildLimits {
  double runSeconds;   ///< Processor time while `isRunning` holds.
  double totalSeconds; ///< All processor time.
  double wallSeconds;
  uint64_t memoryMiB;
  /// Tells the child's work proper from its preparation, such as compiling.
  std::function<bool()> isRunning = [] { return true; };
};

struct ChildResult {
  enum class End : uint8_t { Exited, Signalled, RunTimeout, TotalTimeout, WallTimeout };
  End end = End::Exited;
  int code = 0; ///< The exit code or the signal.
  std::string out;
  std::string err;

  bool exitedWith(int wanted) const { return end == End::Exited && code == wanted; }
  bool timedOut() const { return end >= End::RunTimeout; }
};

/// Runs `body`, which returns the exit code, with `input` on standard input. A child with limits
/// has a process group of its own, which is ended with it.
llvm::Expected<ChildResult> runChild(llvm::function_ref<int(const Streams &)> body, StringRef input,
                                     const std::optional<ChildLimits> &limits);

/// The same for a program, which is started without a shell.
llvm::Expected<ChildResult> runCommand(ArrayRef<std::string> words, StringRef input,
                                       const std::optional<ChildLimits> &limits);

/// Zeroed memory that later children share with this process.
std::shared_ptr<void> mapSharedMemory(size_t bytes);

template <class Plain>
std::shared_ptr<Plain> shareWithChildren() {
  std::shared_ptr<void> memory = mapSharedMemory(sizeof(Plain));
  return {memory, new (memory.get()) Plain};
}

/// A child that sends texts to its parent as it works. It is killed on destruction.
class Worker {
public:
  /// A text must have no zero byte.
  using Send = llvm::function_ref<void(StringRef)>;
  static llvm::Expected<Worker> start(llvm::function_ref<void(Send)> work);
  Worker(Worker &&other) noexcept
      : process(std::exchange(other.process, 0)), pipe(other.pipe),
        received(std::move(other.received)) {}
  ~Worker();

  /// The next text, or nothing if the worker ends or the time passes first.
  std::optional<std::string> receive(double seconds = 1e9);

  /// Called in a worker: discards its output, dumps no core, and ends it after this much
  /// processor time.
  static void confine(double seconds);

private:
  Worker(int process, int pipe) : process(process), pipe(pipe) {}
  int process;
  int pipe;
  std::string received;
};

} // namespace imp
