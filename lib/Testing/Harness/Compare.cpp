#include "Compare.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"

namespace imp::difftest {

namespace json = llvm::json;

std::string brief(StringRef text, size_t length) {
  std::string line;
  for (char c : text.take_front(length))
    line += c == '\n' ? "\\n" : std::string(1, llvm::isPrint(c) ? c : '?');
  return text.size() > length ? line + "..." : line;
}

std::string describe(const ChildResult &child) {
  using End = ChildResult::End;
  if (child.timedOut())
    return child.end == End::TotalTimeout ? "does not finish compiling in time"
                                          : "does not end in time";
  std::string how = child.end == End::Exited
                        ? "exits with code " + std::to_string(child.code)
                        : std::string("dies of a signal (") + strsignal(child.code) + ")";
  // An assertion or a traceback ends with its cause.
  StringRef said = StringRef(child.err).trim().take_back(240);
  return said.empty() ? how : how + ": " + brief(said, said.size());
}

std::string toJson(const Answer &answer) {
  json::Object state;
  for (const auto &[name, value] : answer.state)
    state[name] = value;
  json::Object object{{"state", std::move(state)}, {"output", answer.output}};
  if (answer.gas)
    object["gas"] = answer.gas->get_str();
  if (answer.ending != Answer::ok)
    object["error"] = json::Object{{"kind", answer.ending},
                                   {"message", answer.message},
                                   {"line", answer.position.line},
                                   {"column", answer.position.column}};
  return llvm::formatv("{0}", json::Value(std::move(object)));
}

static bool readInteger(const json::Value &value, Integer &target) {
  std::optional<StringRef> digits = value.getAsString();
  return digits && target.set_str(digits->str(), 10) == 0;
}

/// A value of a state, as it is printed without --json.
static std::string spell(const json::Value &value) {
  std::vector<std::string> items;
  if (const json::Array *list = value.getAsArray()) {
    llvm::transform(*list, std::back_inserter(items), spell);
    return "[" + llvm::join(items, ", ") + "]";
  }
  if (const json::Object *object = value.getAsObject()) {
    std::multimap<Integer, std::string> entries;
    for (const auto &[key, entry] : *object) {
      Integer index;
      index.set_str(key.str(), 10);
      entries.emplace(index, key.str() + ": " + spell(entry));
    }
    return "{" + llvm::join(llvm::make_second_range(entries), ", ") + "}";
  }
  if (std::optional<bool> truth = value.getAsBoolean())
    return *truth ? "true" : "false";
  return value.getAsString().value_or("no value").str();
}

std::optional<Answer> fromJson(StringRef text) {
  std::optional<json::Value> parsed = llvm::expectedToOptional(json::parse(text));
  const json::Object *object = parsed ? parsed->getAsObject() : nullptr;
  const json::Object *state = object ? object->getObject("state") : nullptr;
  if (!state)
    return std::nullopt;
  Answer answer{.ending = Answer::ok, .output = object->getString("output").value_or("").str()};
  for (const auto &[name, value] : *state)
    answer.state[name.str()] = spell(value);
  if (const json::Value *gas = object->get("gas"); gas && !readInteger(*gas, answer.gas.emplace()))
    return std::nullopt;
  if (const json::Object *error = object->getObject("error")) {
    answer.ending = error->getString("kind").value_or("an unnamed error");
    answer.message = error->getString("message").value_or("");
    answer.position.line = error->getInteger("line").value_or(0);
    answer.position.column = error->getInteger("column").value_or(0);
  }
  return answer;
}

static bool isResourceLimit(StringRef ending) {
  return ending == "too-large" || ending == "out-of-memory" || ending == Answer::unfinished;
}

ExitCode exitCodeOf(StringRef ending) {
  if (ending == Answer::ok)
    return ExitCode::Success;
  if (ending == "no-input" || ending == "bad-input")
    return ExitCode::BadInput;
  return ending == "out-of-gas" || ending == "too-deep" || isResourceLimit(ending)
             ? ExitCode::Undecided
             : ExitCode::NoFinalState;
}

static std::string contrast(const std::string &actual, const std::string &expected) {
  return actual + " where the interpreter has " + expected;
}

std::string compareStates(const Values &expected, const Values &actual) {
  auto [left, right] = std::ranges::mismatch(expected, actual);
  if (left == expected.end() && right == actual.end())
    return "";
  bool leftIsFirst =
      right == actual.end() || (left != expected.end() && left->first < right->first);
  const std::string &name = leftIsFirst ? left->first : right->first;
  // Two long arrays are shown from the first element in which they differ.
  size_t start = 0;
  if (left != expected.end() && right != actual.end() && left->first == right->first) {
    size_t same = std::ranges::mismatch(left->second, right->second).in1 - left->second.begin();
    start = same < 40 ? 0 : StringRef(left->second).take_front(same).rfind(',') + 1;
  }
  auto show = [&](const Values &state) {
    auto found = state.find(name);
    if (found == state.end())
      return "no " + name;
    return name + (start > 0 ? " = ...," : " = ") + brief(StringRef(found->second).substr(start));
  };
  return "gives " + contrast(show(actual), show(expected));
}

std::string compareOutput(StringRef expected, StringRef actual) {
  if (expected == actual)
    return "";
  size_t same = std::ranges::mismatch(expected, actual).in1 - expected.begin();
  size_t lineStart = expected.take_front(same).rfind('\n') + 1;
  auto show = [&](StringRef text) { return '"' + brief(text.substr(lineStart)) + '"'; };
  return llvm::formatv("prints, from line {0}, {1}", expected.take_front(same).count('\n') + 1,
                       contrast(show(actual), show(expected)));
}

static std::string describeEnding(const Answer &answer) {
  if (answer.ending == Answer::ok)
    return "a final state";
  return llvm::formatv("{0} at {1}:{2}", answer.ending, answer.position.line,
                       answer.position.column);
}

static std::string compareAnswers(const Answer &expected, const Answer &actual,
                                  const Trial &trial) {
  if (describeEnding(actual) != describeEnding(expected))
    return "ends with " + contrast(describeEnding(actual), describeEnding(expected));
  if (!expected.message.empty() && actual.message != expected.message)
    return "says " + contrast('"' + brief(actual.message, 100) + '"', '"' + expected.message + '"');
  if (std::string words = compareStates(expected.state, actual.state); !words.empty())
    return words;
  if (std::string words = compareOutput(expected.output, actual.output); !words.empty())
    return words;
  if (trial.countsGas && expected.gas && actual.gas != expected.gas)
    return "counts gas " +
           contrast(actual.gas ? actual.gas->get_str() : "none", expected.gas->get_str());
  return "";
}

Verdict compare(const Expectation &expected, const Trial &trial, const ChildResult &child) {
  const Answer &wanted = expected.reference.answer;
  const bool endless = wanted.ending == Answer::endless;
  if (child.timedOut())
    return endless && child.end == ChildResult::End::RunTimeout
               ? Verdict{}
               : Verdict{Mismatch::Hang, describe(child)};
  std::optional<Answer> actual = fromJson(child.out);
  if (!actual || child.end != ChildResult::End::Exited)
    return {Mismatch::Crash, describe(child)};

  // Engines need not agree on a resource limit, but one that the interpreter stayed far from
  // is no excuse. An endless run may fill any memory with its output.
  bool nearLimit = expected.test.meaning.maxBits / 16 < expected.budget.bits;
  if (isResourceLimit(actual->ending) && (nearLimit || (endless && !wanted.output.empty())))
    return {Mismatch::Undecided};
  if (endless)
    return {Mismatch::Returned,
            "ends with " + describeEnding(*actual) + " where the interpreter never ends"};
  if (std::string words = compareAnswers(wanted, *actual, trial); !words.empty())
    return {Mismatch::Answer, words};
  if (child.code != static_cast<int>(exitCodeOf(wanted.ending)))
    return {Mismatch::Answer, "gives the right answer, but " + describe(child)};
  return {};
}

} // namespace imp::difftest
