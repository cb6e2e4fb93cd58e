// Declaring a subcommand and its options. CLI11 does the work behind this thin face, because
// its header costs ten seconds in every file that includes it.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Failure.h"

#include <functional>
#include <memory>
#include <optional>

namespace CLI {
class App;
} // namespace CLI

namespace imp::tool {

class Command {
public:
  explicit Command(CLI::App &app) : app(app) {}

  /// Makes an object for option values that lives as long as the command.
  template <class Options>
  Options &make() {
    auto options = std::make_shared<Options>();
    storage.push_back(options);
    return *options;
  }

  /// `names` is as CLI11 takes it: "-o,--output". `valueName` shows in the help.
  void flag(StringRef names, bool &target, StringRef help);
  /// A flag that makes `target` false.
  void negativeFlag(StringRef names, bool &target, StringRef help);
  void text(StringRef names, StringRef valueName, std::string &target, StringRef help);
  void text(StringRef names, StringRef valueName, std::optional<std::string> &target,
            StringRef help);
  void number(StringRef names, uint64_t &target, uint64_t least, uint64_t most, StringRef help);
  void natural(StringRef names, std::optional<Integer> &target, StringRef help);
  void seconds(StringRef names, double &target, StringRef help);
  /// Everything on the line that is no option.
  void operands(StringRef name, std::vector<std::string> &target, StringRef help);
  /// An option with its own reader, which gives what is wrong with the value, or "".
  void option(StringRef names, StringRef valueName, StringRef help,
              std::function<std::string(const std::string &)> read);

  template <class Value>
  void choice(StringRef names, Value &target,
              const std::vector<std::pair<std::string, Value>> &choices, StringRef help) {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto &entry : choices)
      words.push_back(entry.first);
    choose(names, words, help, [&target, choices](size_t i) { target = choices[i].second; });
  }

  /// Lines for the end of the help.
  void examples(StringRef lines);

  /// Stores the operands among `words`, and gives the options for CLI11 to read.
  std::vector<std::string> takeOperands(ArrayRef<char *> words);

  /// What the command does, once its options are read.
  std::function<llvm::Expected<ExitCode>()> action;

private:
  void choose(StringRef names, const std::vector<std::string> &words, StringRef help,
              std::function<void(size_t)> pick);

  CLI::App &app;
  std::vector<std::string> *operandList = nullptr;
  std::vector<std::shared_ptr<void>> storage;
};

struct CommandInfo {
  const char *name;
  const char *summary;
  void (*define)(Command &);
};

/// Reads the command line, runs the command that it names, and reports its failure.
/// Commands write to llvm::outs() and llvm::errs(); a failed write is reported here.
int runCommandLine(ArrayRef<CommandInfo> commands, int argc, char **argv);

void defineBuild(Command &command);
void defineCheck(Command &command);
void defineDerive(Command &command);
void defineDifftest(Command &command);
void defineEquiv(Command &command);
void defineEval(Command &command);
void defineFmt(Command &command);
void defineRun(Command &command);
void defineTrace(Command &command);
void defineVerify(Command &command);

} // namespace imp::tool
