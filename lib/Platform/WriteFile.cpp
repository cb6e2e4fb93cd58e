// The one writer of files. A regular file is replaced by renaming a finished draft over it, unless
// that would lose its other names or its owner.
#include "System.h"

#include "imp/Platform/Files.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

#include <climits>
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <sys/xattr.h>
#include <unistd.h>

namespace imp {
namespace {

namespace fs = llvm::sys::fs;

std::string folderOf(StringRef path) {
  StringRef folder = llvm::sys::path::parent_path(path);
  return folder.empty() ? "." : folder.str();
}

/// A link in /proc stands for an open file, whatever name it shows.
bool isInProc(StringRef path) {
  struct statfs system{};
  return statfs(folderOf(path).c_str(), &system) == 0 && system.f_type == PROC_SUPER_MAGIC;
}

/// Follows symbolic links to a name that may not exist yet, or that lies in /proc.
std::error_code followLinks(std::string &path) {
  constexpr int mostLinks = 40; // Linux's own limit.
  char target[PATH_MAX];
  for (int count = 0; count < mostLinks; ++count) {
    ssize_t length = isInProc(path) ? -1 : readlink(path.c_str(), target, sizeof target);
    if (length < 0)
      return {};
    path = (target[0] == '/' ? "" : folderOf(path) + "/") + std::string(target, length);
  }
  return std::make_error_code(std::errc::too_many_symbolic_link_levels);
}

/// Writes to a device, a pipe or an open file, after what is there already.
std::error_code append(const std::string &path, StringRef contents) {
  // A copy of one of this process's descriptors shares its position with the shell.
  int own = -1;
  bool isOwn = !llvm::sys::path::filename(path).getAsInteger(10, own) &&
               fs::equivalent(folderOf(path), "/proc/self/fd");
  OpenFile file(isOwn ? dup(own) : open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  return file ? writeAll(*file, contents) : lastError();
}

/// Makes `contents` the whole of an open regular file.
std::error_code fill(int file, StringRef contents, FileKind kind) {
  if (lseek(file, 0, SEEK_SET) != 0)
    return lastError();
  if (std::error_code error = writeAll(file, contents))
    return error;
  if (ftruncate(file, static_cast<off_t>(contents.size())) != 0)
    return lastError();
  // Some file systems cannot sync.
  bool failed = kind != FileKind::Scratch && fsync(file) != 0 && errno != EINVAL;
  return failed ? lastError() : std::error_code();
}

/// Access lists are among these attributes. One that may not be set is left out.
void copyExtendedAttributes(const std::string &from, int to) {
  std::string names(std::max<ssize_t>(0, listxattr(from.c_str(), nullptr, 0)), '\0');
  names.resize(std::max<ssize_t>(0, listxattr(from.c_str(), names.data(), names.size())));
  for (StringRef name : llvm::split(names, StringRef("\0", 1))) {
    std::string value(XATTR_SIZE_MAX, '\0');
    if (ssize_t size = getxattr(from.c_str(), name.str().c_str(), value.data(), value.size());
        size >= 0)
      fsetxattr(to, name.str().c_str(), value.data(), size, 0);
  }
}

/// Overwrites `file`, and puts its old contents back on failure.
std::error_code overwrite(int file, const std::string &path, StringRef contents, FileKind kind) {
  auto before = llvm::MemoryBuffer::getFileAsStream(path);
  if (!before)
    return before.getError();
  std::error_code error = fill(file, contents, kind);
  if (error)
    std::ignore = fill(file, (*before)->getBuffer(), kind);
  return error;
}

/// `old` is the status of the file that is there now, if any.
std::error_code replace(const std::string &path, const struct stat *old, StringRef contents,
                        FileKind kind) {
  // Renaming would succeed over a file that its owner has made read-only.
  OpenFile target(old ? open(path.c_str(), O_WRONLY | O_CLOEXEC) : -1);
  if (old && !target && errno != ETXTBSY)
    return lastError();

  DeferredSignals deferred;
  std::string draftPath = folderOf(path) + "/.imp-XXXXXX";
  OpenFile draft(mkostemp(draftPath.data(), O_CLOEXEC));
  if (!draft)
    return lastError();
  bool keepsIdentity =
      !old || (fchown(*draft, old->st_uid, old->st_gid) == 0 && old->st_nlink == 1);
  mode_t mode = old && kind != FileKind::Executable
                    ? old->st_mode & ALLPERMS
                    : (kind == FileKind::Executable ? 0777 : 0666) & ~fs::getUmask();
  if (old)
    copyExtendedAttributes(path, *draft);
  fchmod(*draft, mode);

  // Even where it is not renamed, the draft shows that the contents fit, and survives a power cut.
  std::error_code error = fill(*draft, contents, kind);
  if (!error && !keepsIdentity && target) {
    error = overwrite(*target, path, contents, kind);
    if (!error)
      fchmod(*target, mode);
  } else if (!error) {
    error = fs::rename(draftPath, path);
    if (!error)
      return error;
  }
  unlink(draftPath.c_str());
  return error;
}

std::error_code write(std::string path, StringRef contents, FileKind kind) {
  if (std::error_code error = followLinks(path))
    return error;
  struct stat old{};
  bool exists = stat(path.c_str(), &old) == 0;
  if (isInProc(path) || (exists && !S_ISREG(old.st_mode)))
    return append(path, contents);
  return replace(path, exists ? &old : nullptr, contents, kind);
}

} // namespace

llvm::Error cannotWrite(const llvm::Twine &what, std::error_code error) {
  if (error == std::errc::broken_pipe)
    return alreadyReported(ExitCode::BadInput);
  return fail(ExitCode::BadInput, "cannot write " + what + ": " + error.message());
}

llvm::Error writeFile(StringRef path, StringRef contents, FileKind kind) {
  if (std::error_code error = write(path.str(), contents, kind))
    return cannotWrite("'" + path + "'", error);
  return llvm::Error::success();
}

} // namespace imp
