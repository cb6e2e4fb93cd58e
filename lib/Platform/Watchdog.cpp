#include "Watchdog.h"

#include "imp/Support/Failure.h"

#include <atomic>
#include <csignal>
#include <cstring>
#include <sys/time.h>
#include <unistd.h>

namespace imp::tool {

/// Seconds past the deadline, for a search to notice it and wind up.
static constexpr double grace = 0.3;

// A signal's handler takes no arguments.
static std::atomic<int> pendingFile;
static std::atomic<const char *> pendingWords;

static void giveUp(int) {
  bool written = write(pendingFile, pendingWords, std::strlen(pendingWords)) >= 0;
  _exit(static_cast<int>(written ? ExitCode::Undecided : ExitCode::BadInput));
}

/// Zero stops the timer.
static void setTimer(long microseconds) {
  itimerval timer{
      .it_value = {.tv_sec = microseconds / 1000000, .tv_usec = microseconds % 1000000}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

Watchdog::Watchdog(const Deadline &deadline, int file, const char *lastWords) {
  pendingFile = file;
  pendingWords = lastWords;
  std::signal(SIGALRM, giveUp);
  // A blocked signal stays blocked across exec.
  sigset_t alarm;
  sigemptyset(&alarm);
  sigaddset(&alarm, SIGALRM);
  sigprocmask(SIG_UNBLOCK, &alarm, nullptr);
  setTimer(static_cast<long>((std::max(deadline.secondsLeft(), 0.0) + grace) * 1e6));
}

Watchdog::~Watchdog() { setTimer(0); }

} // namespace imp::tool
