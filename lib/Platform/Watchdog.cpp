#include "imp/Platform/Watchdog.h"

#include "System.h"

#include "imp/Support/Failure.h"

#include <atomic>
#include <cstring>

namespace imp {

/// Seconds past the deadline, for a search to notice it and wind up.
static constexpr double grace = 0.3;

// A signal's handler takes no arguments.
static std::atomic<int> pendingFile;
static std::atomic<const char *> pendingWords;

static void giveUp(int) {
  bool written = write(pendingFile, pendingWords, std::strlen(pendingWords)) >= 0;
  _exit(static_cast<int>(written ? ExitCode::Undecided : ExitCode::BadInput));
}

Watchdog::Watchdog(double seconds, Stream stream, const char *message) {
  pendingFile = stream == Stream::Output ? STDOUT_FILENO : STDERR_FILENO;
  pendingWords = message;
  std::signal(SIGALRM, giveUp);
  // A blocked signal stays blocked across exec.
  sigset_t alarm;
  sigemptyset(&alarm);
  sigaddset(&alarm, SIGALRM);
  sigprocmask(SIG_UNBLOCK, &alarm, nullptr);
  setTimer(ITIMER_REAL, std::max(seconds, 0.0) + grace);
}

Watchdog::~Watchdog() { setTimer(ITIMER_REAL, 0); }

} // namespace imp
