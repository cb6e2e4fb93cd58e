// imp trace --symbolic: the paths through a program, as text or JSON.
#include "NamedProgram.h"
#include "Reporting.h"

#include "imp/Semantics/Store.h"
#include "imp/Support/Plural.h"
#include "imp/Verify/Provable.h"
#include "imp/Verify/SymbolicTrace.h"
#include "imp/Verify/Verify.h"

namespace imp::driver {
namespace {

struct TraceOptions : ProverOptions {
  bool isSymbolic = false;
  uint64_t turns = SymbolicTraceOptions().iterations;
  uint64_t paths = SymbolicTraceOptions().maxPaths;
  std::string output = "-";
};

using Ending = SymbolicPath::Ending;

void writeText(const SymbolicTrace &trace, const SourceFile &source, const TraceOptions &options,
               llvm::raw_ostream &out) {
  size_t unfinished = 0;
  for (auto [index, path] : llvm::enumerate(trace.paths)) {
    out << "path " << index + 1 << ": " << path.condition << '\n';
    if (!path.example)
      out << "  the solver could not tell whether any input takes it\n";
    else if (std::string example = toString(*path.example);
             !path.example->empty() && example != path.condition)
      out << "  for example " << example << '\n';
    for (const std::string &items : path.printed)
      out << "  prints " << items << '\n';
    if (path.ending == Ending::Final)
      out << "  ends";
    else if (path.ending == Ending::Bound)
      out << "  is still running at " << placeOf(source, path.place);
    else
      out << "  stops at " << placeOf(source, path.place) << ", where "
          << (path.ending == Ending::Error ? describeFailure(path.failure) : "the test fails")
          << ',';
    out << (path.state.empty() ? "\n" : " with\n");
    for (const auto &[name, value] : path.state)
      out << "    " << name << " = " << value << '\n';
    out << '\n';
    unfinished += path.ending == Ending::Bound;
  }
  out << counted(trace.paths.size(), "path");
  if (trace.paths.empty() && trace.isComplete)
    out << ", since no state meets the precondition";
  if (unfinished > 0)
    out << "; " << unfinished << " cut off at --turns=" << options.turns;
  if (!trace.isComplete)
    out << "; there are more, and "
        << (trace.paths.size() == options.paths ? "--paths shows them"
                                                : "--timeout gives time for them");
  out << '\n';
}

void writeJson(const SymbolicTrace &trace, const SourceFile &source, const TraceOptions &,
               llvm::raw_ostream &out) {
  llvm::json::OStream json(out);
  json.object([&] {
    json.attribute("complete", trace.isComplete);
    json.attributeArray("paths", [&] {
      for (const SymbolicPath &path : trace.paths)
        json.object([&] {
          json.attribute("condition", path.condition);
          json.attribute("status", path.ending == Ending::Final   ? "ok"
                                   : path.ending == Ending::Bound ? "limit"
                                                                  : "error");
          if (path.ending == Ending::Error || path.ending == Ending::Blocked)
            json.attribute("kind", path.ending == Ending::Error ? nameOf(path.failure) : "assume");
          if (path.ending != Ending::Final)
            writePlace(json, source, path.place);
          json.attributeObject("state", [&] {
            for (const auto &[name, value] : path.state)
              json.attribute(name, value);
          });
          if (!path.printed.empty())
            json.attribute("printed", llvm::json::Array(path.printed));
          if (path.example)
            writeState(json, "example", *path.example);
        });
    });
  });
  out << '\n';
}

llvm::Expected<NamedState> loadGiven(LoadedProgram &loaded, const SourceOptions &options) {
  Program &program = loaded.program;
  // A variable without a value is what this command is for, and earns no warning.
  for (uint32_t i = 0; i < program.variableCount(); ++i)
    program[VarId(i)].firstRead.reset();
  std::vector<std::string> inputs = splitOperands(options).inputs;
  llvm::Expected<Configuration> configuration =
      loadInputs(program, loaded.source, inputs, options.meaning);
  if (!configuration)
    return configuration.takeError();
  Store store(program, *configuration);
  NamedState given;
  for (StringRef input : inputs)
    if (std::optional<VarId> id = program.find(input.split('=').first))
      given.emplace_back(program[*id].name, ShapedValue(store.valueOf(*id), program[*id].shape));
  return given;
}

llvm::Expected<ExitCode> runTrace(TraceOptions &options, const Streams &io) {
  llvm::Expected<LoadedProgram> loaded =
      loadProgram(loadOnlySource(options.source), options.source, io, checkProvable);
  if (!loaded)
    return loaded.takeError();
  SymbolicTraceOptions how{options.source.meaning, static_cast<unsigned>(options.turns),
                           options.paths};
  if (llvm::Error error = loadGiven(*loaded, options.source).moveInto(how.given))
    return error;
  Deadline deadline(options.timeout);
  SymbolicTrace trace = [&] {
    Watchdog watchdog(deadline.secondsLeft(), Watchdog::Stream::Error,
                      "imp: error: the time ran out; --timeout gives more\n");
    return traceSymbolically(loaded->program, how, deadline);
  }();
  std::string text;
  llvm::raw_string_ostream out(text);
  (options.json || StringRef(options.output).ends_with(".json") ? writeJson : writeText)(
      trace, loaded->source, options, out);
  if (llvm::Error error = writeOutput(options.output, text, io))
    return error;
  return trace.isComplete ? ExitCode::Success : ExitCode::Undecided;
}

} // namespace

void defineSymbolicTrace(Command &command) {
  auto &options = command.make<TraceOptions>();
  addSourceOptions(command, options.source, "FILE [x=5 ...]",
                   "The program, and the inputs that are known");
  addCallOption(command, options.source);
  addSymbolicOptions(command, options.isSymbolic, options.turns, options.paths);
  command.choice<bool>("--format", options.json, {{"text", false}, {"json", true}},
                       "What to write");
  command.text("-o,--output", "OUT", options.output, "Write this file in place of standard output");
  addProverOptions(command, options);
  command.examples("imp trace --symbolic -e 'if x > y then m := x else m := y'");
  command.action = [&options](const Streams &io) { return runTrace(options, io); };
}

} // namespace imp::driver
