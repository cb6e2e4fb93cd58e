#include "Workshop.h"

#include "llvm/IR/Module.h"

namespace imp::native {

/// The JIT is called from running code, which has no way to pass an error on.
template <class Result>
static Result demand(llvm::Expected<Result> result) {
  if (result)
    return std::move(*result);
  std::string cause = llvm::toString(result.takeError());
  if (StringRef(cause).contains(std::make_error_code(std::errc::not_enough_memory).message()))
    impNoMemory();
  llvm::report_fatal_error(StringRef(cause));
}

Workshop::Workshop(const CompileOptions &options, bool usesThread, RunStatistics &statistics,
                   TimeReport &times)
    : usesThread(usesThread), statistics(statistics), times(times),
      compiler(times.time("starting LLVM",
                          [&] { return demand(Compiler::create("native", options)); })) {}

Workshop::~Workshop() {
  if (thread)
    pthread_join(*thread, nullptr);
}

void Workshop::build(TimeReport &report) {
  compiler->optimise(*module, report);
  object = compiler->emit(*module, Compiler::Format::Object, report);
  module.reset();
  statistics.compiling = false;
  isFinished = true;
}

void Workshop::order(StringRef kind, llvm::function_ref<void(llvm::Module &, StringRef)> emit,
                     std::function<void(ImpCode)> receiver) {
  assert(!deliver);
  statistics.compiling = true;
  isFinished = false;
  name = "imp." + kind.str() + "." + std::to_string(orderCount++);
  module = compiler->makeModule(name, times, [&](llvm::Module &empty) { emit(empty, name); });
  deliver = std::move(receiver);

  auto work = [](void *context) -> void * {
    auto &self = *static_cast<Workshop *>(context);
    self.build(self.threadTimes);
    return nullptr;
  };
  // LLVM expects the stack of an ordinary process.
  constexpr size_t stackSize = 8 << 20;
  if (pthread_t started{}; usesThread && impStartThread(&started, work, this, stackSize))
    thread = started;
  if (!loader)
    loader.emplace(times.time("starting LLVM", [] { return demand(Loader::create()); }));
  if (!thread) {
    build(times);
    wait();
  }
}

void Workshop::wait() {
  if (thread) {
    times.time("waiting for the compiler",
               [&] { pthread_join(*std::exchange(thread, std::nullopt), nullptr); });
    times.addBackground(std::exchange(threadTimes, {}));
  }
  if (deliver)
    std::exchange(deliver, nullptr)(
        times.time("linking", [&] { return demand(loader->load(object, name)); }));
}

} // namespace imp::native
