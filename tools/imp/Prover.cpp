#include "Prover.h"
#include "ProverOptions.h"

#include "imp/Support/Files.h"

#include <cstring>
#include <sys/mman.h>
#include <unistd.h>

namespace imp::tool {

/// `arguments` begins with the program's own name.
static llvm::Error becomeProver(std::vector<std::string> arguments) {
  std::vector<char *> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string &argument : arguments)
    pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  llvm::outs().flush();
  std::string path = installedFile("imp-prover");
  execv(path.c_str(), pointers.data());
  int cause = errno;
  return fail(cause == ENOMEM ? ExitCode::Undecided : ExitCode::BadInput,
              "cannot start the prover '" + path + "': " + strerror(cause));
}

/// Makes `text` the whole of standard input, through a file that has no name.
static llvm::Error replaceStandardInput(StringRef text) {
  int file = memfd_create("formula", 0);
  while (file >= 0 && !text.empty()) {
    ssize_t written = write(file, text.data(), text.size());
    if (written < 0)
      break;
    text = text.drop_front(written);
  }
  if (file < 0 || !text.empty() || lseek(file, 0, SEEK_SET) < 0 || dup2(file, STDIN_FILENO) < 0)
    return fail(ExitCode::Undecided,
                llvm::Twine("cannot pass the formula to the prover: ") + strerror(errno));
  return llvm::Error::success();
}

llvm::Expected<ExitCode> handOverToProver() {
  llvm::Expected<std::vector<std::string>> words = commandLine();
  return words ? becomeProver(std::move(*words)) : words.takeError();
}

llvm::Expected<ExitCode> decideWithProver(const SourceFile &source, const Program &program,
                                          const State &state, const Meaning &meaning,
                                          double timeout) {
  // The text may have come from standard input, and may be too long for an argument.
  if (llvm::Error error = replaceStandardInput(source.text()))
    return error;
  std::vector<std::string> arguments = {"imp", "eval", "--name=" + source.name().str(),
                                        "--timeout=" + std::to_string(std::max(timeout, 1e-6))};
  for (std::string &flag : meaningFlags(meaning))
    arguments.push_back(std::move(flag));
  for (uint32_t i = 0; i < state.size(); ++i)
    if (state[i])
      arguments.push_back(program[VarId(i)].name + "=" + state[i]->get_str());
  return becomeProver(std::move(arguments));
}

} // namespace imp::tool
