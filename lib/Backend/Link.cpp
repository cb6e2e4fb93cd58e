#include "Link.h"

#include "imp/Platform/Child.h"
#include "imp/Platform/Files.h"

namespace imp::native {

static llvm::Expected<std::string> findLinker() {
  const char *chosen = std::getenv("IMP_CC");
  std::vector<StringRef> names{"cc", "gcc", "clang"};
  if (chosen && *chosen)
    names = {chosen};
  for (StringRef name : names)
    if (std::optional<std::string> path = findProgram(name))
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
  std::vector<std::string> command{*linker, "-o", output, "-Wl,--gc-sections", "-pthread"};
  for (const std::string &object : objects) {
    command.push_back(scratch->file("part" + std::to_string(&object - objects.data()) + ".o"));
    if (llvm::Error error = writeFile(command.back(), object, FileKind::Scratch))
      return error;
  }
  for (StringRef library : {"libimp.a", "libimpgmp.a"}) {
    command.push_back(installedFile(library));
    if (!fileExists(command.back()))
      return fail(ExitCode::BadInput,
                  "cannot find the runtime library '" + command.back() + "'; install imp again");
  }

  llvm::Expected<ChildResult> link = runCommand(command, "", std::nullopt);
  if (!link)
    return link.takeError();
  if (llvm::ErrorOr<std::string> bytes = readFile(output, SIZE_MAX); bytes && link->exitedWith(0))
    return *bytes;
  std::string problem = StringRef(link->out + link->err).trim().str();
  if (problem.empty() && link->end == ChildResult::End::Signalled)
    problem = strsignal(link->code);
  return fail(ExitCode::BadInput,
              "the linker '" + *linker + "' failed" + (problem.empty() ? "" : ":\n") + problem);
}

} // namespace imp::native
