// Reading and writing descriptors that may be non-blocking. Safe in a signal's handler.
#include "Private.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

bool impMayRetry(int descriptor, bool writes) {
  if (errno != EAGAIN)
    return errno == EINTR;
  poll(&(struct pollfd){.fd = descriptor, .events = writes ? POLLOUT : POLLIN}, 1, -1);
  return true;
}

int impWriteAll(int descriptor, const char *bytes, size_t length) {
  while (length > 0) {
    ssize_t written = write(descriptor, bytes, length);
    if (written >= 0) {
      bytes += written;
      length -= (size_t)written;
    } else if (!impMayRetry(descriptor, true)) {
      return errno;
    }
  }
  return 0;
}
