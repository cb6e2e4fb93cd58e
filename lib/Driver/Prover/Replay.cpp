#include "Replay.h"

#include "imp/AST/Printer.h"
#include "imp/Sema/Sema.h"
#include "imp/Support/MeaningFlags.h"
#include "imp/Verify/Formula.h"

#include "llvm/ADT/StringExtras.h"

#include <map>
#include <set>

namespace imp::driver {

static std::string shellWord(StringRef word) {
  auto isPlain = [](char c) { return llvm::isAlnum(c) || StringRef("_-+=./,:@").contains(c); };
  if (!word.empty() && llvm::all_of(word, isPlain))
    return word.str();
  std::string quoted = "'";
  for (char c : word)
    quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

static std::string impCommand(StringRef name, std::vector<std::string> words,
                              const NamedState &state, const Meaning &meaning,
                              ArrayRef<std::string> flags = {}) {
  for (const auto &[variable, value] : state)
    words.push_back(variable + "=" + value.get_str());
  llvm::append_range(words, meaningFlags(meaning));
  llvm::append_range(words, flags);
  std::string command = "imp " + name.str();
  for (const std::string &word : words)
    command += " " + shellWord(word);
  return command;
}

std::string evalCommand(const Evaluation &evaluation) {
  std::vector<std::string> words = {evaluation.text};
  if (evaluation.text.starts_with('-'))
    words.insert(words.begin(), "-e");
  return impCommand("eval", words, evaluation.state, evaluation.meaning);
}

Replay::Replay(const NamedProgram &subject, const SourceOptions &options,
               const Counterexample &start)
    : subject(subject), options(options), arguments(subject.arguments), input(start.input) {
  for (const auto &[name, value] : start.state)
    if (!llvm::is_contained(subject.program.keywords, name))
      state.emplace_back(name, value);
    else if (value != 0)
      wholeStart = false;
  if (!quantifiersInCode(subject.program).empty())
    replaceQuantifiers(start);
}

using Answers = std::set<std::optional<bool>>;

/// A formula that gives these answers. For several it reads 1 for true, -1 for false, and 0 where
/// there is no value.
static std::string formulaFor(const Answers &answers, const Program &program) {
  bool fails = answers.contains(std::nullopt);
  if (answers.size() > 1)
    return (fails ? "1 / " : "") + spellKeyword(program, "read") + " > 0";
  return fails ? "1 / 0 > 0" : spellKeyword(program, answers.contains(false) ? "false" : "true");
}

void Replay::replaceQuantifiers(const Counterexample &start) {
  std::map<uint32_t, Answers> answers;
  for (const Decision &decision : start.decisions)
    answers[decision.quantifier.begin].insert(decision.truth);

  const Program &program = subject.program;
  StringRef source = subject.source.text();
  std::string text;
  uint32_t copied = 0;
  for (ExprId quantifier : quantifiersInCode(program)) {
    auto [begin, end] = program[quantifier].range;
    std::string answer = formulaFor(answers[begin], program);
    if (!source.take_front(begin).ends_with("(") || !source.drop_front(end).starts_with(")"))
      answer.insert(0, "(").append(")");
    text += source.slice(copied, begin).str() + answer;
    copied = end;
    growth.emplace_back(end, ssize(answer) - (end - begin));
  }
  arguments = {"-e", text + source.drop_front(copied).rtrim().str()};

  input.clear();
  size_t taken = 0;
  for (const Decision &decision : start.decisions) {
    if (answers[decision.quantifier.begin].size() < 2)
      continue;
    for (; taken < decision.readBefore; ++taken)
      input.push_back(start.input[taken]);
    input.emplace_back(!decision.truth ? 0 : *decision.truth ? 1 : -1);
    readsAnswers = true;
  }
  llvm::append_range(input, ArrayRef(start.input).drop_front(taken));
}

std::string Replay::command(ArrayRef<std::string> flags) const {
  std::vector<std::string> all = notationFlags(options.parse);
  llvm::append_range(all, flags);
  std::string numbers;
  for (const Integer &value : input)
    numbers += " " + value.get_str();
  // Even an empty input is given, so that the command never waits for the terminal.
  bool reads = false;
  for (uint32_t i = 0; i < subject.program.exprCount(); ++i)
    reads |= subject.program[ExprId(i)].kind == ExprKind::Read;
  return (reads || readsAnswers ? "echo" + numbers + " | " : "") +
         impCommand("run", arguments, state, options.meaning, all);
}

bool Replay::stopsAt(SourceRange place, const Integer &gas, bool checkSpecs) const {
  Diagnostics unshown;
  std::optional<Program> program = subject.program;
  if (replacesQuantifiers()) {
    llvm::Expected<SourceFile> source = SourceFile::fromBytes("", arguments.back());
    if (!source)
      return !llvm::errorToBool(source.takeError());
    program = analyzeProgram(*source, options.parse, unshown);
  }
  if (!program)
    return false;
  Configuration configuration{State(program->variableCount())};
  for (const auto &[name, value] : state)
    if (std::optional<VarId> id = program->find(name))
      configuration.state[indexOf(*id)] = value;
  MemoryConsole console(input);
  std::optional<Stop> stop =
      interpret(*program, program->body, configuration, console,
                {.meaning = options.meaning, .gas = gas, .checksSpecs = checkSpecs});
  int64_t begin = place.begin;
  for (auto [end, bytes] : growth)
    begin += end <= place.begin ? bytes : 0;
  return stop && stop->kind <= StopKind::UnsetVariable && stop->range.begin == begin;
}

std::string Replay::flagForCycle(const Integer &gasAtRepeat) const {
  // The solver's answers go only as far as the prover's run went.
  Integer gas = readsAnswers ? Integer(gasAtRepeat - 1) : std::max<Integer>(2 * gasAtRepeat, 1000);
  return "--gas=" + gas.get_str();
}

} // namespace imp::driver
