// The last guard of --timeout. The searches watch the deadline themselves and report what they
// have; this ends the process if one is caught in a long step.
#pragma once

#include "imp/Verify/Deadline.h"

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace imp::tool {

class Watchdog {
public:
  /// Unless destroyed first, prints `lastWords` to `file` and exits as undecided.
  Watchdog(const Deadline &deadline, int file, std::string lastWords);
  ~Watchdog();

private:
  std::mutex mutex;
  std::condition_variable wake;
  bool dismissed = false;
  std::thread thread;
};

} // namespace imp::tool
