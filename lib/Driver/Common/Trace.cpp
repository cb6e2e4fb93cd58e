// imp trace: the small-step sequence of a run.
#include "Explaining.h"

namespace imp::driver {
namespace {

struct TraceOptions : ExplainingOptions {
  StepSize size = StepSize::Expression;
  bool isSymbolic = false;
  /// The prover reads these for itself.
  uint64_t turns = 0, paths = 0;
  double timeout = 0;
};

/// This returns only if the prover cannot start.
llvm::Error traceWithProver(const Command &command, const TraceOptions &options) {
  for (StringRef flag : {"--steps", "--gas", "--choices", "--seed", "--fragment", "--width"})
    if (command.wasGiven(flag))
      return fail(ExitCode::BadInput, flag + " contradicts --symbolic");
  if (options.format != "text" && options.format != "json")
    return fail(ExitCode::BadInput, "--symbolic writes text or JSON only");
  std::vector<std::string> words = command.arguments;
  words.insert(words.begin(), "trace");
  return becomeProver(std::move(words));
}

llvm::Expected<ExitCode> runTrace(TraceOptions &options, const Streams &io) {
  if (llvm::Error error = settleFormat(options))
    return error;
  const Command &command = *options.source.command;
  if (options.isSymbolic)
    return traceWithProver(command, options);
  for (StringRef flag : {"--turns", "--paths", "--timeout"})
    if (command.wasGiven(flag))
      return fail(ExitCode::BadInput, flag + " needs --symbolic");
  llvm::Expected<Subject> subject = loadProgramSubject(options.source, io);
  if (!subject)
    return subject.takeError();

  TraceSetup setup{subject->program, subject->source, options.run(), options.size,
                   io.hasOutputFailed};
  Configuration &configuration = subject->initial;
  StandardInputConsole console(io.out);
  Ending ending;
  llvm::Error error = streamOutput(options.output, io, [&](llvm::raw_ostream &out) {
    ending = writeTrace(setup, configuration, console, options.explain, out);
  });
  if (error)
    return error;
  // The failed write is reported when the command ends.
  io.out.flush();
  if (io.hasOutputFailed())
    return ExitCode::BadInput;
  return reportEnding(setup.program, setup.source, ending, configuration, setup.run, io);
}

} // namespace

void addSymbolicOptions(Command &command, bool &isSymbolic, uint64_t &turns, uint64_t &paths) {
  command.flag("--symbolic", isSymbolic,
               "Run on unknown inputs, and show each path with its condition and its last state");
  command.number("--turns", turns, 0, 1000,
                 "With --symbolic: follow so many turns of each loop (default 3)");
  command.number("--paths", paths, 1, 100000,
                 "With --symbolic: show at most so many paths (default 100)");
}

void defineTrace(Command &command) {
  auto &options = command.make<TraceOptions>();
  addExplainingOptions(command, options);
  command.choice<StepSize>(
      "--steps", options.size,
      {{"expression", StepSize::Expression}, {"statement", StepSize::Statement}},
      "A step is one lookup or operator (default), or expressions take no steps of their own");
  addSymbolicOptions(command, options.isSymbolic, options.turns, options.paths);
  command.seconds("--timeout", options.timeout,
                  "With --symbolic: stop after so many seconds (default 10)");
  command.examples(R"(imp trace -e 'x := y + 2 + 3' y=1
                      imp trace gcd.imp a=12 b=18 --steps=statement
                      imp trace gcd.imp a=12 b=18 --format=html -o gcd.html
                      imp trace gcd.imp --symbolic --turns=2)");
  command.action = [&options](const Streams &io) { return runTrace(options, io); };
}

} // namespace imp::driver
