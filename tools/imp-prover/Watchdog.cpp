#include "Watchdog.h"

#include "imp/Support/Failure.h"

#include <unistd.h>

namespace imp::tool {

/// Seconds past the deadline, for a search to notice it and wind up.
static constexpr double grace = 0.3;

Watchdog::Watchdog(const Deadline &deadline, int file, std::string lastWords)
    : thread([this, file, words = std::move(lastWords), seconds = deadline.secondsLeft() + grace] {
        std::unique_lock lock(mutex);
        if (wake.wait_for(lock, std::chrono::duration<double>(seconds), [&] { return dismissed; }))
          return;
        bool written = write(file, words.data(), words.size()) >= 0;
        _exit(static_cast<int>(written ? ExitCode::Undecided : ExitCode::BadInput));
      }) {}

Watchdog::~Watchdog() {
  {
    std::scoped_lock lock(mutex);
    dismissed = true;
  }
  wake.notify_one();
  thread.join();
}

} // namespace imp::tool
