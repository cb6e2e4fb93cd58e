// The last guard of --timeout. The searches watch the deadline themselves and report what they
// have; this ends the process if one is caught in a long step.
//
// It is a timer and not a thread, because the solver is forked, and a fork beside a thread may
// inherit a lock that nobody will release. A child inherits no timer.
#pragma once

#include "imp/Verify/Deadline.h"

namespace imp::tool {

/// There is one at a time.
class Watchdog {
public:
  /// Unless destroyed first, prints `lastWords` to `file` and exits as undecided.
  Watchdog(const Deadline &deadline, int file, const char *lastWords);
  Watchdog(const Watchdog &) = delete;
  ~Watchdog();
};

} // namespace imp::tool
