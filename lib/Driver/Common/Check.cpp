// imp check: the diagnostics of `imp run`, without the run.
#include "imp/Driver/Loading.h"
#include "imp/Sema/Sema.h"

namespace imp::driver {
namespace {

struct CheckOptions : SourceOptions {
  bool json = false;
};

llvm::Error check(const SourceFile &source, CheckOptions options, ArrayRef<std::string> inputs,
                  const Streams &io) {
  Diagnostics diagnostics;
  std::optional<Program> program = analyzeFile(source, options, diagnostics);
  if (program)
    checkRunnable(*program, options.meaning, diagnostics, Severity::Warning);

  if (options.json && !diagnostics.hasErrors())
    warnOfUnsetVariables(*program, inputs, options.meaning, diagnostics);
  if (options.json)
    diagnostics.printJson(source, io.out);
  else
    diagnostics.print(source, io.err);
  if (diagnostics.hasErrors())
    return alreadyReported(ExitCode::BadInput);
  // loadInputs warns of unset variables as a run does, but the JSON has them already.
  for (uint32_t index = 0; options.json && index < program->variableCount(); ++index)
    (*program)[VarId(index)].firstRead.reset();
  return loadInputs(*program, source, inputs, options.meaning).takeError();
}

} // namespace

void defineCheck(Command &command) {
  auto &options = command.make<CheckOptions>();
  addSourceOptions(command, options, "FILE ...", "The programs, and any inputs such as n=5");
  addMeaningOptions(command, options.meaning);
  command.flag("--json", options.json, "Print each file's diagnostics as one JSON object");
  command.examples("imp check gcd.imp a=84 b=36\n"
                   "imp check --bodies=indent homework/*.imp");
  command.action = [&options](const Streams &io) -> llvm::Expected<ExitCode> {
    Operands operands = splitOperands(options);
    return forEachSource(options.text, operands.files, io, [&](const SourceFile &source) {
      return check(source, options, operands.inputs, io);
    });
  };
}

} // namespace imp::driver
