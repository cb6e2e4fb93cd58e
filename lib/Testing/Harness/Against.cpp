// Running another implementation of IMP. It owes us only `name = value` lines and an exit code,
// so a run with no final state is right if it fails or shows no state.
#include "Compare.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::difftest {
namespace {

/// The text with its inputs as leading assignments, in its own notation where that allows them.
std::string withInputsAssigned(const Expectation &expected) {
  const TestCase &test = expected.test;
  auto assignments = [&](StringRef sign) {
    std::string text;
    auto assign = [&](const std::string &target, const Value &value, Shape shape) {
      text.append(target).append(sign).append(toString(value, shape)).append(";\n");
    };
    for (const auto &[name, input] : test.inputs) {
      if (!input.shape.isTotal)
        assign(name, input.value, input.shape);
      else
        for (const auto &[index, value] : std::get<Array>(input.value).entries)
          assign(name + "[" + index.get_str() + "]", value, {.isTruth = input.shape.isTruth});
    }
    return text;
  };
  for (StringRef sign : {" := ", " = "}) {
    TestCase joined = test;
    joined.text.insert(0, assignments(sign));
    if (parse(joined))
      return joined.text;
  }
  return assignments(" := ") + layOut(expected.parsed.program);
}

std::vector<std::string> commandFor(ArrayRef<std::string> pattern, const std::string &file,
                                    const TestCase &test) {
  std::vector<std::string> words;
  for (const std::string &word : pattern) {
    if (word == "{inputs}") {
      llvm::append_range(words, test.arguments());
    } else {
      llvm::SmallVector<StringRef> parts;
      StringRef(word).split(parts, "{}");
      words.push_back(llvm::join(parts, file));
    }
  }
  return words;
}

/// An array with the spaces that `imp run` gives it.
std::string respace(StringRef text) {
  std::string spaced;
  for (char c : text)
    spaced.append(c == ' ' ? 0 : 1, c).append(c == ',' || c == ':' ? " " : "");
  return spaced;
}

/// The `name = value` lines for the variables of `program`. Other lines are passed over.
Values readState(StringRef output, const Program &program) {
  Values state;
  for (StringRef line : llvm::split(output, '\n')) {
    StringRef name = line.split('=').first.trim();
    StringRef text = line.split('=').second.trim();
    std::optional<VarId> variable = program.find(name);
    Integer value;
    if (variable && program[*variable].shape != Shape())
      state[name.str()] = respace(text);
    else if (variable && !text.contains(' ') && value.set_str(text.str(), 10) == 0)
      state[name.str()] = value.get_str();
  }
  return state;
}

Verdict compareOther(const Expectation &expected, const ChildResult &child) {
  const Answer &wanted = expected.reference.answer;
  const Program &program = expected.parsed.program;
  const bool succeeded = child.exitedWith(0);
  StringRef out = child.out;
  const bool printedAll = out.consume_front(wanted.output);
  Values state = readState(out, program);

  if (wanted.ending == Answer::endless) {
    if (succeeded && !state.empty())
      return {Mismatch::Returned, "gives a final state where the interpreter never ends"};
    return {};
  }
  if (child.timedOut())
    return {Mismatch::Hang, describe(child)};
  if (wanted.ending != Answer::ok) {
    if (succeeded && !state.empty())
      return {Mismatch::Returned, "gives a final state where the interpreter has " + wanted.ending};
    return {};
  }
  if (!succeeded)
    return {Mismatch::Crash, describe(child)};
  if (!printedAll)
    return {Mismatch::Answer, compareOutput(wanted.output, child.out)};
  // Like `imp run`, it may leave out the state of a program that prints.
  if (state.empty() && prints(program)) {
    if (out.empty())
      return {};
    return {Mismatch::Answer, compareOutput(wanted.output, child.out)};
  }
  Values all = wanted.state;
  for (const std::string &name : expected.reference.untouched) {
    all.try_emplace(name, "0");
    state.try_emplace(name, "0");
  }
  std::string words = compareStates(all, state);
  return {words.empty() ? Mismatch::None : Mismatch::Answer, words};
}

} // namespace

llvm::Expected<Verdict> Harness::runOther(const Expectation &expected) {
  const std::string file = scratchFile(".imp");
  bool takesInputs = llvm::is_contained(options.against, "{inputs}");
  if (llvm::Error error = writeFile(
          file, takesInputs ? expected.test.text : withInputsAssigned(expected), FileKind::Scratch))
    return error;
  // The work may be done by the command's own children, so only the wall clock sees it.
  double seconds = expected.reference.answer.ending == Answer::endless
                       ? options.seconds / 10
                       : options.seconds + 200 * expected.seconds;
  llvm::Expected<ChildResult> child =
      runCommand(commandFor(options.against, file, expected.test), expected.test.standardInput(),
                 ChildLimits{64 * seconds, 64 * seconds, seconds, options.memoryMiB});
  if (!child)
    return child.takeError();
  return compareOther(expected, *child);
}

} // namespace imp::difftest
