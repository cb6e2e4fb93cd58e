// A subcommand: the table of its options, which both reads its arguments and writes its help.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Failure.h"
#include "imp/Support/Streams.h"

#include <memory>
#include <optional>

namespace imp::driver {

class Command {
public:
  /// Takes an option's value, and gives what is wrong with it, or "".
  using Reader = std::function<std::string(const std::string &)>;

  Command();
  Command(const Command &) = delete;

  /// Makes an object for option values that lives as long as the command.
  template <class Options>
  Options &make() {
    auto options = std::make_shared<Options>();
    storage.push_back(options);
    return *options;
  }

  /// `names` is like "--gas" or "-o,--output". `valueName` shows in the help, and is empty for a
  /// flag. Of an option that is given twice, only the last value is read.
  void option(StringRef names, StringRef valueName, const llvm::Twine &help, Reader read);
  /// Makes the option that was declared last read every value that it is given.
  void allowRepeats() { options.back().repeats = true; }

  /// `--flag` and `--flag=true` store `meaning`, and `--flag=false` stores its opposite.
  void flag(StringRef names, bool &target, StringRef help, bool meaning = true);
  void number(StringRef names, uint64_t &target, uint64_t least, uint64_t most, StringRef help);
  void natural(StringRef names, std::optional<Integer> &target, StringRef help);
  void seconds(StringRef names, double &target, StringRef help);
  /// One of `words`, whose index `pick` gets.
  void choose(StringRef names, const std::vector<std::string> &words, StringRef help,
              std::function<void(size_t)> pick);

  template <class Value>
  void choice(StringRef names, Value &target,
              const std::vector<std::pair<std::string, Value>> &choices, StringRef help) {
    auto words = llvm::make_first_range(choices);
    choose(names, {words.begin(), words.end()}, help,
           [&target, choices](size_t index) { target = choices[index].second; });
  }

  /// `Text` is a string or an optional one.
  template <class Text>
  void text(StringRef names, StringRef valueName, Text &target, StringRef help) {
    option(names, valueName, help, [&target](const std::string &value) {
      target = value;
      return "";
    });
  }

  /// Everything on the line that is no option. A command declares this at most once.
  void operands(StringRef name, std::vector<std::string> &target, StringRef help) {
    operandName = name;
    operandHelp = help;
    operandList = &target;
  }

  /// Lines for the end of the help.
  void examples(StringRef lines) { exampleLines = lines; }

  /// Stores the options and operands among `words`, and gives what is wrong with them, or "".
  std::string parse(ArrayRef<std::string> words);
  /// Whether the words that were parsed have this option.
  bool wasGiven(StringRef name) const;
  bool hasOption(StringRef name) { return find(name) != nullptr; }
  /// Everything after the summary, for the command `name`.
  void printHelp(StringRef name, llvm::raw_ostream &out) const;

  /// Whether `-x` is an operand, and not a mistyped option.
  bool takesExpressions = false;
  bool wantsHelp = false;
  /// The words that were parsed.
  std::vector<std::string> arguments;
  /// What the command does, once its options are read.
  std::function<llvm::Expected<ExitCode>(const Streams &)> action;

private:
  struct Option {
    StringRef names;
    std::string valueName;
    std::string help;
    Reader read;
    bool repeats = false;
    std::vector<std::string> values;

    StringRef longestName() const { return names.substr(names.find(',') + 1); }
  };

  Option *find(StringRef name);
  std::string explainUnknown(StringRef word, StringRef next) const;
  std::string takeOption(StringRef word, ArrayRef<std::string> &rest);

  std::vector<Option> options;
  StringRef operandName;
  StringRef operandHelp;
  std::vector<std::string> *operandList = nullptr;
  StringRef exampleLines;
  std::vector<std::shared_ptr<void>> storage;
};

} // namespace imp::driver
