// The last guard of --timeout. The searches watch the deadline themselves and report what they
// have; this ends the process if one is caught in a long step.
//
// It is a timer and not a thread, because the solver is forked, and a fork beside a thread may
// inherit a lock that nobody will release. A child inherits no timer.
#pragma once

namespace imp {

/// There is one at a time.
class Watchdog {
public:
  enum class Stream : bool { Output, Error };
  /// Unless destroyed first, prints `message` and exits as undecided soon after `seconds`.
  Watchdog(double seconds, Stream stream, const char *message);
  Watchdog(const Watchdog &) = delete;
  ~Watchdog();
};

} // namespace imp
