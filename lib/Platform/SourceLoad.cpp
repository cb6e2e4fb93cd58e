// Reading a source from the file system.
#include "imp/Source/SourceFile.h"
#include "imp/Support/Files.h"

#include "llvm/Support/FileSystem.h"

namespace imp {
namespace {

namespace fs = llvm::sys::fs;

/// What the user may have meant by a path that holds no program.
std::string guessMeaning(StringRef path) {
  if (std::string file = path.str() + ".imp"; fs::is_regular_file(file))
    return "\n  hint: did you mean '" + file + "'?";
  bool looksLikeText = path.find_first_of(" ;=") != StringRef::npos || path == "skip";
  if (looksLikeText && !path.ends_with(".imp") && !fs::exists(path))
    return "\n  hint: put -e before the text of a program, as in -e 'x := 1'";
  return "";
}

llvm::Error cannotRead(StringRef name, std::error_code code) {
  std::string why = code == std::errc::file_too_large   ? "it is larger than the limit of 64 MiB"
                    : code == std::errc::is_a_directory ? "it is a directory, not a file"
                                                        : code.message();
  return fail(ExitCode::BadInput, "cannot read '" + name + "': " + why);
}

} // namespace

llvm::Expected<SourceFile> SourceFile::load(StringRef path) {
  StringRef name = path == "-" ? "<stdin>" : path;
  llvm::ErrorOr<std::string> bytes = readFile(path, maxSourceBytes);
  llvm::Expected<SourceFile> source =
      bytes ? fromBytes(name, *bytes) : cannotRead(name, bytes.getError());
  if (!source)
    return fail(ExitCode::BadInput, llvm::toString(source.takeError()) + guessMeaning(path));
  return source;
}

} // namespace imp
