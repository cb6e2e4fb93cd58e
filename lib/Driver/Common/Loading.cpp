#include "imp/Driver/Loading.h"

#include "imp/Host/HostedRun.h"
#include "imp/Sema/Entry.h"
#include "imp/Sema/Sema.h"
#include "imp/Sema/Specifications.h"

namespace imp::driver {

void addSourceOptions(Command &command, SourceOptions &options, StringRef operandName,
                      StringRef operandHelp) {
  command.operands(operandName, options.operands, operandHelp);
  command.option("-e", "TEXT", "Take this text in place of a file",
                 [&options](const std::string &text) {
                   options.text = options.texts.emplace_back(text);
                   return "";
                 });
  command.allowRepeats();
  addNotationOptions(command, options.parse);
  options.command = &command;
}

void addCallOption(Command &command, SourceOptions &options) {
  command.text("--call", "NAME", options.call,
               "Run this procedure alone, with its parameters as inputs");
}

Operands splitOperands(const SourceOptions &options) {
  Operands split;
  for (const std::string &operand : options.operands) {
    size_t equals = operand.find('=');
    bool isPath = equals == std::string::npos || operand.find_first_of("/ :") < equals ||
                  (!options.text && fileExists(operand));
    (isPath ? split.files : split.inputs).push_back(operand);
  }
  llvm::append_range(split.inputs, options.choices);
  return split;
}

static llvm::Error noProgram() {
  return fail(ExitCode::BadInput, "no program: give a file, - for standard input, or -e TEXT");
}

llvm::Expected<SourceFile> loadOnlySource(const SourceOptions &options) {
  std::vector<std::string> files = splitOperands(options).files;
  size_t allowed = options.text ? 0 : 1;
  if (files.size() > allowed)
    return fail(ExitCode::BadInput, "unexpected '" + files[allowed] +
                                        "': give one program, and inputs as NAME=INTEGER");
  if (options.text)
    return SourceFile::fromBytes("<text>", *options.text);
  if (files.empty())
    return noProgram();
  return loadSource(files[0]);
}

llvm::Expected<ExitCode> forEachSource(const std::optional<std::string> &text,
                                       ArrayRef<std::string> files, const Streams &io,
                                       llvm::function_ref<llvm::Error(const SourceFile &)> visit) {
  if (!text && files.empty())
    return noProgram();
  ExitCode worst = ExitCode::Success;
  auto visitOne = [&](llvm::Expected<SourceFile> source) {
    worst = std::max(worst, report(source ? visit(*source) : source.takeError(), io.err));
  };
  if (text)
    visitOne(SourceFile::fromBytes("<text>", *text));
  for (const std::string &file : files)
    visitOne(loadSource(file));
  return worst;
}

llvm::Error writeOutput(StringRef path, StringRef contents, const Streams &io, FileKind kind) {
  if (path != "-")
    return writeFile(path, contents, kind);
  io.out << contents;
  return llvm::Error::success();
}

llvm::Expected<LoadedProgram> loadProgram(llvm::Expected<SourceFile> source, SourceOptions &options,
                                          const Streams &io, ProgramCheck check) {
  if (!source)
    return source.takeError();
  Diagnostics diagnostics;
  std::optional<Program> program = analyzeFile(*source, options, diagnostics);
  if (program && options.call) {
    std::optional<ProcedureId> entry = findProcedure(*program, *options.call);
    if (!entry)
      return fail(ExitCode::BadInput,
                  "--call: the program has no procedure '" + *options.call + "'");
    program = programCalling(std::move(*program), *entry);
    if (!program)
      return fail(ExitCode::BadInput,
                  "--call: '" + *options.call +
                      "' may call a procedure round it, and so cannot run alone");
  }
  if (program && check)
    check(*program, options.meaning, diagnostics);
  else if (program)
    checkRunnable(*program, options.meaning, diagnostics);
  if (program && options.checkSpecs && !diagnostics.hasErrors())
    warnOfUntestedSpecifications(*program, diagnostics);
  diagnostics.print(*source, io.err);
  if (diagnostics.hasErrors())
    return alreadyReported(ExitCode::BadInput);
  return LoadedProgram{std::move(*source), std::move(*program)};
}

void addChoiceOptions(Command &command, std::vector<std::string> &arguments) {
  auto passOn = [&](const char *name, StringRef valueName, StringRef help) {
    command.option(name, valueName, help, [&arguments, name](const std::string &value) {
      arguments.push_back(name + ("=" + value));
      return "";
    });
  };
  passOn("--choices", "LIST", "The first values of 'havoc' and '*', such as 1,0,7; 1 is true");
  passOn("--seed", "N", "Decides the choices after those (default 0)");
}

llvm::Expected<Configuration> loadInputs(Program &program, const SourceFile &source,
                                         ArrayRef<std::string> inputs, const Meaning &meaning) {
  HostedRun host(program, source, {.meaning = meaning});
  if (llvm::Error error = host.readArguments(inputs))
    return error;
  Configuration initial = host.loadAll();
  for (const ImpExtra &extra : ArrayRef(host.run.extras, host.run.extraCount)) {
    program.intern(extra.name);
    initial.state.emplace_back(extra.value);
  }
  return initial;
}

std::variant<Integer, StopKind> StandardInputConsole::read() {
  Program none;
  none.body = none.add(Stmt{.node = Skip{}});
  SourceFile source = llvm::cantFail(SourceFile::fromBytes("", ""));
  HostedRun host(none, source, {});
  out.flush();
  return host.read();
}

ExitCode reportStop(const Program &program, const SourceFile &source, const Stop &stop,
                    const Configuration &configuration, const InterpreterOptions &options,
                    const Streams &io) {
  io.out.flush();
  HostedRun host(program, source, {.meaning = options.meaning, .gas = options.gas});
  host.storeAll(configuration);
  host.stopAt(stop);
  return host.report();
}

} // namespace imp::driver
