// Scratch folders, and questions about paths.
#include "System.h"

#include "imp/Platform/Files.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace imp {

namespace fs = llvm::sys::fs;

llvm::Expected<ScratchFolder> ScratchFolder::create() {
  DeferredSignals deferred;
  llvm::SmallString<128> base;
  llvm::sys::path::system_temp_directory(/*erasedOnReboot=*/true, base);
  std::string path = (base + "/imp-XXXXXX").str();
  auto cannot = [&] {
    return fail(ExitCode::BadInput,
                "cannot make a temporary folder in '" + base + "': " + lastError().message());
  };
  int lifeline[2];
  if (pipe2(lifeline, O_CLOEXEC) != 0)
    return cannot();
  pid_t keeper = mkdtemp(path.data()) ? fork() : -1;
  if (keeper == 0) {
    // The keeper inherits the blocked signals, and wakes when the last owner is gone.
    close(lifeline[1]);
    char none = 0;
    while (read(lifeline[0], &none, 1) < 0 && errno == EINTR) {
    }
    _exit(fs::remove_directories(path) ? 1 : 0);
  }
  if (keeper < 0) {
    llvm::Error error = cannot();
    rmdir(path.c_str());
    close(lifeline[0]);
    close(lifeline[1]);
    return error;
  }
  close(lifeline[0]);
  return ScratchFolder(std::move(path), keeper, lifeline[1]);
}

ScratchFolder::~ScratchFolder() {
  if (path.empty())
    return;
  if (!fs::remove_directories(path))
    kill(keeper, SIGKILL);
  close(lifeline);
  waitpid(keeper, nullptr, 0);
}

std::string ScratchFolder::file(StringRef name) const { return path + "/" + name.str(); }

std::string installedFile(StringRef name) {
  std::string self = fs::getMainExecutable(nullptr, nullptr);
  llvm::SmallString<128> path(llvm::sys::path::parent_path(self));
  if (!path.ends_with("/lib/imp")) {
    llvm::sys::path::remove_filename(path);
    llvm::sys::path::append(path, "lib", "imp");
  }
  llvm::sys::path::append(path, name);
  return std::string(path);
}

std::optional<std::string> findProgram(StringRef name) {
  llvm::ErrorOr<std::string> path = llvm::sys::findProgramByName(name);
  return path && fs::can_execute(*path) ? std::optional(*path) : std::nullopt;
}

bool fileExists(StringRef path) { return fs::exists(path); }

bool isRegularFile(StringRef path) { return fs::is_regular_file(path); }

bool wouldOverwrite(StringRef output, StringRef input) {
  fs::file_status read;
  fs::file_status written;
  return !(input == "-" ? fs::status(STDIN_FILENO, read) : fs::status(input, read)) &&
         fs::is_regular_file(read) && !fs::status(output, written) && fs::equivalent(read, written);
}

std::string absolutePath(StringRef path) {
  llvm::SmallString<128> whole(path);
  return std::string(fs::make_absolute(whole) ? path : whole.str());
}

llvm::Error makeFolder(StringRef path) {
  if (std::error_code error = fs::create_directories(path))
    return fail(ExitCode::BadInput, "cannot make '" + path + "': " + error.message());
  return llvm::Error::success();
}

} // namespace imp
