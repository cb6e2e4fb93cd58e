// imp check: the diagnostics of `imp run`, without the run.
#include "EachSource.h"

#include "Loading.h"
#include "imp/Sema/Sema.h"

namespace imp::tool {
namespace {

llvm::Error check(llvm::Expected<SourceFile> source, const SourceOptions &options,
                  ArrayRef<std::string> inputs) {
  if (!source)
    return source.takeError();
  Diagnostics diagnostics;
  std::optional<Program> program = parseProgram(*source, options.parse, diagnostics);
  if (program)
    checkRunnable(*program, options.meaning, diagnostics, Severity::Warning);
  diagnostics.print(*source, llvm::errs());
  if (diagnostics.hasErrors())
    return alreadyReported(ExitCode::BadInput);
  return loadInputs(*program, *source, inputs, options.meaning).takeError();
}

} // namespace

void defineCheck(Command &command) {
  auto &options = command.make<SourceOptions>();
  addSourceOptions(command, options, "FILE", "The programs, and any inputs such as n=5");
  addMeaningOptions(command, options.meaning);
  command.examples("imp check gcd.imp a=84 b=36\n"
                   "imp check --bodies=indent homework/*.imp");
  command.action = [&options]() -> llvm::Expected<ExitCode> {
    Operands operands = splitOperands(options);
    return forEachSource(options.text, operands.files, [&](llvm::Expected<SourceFile> source) {
      return check(std::move(source), options, operands.inputs);
    });
  };
}

} // namespace imp::tool
