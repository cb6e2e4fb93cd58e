#include "imp/Driver/Driver.h"

#include "Usage.h"

#include "imp/Platform/Files.h"
#include "imp/Platform/Process.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"

namespace imp::driver {
namespace {

void printOverview(ArrayRef<CommandInfo> commands, llvm::raw_ostream &out) {
  out << "imp runs, compiles, explains and proves programs in the IMP while-language.\n"
         "Usage: imp [OPTIONS] [SUBCOMMAND]\n\nOptions:\n";
  printEntry("-h,--help", "Print this help message and exit", out);
  printEntry("--version", "Print the version and exit", out);
  out << "\nSubcommands:\n";
  for (const CommandInfo &info : commands)
    printEntry(info.name, info.summary, out);
  printExamples(R"(imp run fibonacci.imp n=100
                   imp run -e 'x := 2; y := x * x'
                   imp build primes.imp -o primes
                   imp run --help)",
                out);
}

/// What the user may have meant by a first word that is no command.
std::string guessCommand(StringRef word, ArrayRef<CommandInfo> commands) {
  std::vector<StringRef> names;
  for (const CommandInfo &info : commands) {
    if (llvm::is_contained(llvm::split(info.synonyms, ' '), word))
      return "; did you mean '" + info.name.str() + "'?";
    names.push_back(info.name);
  }
  if (word.ends_with(".imp"))
    return "; did you mean 'imp run " + word.str() + "'?";
  if (word == "-e" || word.contains(":="))
    return "; to run a text, write imp run -e 'x := 1'";
  return suggest(word, names);
}

llvm::Error misuse(const llvm::Twine &problem, const llvm::Twine &command) {
  return fail(ExitCode::BadInput,
              problem + "\n  hint: '" + command + " --help' lists what it takes");
}

llvm::Expected<ExitCode> dispatch(ArrayRef<CommandInfo> commands, std::vector<std::string> words,
                                  const Streams &io) {
  if (words.empty()) {
    printOverview(commands, io.err);
    return ExitCode::BadInput;
  }
  if (words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  StringRef name = words[0];
  if (name == "--help" || name == "-h") {
    printOverview(commands, io.out);
    return ExitCode::Success;
  }
  if (name == "--version") {
    io.out << "imp " IMP_VERSION " (LLVM " LLVM_VERSION_STRING ", GMP " << gmp_version << ")\n";
    return ExitCode::Success;
  }
  const CommandInfo *info = std::ranges::find(commands, name, &CommandInfo::name);
  if (info == commands.end())
    return misuse("'" + name + "' is not a command" + guessCommand(name, commands), "imp");
  if (!info->define)
    return becomeProver(std::move(words));

  Command command;
  info->define(command);
  if (std::string problem = command.parse(ArrayRef(words).drop_front()); !problem.empty())
    return misuse(problem, "imp " + name);
  if (!command.wantsHelp)
    return command.action(io);
  command.printHelp(name, io.out << info->summary << '\n');
  return ExitCode::Success;
}

} // namespace

llvm::Error becomeProver(std::vector<std::string> words, std::optional<StringRef> input) {
  words.insert(words.begin(), installedFile("imp-prover"));
  std::error_code error = replaceProcess(words, input);
  return fail(error == std::errc::not_enough_memory ? ExitCode::Undecided : ExitCode::BadInput,
              "cannot start the prover '" + words[0] + "': " + error.message());
}

ExitCode runCommandLine(ArrayRef<CommandInfo> commands, ArrayRef<std::string> words,
                        const Streams &io) {
  llvm::Expected<ExitCode> result = dispatch(commands, words, io);
  io.out.flush();
  return result ? *result : report(result.takeError(), io.err);
}

int runMain(ArrayRef<CommandInfo> commands, int argc, char **argv, llvm::raw_fd_ostream &out,
            llvm::raw_fd_ostream &err) {
  std::vector<std::string> words(argv + 1, argv + argc);
  ExitCode code = runCommandLine(commands, words, {out, err, [&] { return out.has_error(); }});
  if (out.has_error())
    code = report(cannotWrite("to standard output", out.error()), err);
  // A stream that is destroyed with an error aborts.
  out.clear_error();
  err.clear_error();
  return static_cast<int>(code);
}

} // namespace imp::driver
