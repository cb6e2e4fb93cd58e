// imp trace: the small-step sequence of a run.
#include "Explaining.h"

namespace imp::driver {
namespace {

struct TraceOptions : ExplainingOptions {
  StepSize size = StepSize::Expression;
};

llvm::Expected<ExitCode> runTrace(TraceOptions &options, const Streams &io) {
  if (llvm::Error error = settleFormat(options))
    return error;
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

void defineTrace(Command &command) {
  auto &options = command.make<TraceOptions>();
  addExplainingOptions(command, options);
  command.choice<StepSize>(
      "--steps", options.size,
      {{"expression", StepSize::Expression}, {"statement", StepSize::Statement}},
      "A step is one lookup or operator (default), or expressions take no steps of their own");
  command.examples(R"(imp trace -e 'x := y + 2 + 3' y=1
                      imp trace gcd.imp a=12 b=18 --steps=statement
                      imp trace gcd.imp a=12 b=18 --format=html -o gcd.html)");
  command.action = [&options](const Streams &io) { return runTrace(options, io); };
}

} // namespace imp::driver
