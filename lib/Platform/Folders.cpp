#include "System.h"

#include "imp/Support/Files.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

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

} // namespace imp
