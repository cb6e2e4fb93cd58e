// Writing files whole or not at all, and scratch folders that never outlive the process.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Failure.h"

#include <utility>

namespace imp {

enum class FileKind { Data, Executable };

/// Replaces `path` by `contents`, or leaves it as it was. `-` is standard output. A link is
/// followed, an existing data file keeps its permissions, and a device is written in place.
llvm::Error writeFile(StringRef path, StringRef contents, FileKind kind = FileKind::Data);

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
