#include "System.h"

#include "imp/Platform/Files.h"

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

/// What the user may have meant by a path that holds no program.
static std::string guessMeaning(StringRef path) {
  if (std::string file = path.str() + ".imp"; isRegularFile(file))
    return "\n  hint: did you mean '" + file + "'?";
  bool looksLikeText = path.find_first_of(" ;=") != StringRef::npos || path == "skip";
  if (looksLikeText && !path.ends_with(".imp") && !fileExists(path))
    return "\n  hint: put -e before the text of a program, as in -e 'x := 1'";
  return "";
}

static llvm::Error cannotRead(StringRef name, std::error_code code) {
  std::string why = code == std::errc::file_too_large   ? "it is larger than the limit of 64 MiB"
                    : code == std::errc::is_a_directory ? "it is a directory, not a file"
                                                        : code.message();
  return fail(ExitCode::BadInput, "cannot read '" + name + "': " + why);
}

llvm::Expected<SourceFile> loadSource(StringRef path) {
  StringRef name = path == "-" ? "<stdin>" : path;
  llvm::ErrorOr<std::string> bytes = readFile(path, maxSourceBytes);
  llvm::Expected<SourceFile> source =
      bytes ? SourceFile::fromBytes(name, *bytes) : cannotRead(name, bytes.getError());
  if (!source)
    return fail(ExitCode::BadInput, llvm::toString(source.takeError()) + guessMeaning(path));
  return source;
}

} // namespace imp
