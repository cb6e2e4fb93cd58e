#include "imp/Platform/Process.h"

#include "System.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/resource.h>

namespace imp {

std::error_code replaceProcess(ArrayRef<std::string> words, std::optional<StringRef> input) {
  if (input) {
    // If standard input was closed, the file is that already, and would be closed on exec.
    int file = makeMemoryFile(*input);
    if (file < 0 || dup2(file, STDIN_FILENO) < 0 || fcntl(STDIN_FILENO, F_SETFD, 0) < 0)
      return lastError();
  }
  return execute(words);
}

int processId() { return getpid(); }

double processorSeconds() {
  double total = 0;
  for (int who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(who, &usage);
    for (timeval time : {usage.ru_utime, usage.ru_stime})
      total += static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  }
  return total;
}

bool isInputTerminal() { return isatty(STDIN_FILENO); }

std::optional<std::string> receiveInput(std::optional<double> seconds) {
  pollfd waiting{.fd = STDIN_FILENO, .events = POLLIN};
  if (poll(&waiting, 1, seconds ? static_cast<int>(*seconds * 1000) : -1) <= 0)
    return "";
  char buffer[65536];
  ssize_t count = read(STDIN_FILENO, buffer, sizeof buffer);
  if (count > 0)
    return std::string(buffer, count);
  return count < 0 && (errno == EINTR || errno == EAGAIN) ? std::optional<std::string>("")
                                                          : std::nullopt;
}

size_t terminalColumns() {
  winsize size{};
  return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

bool isInCLibrary(StringRef name) {
  // A search of the mathematical library goes on to the C library proper.
  void *library = dlopen("libm.so.6", RTLD_LAZY);
  bool found = dlsym(library ? library : RTLD_DEFAULT, name.str().c_str()) != nullptr;
  if (library)
    dlclose(library);
  return found;
}

} // namespace imp
