// Reading files, writing them whole or not at all, and scratch folders that never outlive the
// process.
#pragma once

#include "imp/Source/SourceFile.h"

#include "llvm/Support/ErrorOr.h"

#include <optional>
#include <utility>

namespace imp {

/// `-` is standard input. Stops at the limit, so that an endless device or pipe is refused too.
llvm::ErrorOr<std::string> readFile(StringRef path, size_t mostBytes);

/// Reads and decodes a program's text, with a hint if the path looks like a slip.
llvm::Expected<SourceFile> loadSource(StringRef path);

/// A scratch file is not synced to the disk.
enum class FileKind { Data, Executable, Scratch };

/// Replaces `path` by `contents`, or leaves it as it was. A symbolic link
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

/// The path of the program that this name would start, if there is one.
std::optional<std::string> findProgram(StringRef name);

bool fileExists(StringRef path);
bool isRegularFile(StringRef path);
/// Whether writing `output` would replace the regular file `input`; `-` is standard input.
bool wouldOverwrite(StringRef output, StringRef input);

/// `path` itself if the current folder is unknown.
std::string absolutePath(StringRef path);

/// Also makes the folders above it.
llvm::Error makeFolder(StringRef path);

} // namespace imp
