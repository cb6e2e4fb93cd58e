#include "Command.h"

#include "Process.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/raw_ostream.h"

#include <CLI/CLI.hpp>

namespace imp::tool {

void Command::flag(StringRef names, bool &target, StringRef help) {
  app.add_flag(names.str(), target, help.str());
}

void Command::negativeFlag(StringRef names, bool &target, StringRef help) {
  app.add_flag_callback(names.str(), [&target] { target = false; }, help.str());
}

void Command::option(StringRef names, StringRef valueName, StringRef help,
                     std::function<std::string(const std::string &)> read) {
  auto take = [read = std::move(read),
               name = names.rsplit(',').second.empty()
                          ? names.str()
                          : names.rsplit(',').second.str()](const std::string &value) {
    if (std::string problem = read(value); !problem.empty())
      throw CLI::ValidationError(name, problem);
  };
  app.add_option_function<std::string>(names.str(), take, help.str())
      ->type_name(valueName.str())
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
}

void Command::text(StringRef names, StringRef valueName, std::string &target, StringRef help) {
  option(names, valueName, help, [&target](const std::string &value) {
    target = value;
    return "";
  });
}

void Command::text(StringRef names, StringRef valueName, std::optional<std::string> &target,
                   StringRef help) {
  option(names, valueName, help, [&target](const std::string &value) {
    target = value;
    return "";
  });
}

void Command::number(StringRef names, uint64_t &target, uint64_t least, uint64_t most,
                     StringRef help) {
  option(names, "N", help, [&target, least, most](const std::string &value) -> std::string {
    if (!StringRef(value).getAsInteger(10, target) && least <= target && target <= most)
      return "";
    return "'" + value + "' is not a whole number from " + std::to_string(least) + " to " +
           std::to_string(most);
  });
}

void Command::natural(StringRef names, std::optional<Integer> &target, StringRef help) {
  option(names, "N", help, [&target](const std::string &value) -> std::string {
    if (value.empty() || !llvm::all_of(value, llvm::isDigit))
      return "'" + value + "' is not a whole number of 0 or more";
    target = Integer(value, 10);
    return "";
  });
}

void Command::seconds(StringRef names, double &target, StringRef help) {
  option(names, "SECONDS", help, [&target](const std::string &value) -> std::string {
    if (llvm::to_float(value, target) && target > 0 && target <= 1e9)
      return "";
    return "'" + value + "' is not a positive number of seconds";
  });
}

void Command::operands(StringRef name, std::vector<std::string> &target, StringRef help) {
  // CLI11 would read an operand in square brackets as a list, and `-x + 1` as an option. So
  // this entry is for the help alone, and takeOperands picks them out first.
  app.add_option(name.str())->description(help.str())->expected(0, -1)->type_name("");
  operandList = &target;
}

void Command::choose(StringRef names, const std::vector<std::string> &words, StringRef help,
                     std::function<void(size_t)> pick) {
  option(names, llvm::join(words, "|"), help,
         [words, pick = std::move(pick)](const std::string &value) -> std::string {
           auto found = llvm::find(words, value);
           if (found == words.end())
             return "'" + value + "' is not one of " + llvm::join(words, ", ");
           pick(found - words.begin());
           return "";
         });
}

void Command::examples(StringRef lines) {
  std::string footer = "Examples:";
  for (StringRef line : llvm::split(lines.trim(), '\n'))
    footer += "\n  " + line.trim().str();
  app.footer(footer);
}

/// `, did you mean ...?` for the nearest of `names`, if one is near.
static std::string suggest(StringRef word, const std::vector<std::string> &names) {
  auto nearest = std::min_element(names.begin(), names.end(), [&](auto &a, auto &b) {
    return word.edit_distance(a) < word.edit_distance(b);
  });
  bool isNear = nearest != names.end() && word.edit_distance(*nearest) <= 2;
  return isNear ? "; did you mean '" + *nearest + "'?" : "";
}

/// What to say of an option that the command lacks. `next` is the word after it, if any.
static std::string explainOption(StringRef word, StringRef next,
                                 const std::vector<std::string> &known) {
  auto [name, value] = word.split('=');
  StringRef number = word.contains('=') ? value : next;
  bool isNumber = !number.ltrim("+-").empty() && llvm::all_of(number.ltrim("+-"), llvm::isDigit);
  std::string text = "unknown option '" + name.str() + "'";
  // Any short name is near some option.
  constexpr size_t shortName = sizeof "--xy" - 1;
  std::string nearest = isNumber && name.size() <= shortName ? "" : suggest(name, known);
  if (!isNumber)
    return text + nearest;
  return text + nearest + (nearest.empty() ? "; an" : " An") + " input has no dashes: write " +
         name.ltrim('-').str() + "=" + number.str();
}

/// What to say of a first word that is no command.
static std::string explainCommand(StringRef word, const std::vector<std::string> &names) {
  static constexpr std::pair<StringRef, StringRef> synonyms[] = {
      {"run", "execute exec interpret"}, {"build", "compile make"},
      {"check", "lint parse"},           {"fmt", "format indent"},
      {"eval", "evaluate calc"},         {"derive", "derivation explain tree"},
      {"trace", "step steps debug"},     {"verify", "prove proof hoare"},
      {"equiv", "equivalent compare"}};
  std::string text = "'" + word.str() + "' is not a command";
  for (auto [command, others] : synonyms)
    if (llvm::is_contained(llvm::split(others, ' '), word))
      return text + "; did you mean '" + command.str() + "'?";
  if (word.ends_with(".imp"))
    return text + "; did you mean 'imp run " + word.str() + "'?";
  if (word == "-e" || word.contains(":="))
    return text + "; to run a text, write imp run -e 'x := 1'";
  return text + suggest(word, names);
}

std::vector<std::string> Command::takeOperands(ArrayRef<char *> words) {
  std::vector<std::string> options;
  bool optionsEnded = false;
  for (size_t i = 0; i < words.size(); ++i) {
    StringRef word = words[i];
    bool isLong = word.starts_with("--") && word.size() > 2 && llvm::isAlpha(word[2]);
    StringRef name = isLong ? word.split('=').first : word.take_front(2);
    const CLI::Option *option =
        word.starts_with("-") && word.size() > 1 ? app.get_option_no_throw(name.str()) : nullptr;
    // `-x` is a mistyped option, and `-x + 1` an expression; `--` settles any doubt.
    bool looksLikeOption = isLong || (word.size() == 2 && word[0] == '-' &&
                                      llvm::isAlpha(word[1]) && app.get_name() != "eval");
    if (!optionsEnded && word == "--") {
      optionsEnded = true;
    } else if (optionsEnded || (!option && !looksLikeOption)) {
      if (!operandList)
        throw CLI::ValidationError("unexpected '" + word.str() + "'");
      operandList->push_back(word.str());
    } else if (!option) {
      std::vector<std::string> known;
      for (const CLI::Option *candidate : app.get_options())
        known.push_back(candidate->get_name());
      throw CLI::ValidationError(
          explainOption(word, i + 1 < words.size() ? words[i + 1] : "", known));
    } else if (option->get_items_expected_max() == 0) {
      options.push_back(word.str());
    } else if (word == name && i + 1 == words.size()) {
      throw CLI::ValidationError(name.str() + " needs a value");
    } else {
      options.push_back(name.str());
      options.push_back(word == name ? words[++i] : word.drop_front(name.size() + isLong).str());
    }
  }
  return options;
}

static llvm::Expected<ExitCode> dispatch(ArrayRef<CommandInfo> commands, ArrayRef<char *> words) {
  CLI::App app("imp runs, compiles, explains and proves programs in the IMP while-language.",
               "imp");
  app.set_version_flag("--version",
                       std::string("imp " IMP_VERSION " (LLVM " LLVM_VERSION_STRING ", GMP ") +
                           gmp_version + ")");
  app.footer("Examples:\n  imp run fibonacci.imp n=100\n  imp run -e 'x := 2; y := x * x'\n"
             "  imp build primes.imp -o primes\n  imp run --help");

  std::vector<char *> line = words.vec();
  std::string helpFlag = "--help";
  if (line.empty() || StringRef(line[0]) == "help") {
    line.erase(line.begin(), line.begin() + !line.empty());
    line.push_back(helpFlag.data());
  }

  // Only the chosen command declares its options, which keeps the start short.
  std::optional<Command> chosen;
  std::vector<std::string> names;
  for (const CommandInfo &info : commands) {
    CLI::App *subcommand = app.add_subcommand(info.name, info.summary);
    names.emplace_back(info.name);
    if (names.back() == line[0])
      info.define(chosen.emplace(*subcommand));
  }

  try {
    std::vector<std::string> rest;
    if (chosen)
      rest = chosen->takeOperands(ArrayRef(line).drop_front());
    else if (!llvm::is_contained({"--help", "-h", "--version"}, StringRef(line[0])))
      throw CLI::ValidationError(explainCommand(line[0], names));
    rest.insert(rest.begin(), line[0]);
    std::reverse(rest.begin(), rest.end());
    app.parse(rest);
  } catch (const CLI::Success &request) {
    std::ostringstream text;
    app.exit(request, text, text);
    (words.empty() ? llvm::errs() : llvm::outs()) << text.str();
    return words.empty() ? ExitCode::BadInput : ExitCode::Success;
  } catch (const CLI::ParseError &error) {
    std::string command = chosen ? std::string("imp ") + line[0] : "imp";
    return fail(ExitCode::BadInput,
                error.what() + ("\n  hint: '" + command + " --help' lists what it takes"));
  }
  return chosen->action();
}

int runCommandLine(ArrayRef<CommandInfo> commands, int argc, char **argv) {
  installLastResorts();
  llvm::Expected<ExitCode> result = dispatch(commands, ArrayRef(argv + 1, argv + argc));
  llvm::outs().flush();
  return finishStreams(result ? *result : report(result.takeError(), llvm::errs()));
}

} // namespace imp::tool
