#include "imp/Driver/Command.h"

#include "Usage.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::driver {

Command::Command() {
  option("-h,--help", "", "Print this help message and exit", [this](const std::string &) {
    wantsHelp = true;
    return "";
  });
}

void Command::option(StringRef names, StringRef valueName, const llvm::Twine &help, Reader read) {
  options.push_back({names, valueName.str(), help.str(), std::move(read)});
}

static std::optional<bool> readTruth(StringRef value) {
  if (int64_t number = 0; llvm::to_integer(value.drop_front(value.starts_with("+")), number, 10))
    return number > 0;
  if (llvm::is_contained(llvm::split(",true,t,yes,y,on,enable,+", ','), value.lower()))
    return true;
  if (llvm::is_contained(llvm::split("false,f,no,n,off,disable,-", ','), value.lower()))
    return false;
  return std::nullopt;
}

void Command::flag(StringRef names, bool &target, StringRef help, bool meaning) {
  option(names, "", help, [&target, meaning](const std::string &value) -> std::string {
    std::optional<bool> truth = readTruth(value);
    target = truth == meaning;
    return truth ? "" : "'" + value + "' is neither true nor false";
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

void Command::choose(StringRef names, const std::vector<std::string> &words, StringRef help,
                     std::function<void(size_t)> pick) {
  auto read = [words, pick = std::move(pick)](const std::string &value) -> std::string {
    auto found = llvm::find(words, value);
    if (found == words.end())
      return "'" + value + "' is not one of " + llvm::join(words, ", ");
    pick(found - words.begin());
    return "";
  };
  if (std::string all = llvm::join(words, "|"); names.size() + all.size() + 3 <= helpWidth)
    option(names, all, help, read);
  else
    option(names, "NAME", help + ": " + llvm::join(words, ", "), read);
}

Command::Option *Command::find(StringRef name) {
  auto found = llvm::find_if(options, [&](const Option &option) {
    return llvm::is_contained(llvm::split(option.names, ','), name);
  });
  return found == options.end() ? nullptr : &*found;
}

bool Command::wasGiven(StringRef name) const {
  return llvm::any_of(options, [&](const Option &option) {
    return option.longestName() == name && !option.values.empty();
  });
}

/// What to say of an option that the command lacks. `next` is the word after it, if any.
std::string Command::explainUnknown(StringRef word, StringRef next) const {
  auto [name, value] = word.split('=');
  StringRef number = word.contains('=') ? value : next;
  bool isNumber = !number.ltrim("+-").empty() && llvm::all_of(number.ltrim("+-"), llvm::isDigit);
  llvm::SmallVector<StringRef> known;
  for (const Option &option : options)
    known.push_back(option.longestName());
  // Any short name is near some option.
  constexpr size_t shortName = sizeof "--xy" - 1;
  std::string nearest = isNumber && name.size() <= shortName ? "" : suggest(name, known);
  std::string text = "unknown option '" + name.str() + "'" + nearest;
  if (!isNumber)
    return text;
  return text + (nearest.empty() ? "; an" : " An") + " input has no dashes: write " +
         name.ltrim('-').str() + "=" + number.str();
}

static bool isLongOption(StringRef word) {
  return word.starts_with("--") && word.size() > 2 && llvm::isAlpha(word[2]);
}

/// Takes the option `word`, and the first of `rest` if that is its value.
std::string Command::takeOption(StringRef word, ArrayRef<std::string> &rest) {
  bool isLong = isLongOption(word);
  StringRef name = isLong ? word.split('=').first : word.take_front(2);
  Option *option = find(name);
  if (!option)
    return explainUnknown(word, rest.empty() ? "" : rest.front());
  std::string value = word.substr(name.size() + isLong).str();
  bool isFlag = option->valueName.empty();
  if (!isFlag && word == name) {
    if (rest.empty())
      return name.str() + " needs a value";
    value = rest.front();
    rest = rest.drop_front();
  }
  // More options may follow a short flag, as in -gO1.
  std::string more = isFlag && !isLong ? std::exchange(value, "") : "";
  if (!option->repeats)
    option->values.clear();
  option->values.push_back(value);
  return more.empty() ? "" : takeOption("-" + more, rest);
}

std::string Command::parse(ArrayRef<std::string> words) {
  arguments = words;
  std::vector<std::string> unwanted;
  std::vector<std::string> &operands = operandList ? *operandList : unwanted;
  while (!words.empty()) {
    StringRef word = words.front();
    words = words.drop_front();
    if (word == "--") {
      llvm::append_range(operands, words);
      break;
    }
    // `-x` is a mistyped option, and `-x + 1` an expression.
    bool isShort = word.size() == 2 && word[0] == '-' && llvm::isAlpha(word[1]);
    if (!isLongOption(word) && !find(word.take_front(2)) && (!isShort || takesExpressions))
      operands.push_back(word.str());
    else if (std::string problem = takeOption(word, words); !problem.empty())
      return problem;
  }
  if (!unwanted.empty())
    return "this command takes only options, and '" + unwanted.front() + "' is none";
  for (const Option &option : options)
    for (const std::string &value : option.values)
      if (std::string problem = option.read(value); !problem.empty())
        return option.longestName().str() + ": " + problem;
  return "";
}

void Command::printHelp(StringRef name, llvm::raw_ostream &out) const {
  out << "Usage: imp " << name << " [OPTIONS]" << (operandList ? " " : "") << operandName << '\n';
  if (operandList)
    printEntry(operandName, operandHelp, out << "\nPositionals:\n");
  out << "\nOptions:\n";
  for (const Option &option : options)
    printEntry(StringRef(option.names.str() + " " + option.valueName).rtrim(), option.help, out);
  printExamples(exampleLines, out);
}

} // namespace imp::driver
