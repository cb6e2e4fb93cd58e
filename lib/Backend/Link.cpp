#include "Link.h"

#include "imp/Support/Files.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Program.h"

namespace imp::native {

static llvm::Expected<std::string> findLinker() {
  const char *chosen = std::getenv("IMP_CC");
  std::vector<StringRef> names{"cc", "gcc", "clang"};
  if (chosen && *chosen)
    names = {chosen};
  for (StringRef name : names)
    if (auto path = llvm::sys::findProgramByName(name); path && llvm::sys::fs::can_execute(*path))
      return *path;
  return fail(ExitCode::BadInput,
              "cannot find the linker '" + names[0] +
                  "'; install a C compiler (on Debian, the package gcc), or name one in IMP_CC");
}

llvm::Expected<std::string> linkExecutable(ArrayRef<std::string> objects) {
  llvm::Expected<std::string> linker = findLinker();
  if (!linker)
    return linker.takeError();
  llvm::Expected<ScratchFolder> scratch = ScratchFolder::create();
  if (!scratch)
    return scratch.takeError();

  std::string output = scratch->file("program");
  std::string log = scratch->file("log");
  std::vector<std::string> command{*linker, "-o", output, "-Wl,--gc-sections"};
  for (const std::string &object : objects) {
    command.push_back(scratch->file("part" + std::to_string(&object - objects.data()) + ".o"));
    if (llvm::Error error = writeFile(command.back(), object, FileKind::Scratch))
      return error;
  }
  for (StringRef library : {"libimp.a", "libimpgmp.a"}) {
    command.push_back(installedFile(library));
    if (!llvm::sys::fs::exists(command.back()))
      return fail(ExitCode::BadInput,
                  "cannot find the runtime library '" + command.back() + "'; install imp again");
  }

  std::string problem;
  std::vector<StringRef> words(command.begin(), command.end());
  std::optional<StringRef> redirects[] = {StringRef(), log, log};
  int status = llvm::sys::ExecuteAndWait(*linker, words, std::nullopt, redirects, 0, 0, &problem);
  if (auto executable = llvm::MemoryBuffer::getFile(output); status == 0 && executable)
    return (*executable)->getBuffer().str();
  if (auto said = llvm::MemoryBuffer::getFile(log); said && (*said)->getBufferSize() > 0)
    problem = (*said)->getBuffer().trim().str();
  return fail(ExitCode::BadInput,
              "the linker '" + *linker + "' failed" + (problem.empty() ? "" : ":\n") + problem);
}

} // namespace imp::native
