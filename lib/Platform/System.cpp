#include "System.h"

#include "llvm/Support/raw_ostream.h"

#include <cmath>
#include <sys/mman.h>

namespace imp {

std::error_code writeAll(int file, StringRef contents) {
  llvm::raw_fd_ostream out(file, /*shouldClose=*/false, /*unbuffered=*/true);
  out << contents;
  std::error_code error = out.error();
  out.clear_error();
  return error;
}

int makeMemoryFile(StringRef contents) {
  int file = memfd_create("imp", MFD_CLOEXEC);
  if (file < 0 || (!writeAll(file, contents) && lseek(file, 0, SEEK_SET) == 0))
    return file;
  close(file);
  return -1;
}

std::error_code execute(ArrayRef<std::string> words) {
  std::vector<char *> arguments;
  for (const std::string &word : words)
    arguments.push_back(const_cast<char *>(word.c_str()));
  arguments.push_back(nullptr);
  execvp(arguments[0], arguments.data());
  return lastError();
}

void setTimer(int which, double seconds) {
  auto micros = std::lround(std::min(seconds, 1e9) * 1e6);
  itimerval timer{.it_value = {.tv_sec = micros / 1000000, .tv_usec = micros % 1000000}};
  setitimer(which, &timer, nullptr);
}

} // namespace imp
