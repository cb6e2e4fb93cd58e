// Turns modules into code in this process, one at a time. Where it has a thread to spare, LLVM
// works there while the run goes on. The IR is made, and the code linked, on the run's own thread.
#pragma once

#include "Compiler.h"
#include "Loader.h"

#include "imp/Backend/Run.h"

namespace imp::native {

class Workshop {
public:
  Workshop(const CompileOptions &options, bool usesThread, RunStatistics &statistics,
           TimeReport &times);
  ~Workshop();

  const Compiler &target() const { return *compiler; }

  /// Delivers the code that is finished, if any. It gives whether another order may begin.
  bool collect() { return !deliver || (isFinished && (wait(), true)); }
  void wait();
  /// `emit` defines a function of the name that it is given, which then goes to `deliver`.
  void order(StringRef kind, llvm::function_ref<void(llvm::Module &, StringRef name)> emit,
             std::function<void(ImpCode)> deliver);

private:
  void build(TimeReport &report);

  const bool usesThread;
  RunStatistics &statistics;
  TimeReport &times;
  std::unique_ptr<Compiler> compiler;
  std::optional<Loader> loader;
  unsigned orderCount = 0;

  // The order in hand.
  std::string name, object;
  std::unique_ptr<llvm::Module> module;
  std::function<void(ImpCode)> deliver;
  std::optional<pthread_t> thread;
  TimeReport threadTimes;
  std::atomic<bool> isFinished = false;
};

} // namespace imp::native
