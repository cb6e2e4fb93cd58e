// What the files that make system calls share.
#pragma once

#include "imp/Support/Basics.h"

#include <cerrno>
#include <csignal>
#include <sys/time.h>
#include <system_error>
#include <unistd.h>

namespace imp {

inline std::error_code lastError() { return {errno, std::generic_category()}; }

std::error_code writeAll(int file, StringRef contents);

/// A file with no name, positioned at its start, or -1.
int makeMemoryFile(StringRef contents = "");

/// Replaces this process by the program `words[0]`, and returns only on failure.
std::error_code execute(ArrayRef<std::string> words);

/// Sets an interval timer to fire once. Zero stops it.
void setTimer(int which, double seconds);

/// Owns a descriptor, or the -1 of a failed call.
class OpenFile {
public:
  explicit OpenFile(int descriptor) : descriptor(descriptor) {}
  OpenFile(const OpenFile &) = delete;
  ~OpenFile() {
    if (*this)
      close(descriptor);
  }
  explicit operator bool() const { return descriptor >= 0; }
  int operator*() const { return descriptor; }

private:
  int descriptor;
};

/// Puts off the signals that end a process, so that none finds a file half made.
class DeferredSignals {
public:
  DeferredSignals() {
    sigset_t fatal;
    sigemptyset(&fatal);
    for (int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM})
      sigaddset(&fatal, signal);
    pthread_sigmask(SIG_BLOCK, &fatal, &before);
  }
  ~DeferredSignals() { pthread_sigmask(SIG_SETMASK, &before, nullptr); }

private:
  sigset_t before;
};

} // namespace imp
