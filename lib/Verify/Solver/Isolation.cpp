#include "Solver/Isolation.h"

#include "imp/Platform/Child.h"

namespace imp::verify {

std::optional<std::string> runIsolated(double seconds, const Deadline &deadline,
                                       llvm::function_ref<std::string()> work) {
  if (seconds <= 0 || deadline.passed())
    return std::nullopt;
  std::optional<Worker> worker = llvm::expectedToOptional(Worker::start([&](Worker::Send send) {
    Worker::confine(seconds);
    try {
      send(work());
    } catch (...) { // NOLINT(bugprone-empty-catch): the parent gets no answer.
    }
  }));
  return worker ? worker->receive(deadline.secondsLeft()) : std::nullopt;
}

} // namespace imp::verify
