#include "Explaining.h"

#include "imp/AST/Walk.h"
#include "imp/Platform/Process.h"
#include "imp/Sema/Sema.h"

namespace imp::driver {

void addExplainingOptions(Command &command, ExplainingOptions &options,
                          ArrayRef<std::string> otherFormats) {
  addSourceOptions(command, options.source, "FILE [x=5 ...]", "The program, and its initial state");
  addMeaningOptions(command, options.source.meaning);
  addCallOption(command, options.source);
  addChoiceOptions(command, options.source.choices);
  addFormatOption(command, options, otherFormats);
  command.flag("--json", options.json, "The same as --format=json");
  command.text("-o,--output", "OUT", options.output, "Write this file in place of standard output");
  command.natural("--gas", options.gas, "Give up on a run that needs more gas (default 10000)");
  addLatexOptions(command, options);
}

ExitCode reportEnding(const Program &program, const SourceFile &source, const Ending &ending,
                      const Configuration &configuration, const InterpreterOptions &options,
                      const Streams &io) {
  if (!ending.stop)
    return ExitCode::Success;
  if (!ending.cycle)
    return reportStop(program, source, *ending.stop, configuration, options, io);
  io.out.flush();
  Diagnostics diagnostics;
  diagnostics.error(ending.stop->range, reasonFor(program, ending),
                    "the state that comes back is " + describeState(program, configuration));
  diagnostics.print(source, io.err);
  return ExitCode::Undecided;
}

static llvm::Expected<Subject> withInputs(Subject subject, ArrayRef<std::string> inputs,
                                          const Meaning &meaning) {
  if (llvm::Error error =
          loadInputs(subject.program, subject.source, inputs, meaning).moveInto(subject.initial))
    return error;
  nameLocalsApart(subject.program);
  return subject;
}

llvm::Expected<Subject> loadProgramSubject(SourceOptions &options, const Streams &io) {
  llvm::Expected<LoadedProgram> loaded = loadProgram(loadOnlySource(options), options, io);
  if (!loaded)
    return loaded.takeError();
  return withInputs({std::move(loaded->source), std::move(loaded->program)},
                    splitOperands(options).inputs, options.meaning);
}

llvm::Expected<Subject> loadExpressionSubject(llvm::Expected<SourceFile> source,
                                              ArrayRef<std::string> inputs, const Meaning &meaning,
                                              const Streams &io) {
  if (!source)
    return source.takeError();
  Subject subject{std::move(*source)};
  Diagnostics diagnostics;
  if (std::optional<ParsedExpression> parsed =
          analyzeExpression(subject.source, diagnostics, inputs)) {
    subject.program = std::move(parsed->program);
    subject.expr = parsed->root;

    checkRunnable(subject.program, *subject.expr, meaning, diagnostics);
  }
  diagnostics.print(subject.source, io.err);
  if (diagnostics.hasErrors())
    return alreadyReported(ExitCode::BadInput);
  return withInputs(std::move(subject), inputs, meaning);
}

} // namespace imp::driver
