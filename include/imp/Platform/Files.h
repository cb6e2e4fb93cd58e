// Reading files, writing them whole or not at all, and scratch folders that never outlive the
// process.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Failure.h"

#include "llvm/Support/ErrorOr.h"

#include <utility>

namespace imp {

/// `-` is standard input. Stops at the limit, so that an endless device or pipe is refused too.
llvm::ErrorOr<std::string> readFile(StringRef path, size_t mostBytes);

/// A scratch file is not synced to the disk.
enum class FileKind { Data, Executable, Scratch };

/// Replaces `path` by `contents`, or leaves it as it was. `-` is standard output. A symbolic link
/// is followed, even a dangling one. An existing file keeps its owner and its hard links and, as
/// data, its permissions. A device or an open file, such as /dev/stdout, is appended to.
llvm::Error writeFile(StringRef path, StringRef contents, FileKind kind = FileKind::Data);

/// The failure of a write. A broken pipe gets no message: its reader has all that it wants.
llvm::Error cannotWrite(const llvm::Twine &what, std::error_code error);

/// A temporary folder, removed with its files on destruction. Should the process die first, by
/// any signal, a small child process that waits on a pipe removes it.
class ScratchFolder {
public:
  static llvm::Expected<ScratchFolder> create();
  ScratchFolder(ScratchFolder &&other) noexcept
      : path(std::exchange(other.path, {})), keeper(other.keeper), lifeline(other.lifeline) {}
  ~ScratchFolder();

  /// The path for a file of this name in the folder.
  std::string file(StringRef name) const;

private:
  ScratchFolder(std::string path, int keeper, int lifeline)
      : path(std::move(path)), keeper(keeper), lifeline(lifeline) {}
  std::string path;
  int keeper;
  int lifeline;
};

/// The path of a file that is installed with imp, in lib/imp beside its bin folder.
std::string installedFile(StringRef name);

} // namespace imp
