#include "imp/Support/Files.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/raw_ostream.h"

#include <csignal>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

namespace imp {
namespace {

namespace fs = llvm::sys::fs;

std::error_code lastError() { return {errno, std::generic_category()}; }

/// Writes everything and closes the file.
std::error_code fill(int file, StringRef contents) {
  llvm::raw_fd_ostream out(file, /*shouldClose=*/true);
  out << contents;
  out.close();
  std::error_code error = out.error();
  out.clear_error();
  return error;
}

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

std::error_code replace(StringRef path, StringRef contents, FileKind kind) {
  fs::file_status status;
  bool exists = !fs::status(path, status);
  if (exists && status.type() != fs::file_type::regular_file) {
    int device = open(path.str().c_str(), O_WRONLY | O_CLOEXEC);
    return device < 0 ? lastError() : fill(device, contents);
  }
  llvm::SmallString<128> target(path);
  if (exists) {
    // Renaming would succeed over a file that its owner has made read-only.
    if (access(target.c_str(), W_OK) != 0 && errno != ETXTBSY)
      return lastError();
    if (std::error_code error = fs::real_path(path, target))
      return error;
  }

  DeferredSignals deferred;
  std::string folder = llvm::sys::path::parent_path(target).str();
  std::string draft = (folder.empty() ? "." : folder) + "/.imp-XXXXXX";
  int file = mkstemp(draft.data());
  if (file < 0)
    return lastError();
  mode_t fresh = (kind == FileKind::Executable ? 0777 : 0666) & ~fs::getUmask();
  fchmod(file,
         exists && kind == FileKind::Data ? static_cast<mode_t>(status.permissions()) : fresh);
  std::error_code error = fill(file, contents);
  if (!error)
    error = fs::rename(draft, target);
  if (error)
    unlink(draft.c_str());
  return error;
}

} // namespace

llvm::Error writeFile(StringRef path, StringRef contents, FileKind kind) {
  if (path == "-") {
    llvm::outs() << contents;
    return llvm::Error::success();
  }
  if (std::error_code error = replace(path, contents, kind))
    return fail(ExitCode::BadInput, "cannot write '" + path + "': " + error.message());
  return llvm::Error::success();
}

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
