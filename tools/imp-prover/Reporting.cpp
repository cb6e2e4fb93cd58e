#include "Reporting.h"

#include "llvm/ADT/StringExtras.h"

#include <unistd.h>

namespace imp::tool {

StringRef nameOf(Verdict verdict) {
  return verdict == Verdict::Proved    ? "proved"
         : verdict == Verdict::Refuted ? "refuted"
                                       : "unknown";
}

ExitCode exitCodeOf(Verdict verdict) {
  return verdict == Verdict::Proved    ? ExitCode::Success
         : verdict == Verdict::Refuted ? ExitCode::NoFinalState
                                       : ExitCode::Undecided;
}

Watchdog guardVerdict(const Deadline &deadline, const ProverOptions &options) {
  return {deadline, STDOUT_FILENO,
          options.json ? "{\"status\":\"unknown\",\"timedOut\":true,\"obligations\":[]}\n"
                       : "unknown: the time ran out; --timeout gives more\n"};
}

std::string placeOf(const SourceFile &source, SourceRange range) {
  Position at = source.position(range.begin);
  return (source.name() + ":" + llvm::Twine(at.line) + ":" + llvm::Twine(at.column)).str();
}

llvm::Expected<NamedProgram> loadNamedProgram(const std::optional<std::string> &path,
                                              const SourceOptions &options) {
  llvm::Expected<LoadedProgram> loaded = loadProgram(
      path ? SourceFile::load(*path) : SourceFile::fromBytes("<text>", *options.text), options);
  if (!loaded)
    return loaded.takeError();
  NamedProgram named{std::move(*loaded)};
  // What came through a pipe cannot be read again.
  if (!path || *path == "-" || path->starts_with("/dev/"))
    named.arguments = {"-e", named.source.text().rtrim().str()};
  else
    named.arguments = {path->starts_with("-") || path->find('=') < path->find('/') ? "./" + *path
                                                                                   : *path};
  return named;
}

static std::string shellWord(StringRef word) {
  auto isPlain = [](char c) { return llvm::isAlnum(c) || StringRef("_-+=./,:@").contains(c); };
  if (!word.empty() && llvm::all_of(word, isPlain))
    return word.str();
  std::string quoted = "'";
  for (char c : word)
    quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

std::string runCommand(const NamedProgram &subject, const SourceOptions &options,
                       const Counterexample &counterexample, ArrayRef<std::string> flags) {
  std::vector<std::string> words = subject.arguments;
  for (const auto &[name, value] : counterexample.state)
    // A ghost too large to be an input gets its value from the precondition.
    if (!llvm::is_contained(subject.program.keywords, name) &&
        (options.meaning.intMode == IntMode::Exact || value.fits_slong_p()))
      words.push_back(name + "=" + value.get_str());
  llvm::append_range(words, meaningFlags(options.meaning));
  if (Bodies bodies = options.parse.bodies; bodies != Bodies::Checked)
    words.emplace_back(bodies == Bodies::Tight    ? "--bodies=tight"
                       : bodies == Bodies::Indent ? "--bodies=indent"
                                                  : "--bodies=greedy");
  llvm::append_range(words, flags);

  std::string command;
  for (const Integer &value : counterexample.input)
    command += " " + value.get_str();
  command = command.empty() ? "imp run" : "echo" + command + " | imp run";
  for (const std::string &word : words)
    command += " " + shellWord(word);
  return command;
}

std::string gasFlag(const Integer &gasAtRepeat) {
  return "--gas=" + Integer(std::max<Integer>(2 * gasAtRepeat, 1000)).get_str();
}

void writeState(llvm::json::OStream &json, StringRef key, const NamedState &state) {
  json.attributeObject(key, [&] {
    for (const auto &[name, value] : state)
      json.attribute(name, value.get_str());
  });
}

void writeVerdict(llvm::json::OStream &json, Verdict verdict,
                  const std::optional<Counterexample> &counterexample,
                  std::optional<unsigned> searchedTurns) {
  json.attribute("status", nameOf(verdict));
  if (counterexample)
    writeState(json, "counterexample", counterexample->state);
  if (counterexample && !counterexample->input.empty())
    json.attributeArray("input", [&] {
      for (const Integer &value : counterexample->input)
        json.value(value.get_str());
    });
  if (searchedTurns)
    json.attribute("bound", *searchedTurns);
}

} // namespace imp::tool
