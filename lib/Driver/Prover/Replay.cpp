#include "Replay.h"

#include "imp/AST/Printer.h"
#include "imp/Sema/Entry.h"
#include "imp/Sema/Sema.h"
#include "imp/Semantics/Store.h"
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
    llvm::erase(words.emplace_back(variable + "=" + value.text()), ' ');
  llvm::append_range(words, meaningFlags(meaning));
  llvm::append_range(words, flags);
  std::string command = "imp " + name.str();
  for (const std::string &word : words)
    command += " " + shellWord(word);
  return command;
}

std::string evalCommand(const Evaluation &evaluation, const NamedProgram &subject,
                        const SourceOptions &options) {
  std::vector<std::string> words = {evaluation.text};
  if (evaluation.text.starts_with('-'))
    words.insert(words.begin(), "-e");
  if (!evaluation.needsProgram)
    return impCommand("eval", words, evaluation.state, evaluation.meaning);
  bool isFile = subject.arguments.size() == 1;
  std::vector<std::string> flags = notationFlags(options.parse);
  // The file's own flags of meaning are for its code.
  if (meaningFlags(evaluation.meaning) != meaningFlags(options.meaning))
    flags.insert(flags.end(), {"--int=exact", "--strict=false"});
  flags.push_back("--with=" + (isFile ? subject.arguments[0] : "-"));
  return (isFile ? "" : "printf %s " + shellWord(subject.arguments[1]) + " | ") +
         impCommand("eval", words, evaluation.state, evaluation.meaning, flags);
}

Replay::Replay(const NamedProgram &subject, const SourceOptions &options,
               const Counterexample &start)
    : subject(subject), options(options), arguments(subject.arguments), input(start.input),
      choices(start.choices), entry(start.entry) {
  for (const auto &[name, value] : start.state)
    if (!llvm::is_contained(subject.program.keywords, name))
      state.emplace_back(name, value);
    else if (value.shape.isArray() || std::get<Integer>(value.value) != 0)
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
  if (entry)
    all.push_back("--call=" + subject.program[*entry].name);
  if (!choices.empty())
    all.push_back(
        "--choices=" +
        llvm::join(llvm::map_range(choices, [](const Integer &it) { return it.get_str(); }), ","));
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
  if (program && entry)
    program = programCalling(std::move(*program), *entry);
  if (!program)
    return false;
  Configuration configuration{.state = State(program->variableCount()), .choices = {choices}};
  Store store(*program, configuration);
  for (const auto &[name, value] : state)
    if (std::optional<VarId> id = program->find(name))
      store.set(*id, value.value);
  MemoryConsole console(input);
  std::optional<Stop> stop =
      interpret(*program, program->body, configuration, console,
                {.meaning = options.meaning, .gas = gas, .checksSpecs = checkSpecs});
  int64_t begin = place.begin;
  for (auto [end, bytes] : growth)
    begin += end <= place.begin ? bytes : 0;
  return stop && stop->kind <= StopKind::Uncaught && stop->range.begin == begin;
}

std::string Replay::flagForCycle(const Integer &gasAtRepeat) const {
  // The solver's answers, and the choices, go only as far as the prover's run went.
  Integer gas = readsAnswers || !choices.empty() ? Integer(gasAtRepeat - 1)
                                                 : std::max<Integer>(2 * gasAtRepeat, 1000);
  return "--gas=" + gas.get_str();
}

} // namespace imp::driver
