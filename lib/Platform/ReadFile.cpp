#include "System.h"

#include "imp/Support/Files.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>

namespace imp {

llvm::ErrorOr<std::string> readFile(StringRef path, size_t mostBytes) {
  OpenFile file(path == "-" ? dup(STDIN_FILENO) : open(path.str().c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status{};
  if (!file || fstat(*file, &status) != 0)
    return lastError();
  if (static_cast<uint64_t>(status.st_size) > mostBytes)
    return std::errc::file_too_large;
  std::string bytes;
  bytes.reserve(status.st_size);
  char buffer[16384];
  while (ssize_t count = read(*file, buffer, sizeof buffer)) {
    pollfd input{.fd = *file, .events = POLLIN};
    if (count > 0)
      bytes.append(buffer, count);
    else if (errno == EAGAIN)
      poll(&input, 1, -1);
    else if (errno != EINTR)
      return lastError();
    if (bytes.size() > mostBytes)
      return std::errc::file_too_large;
  }
  return bytes;
}

} // namespace imp
