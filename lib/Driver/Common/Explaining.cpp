#include "Explaining.h"

#include "imp/AST/Walk.h"
#include "imp/Platform/Process.h"
#include "imp/Sema/Sema.h"

#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/Path.h"

namespace imp::driver {

void addExplainingOptions(Command &command, ExplainingOptions &options,
                          ArrayRef<std::string> otherFormats) {
  addSourceOptions(command, options.source, "FILE [x=5 ...]", "The program, and its initial state");
  addMeaningOptions(command, options.source.meaning);
  addCallOption(command, options.source);
  addChoiceOptions(command, options.source.choices);
  options.formats = {"text", "latex", "html", "json"};
  llvm::append_range(options.formats, otherFormats);
  command.choose("--format", options.formats,
                 "What to write (default: by the extension of -o, or text)",
                 [&options](size_t index) { options.format = options.formats[index]; });
  command.flag("--json", options.json, "The same as --format=json");
  command.text("-o,--output", "OUT", options.output, "Write this file in place of standard output");
  command.natural("--gas", options.gas, "Give up on a run that needs more gas (default 10000)");
  command.flag("--fragment", options.explain.fragment, "LaTeX with no preamble, for \\input");
  command.number("--width", options.explain.width, 50, 2000,
                 "The width of LaTeX's text in millimetres (default 180)");
}

static StringRef formatOfFile(StringRef path) {
  return llvm::StringSwitch<StringRef>(llvm::sys::path::extension(path))
      .CaseLower(".html", "html")
      .CaseLower(".htm", "html")
      .CaseLower(".tex", "latex")
      .CaseLower(".json", "json")
      .CaseLower(".dfy", "dafny")
      .Default("text");
}

llvm::Error settleFormat(ExplainingOptions &options) {
  if (options.json && !options.format.empty() && options.format != "json")
    return fail(ExitCode::BadInput, "--json contradicts --format=" + options.format);
  if (options.format.empty())
    options.format = options.json ? "json" : formatOfFile(options.output);
  if (!llvm::is_contained(options.formats, options.format))
    return fail(ExitCode::BadInput,
                "'" + options.output + "' names the format " + options.format +
                    ", which this command does not write; choose one with --format");
  options.explain.columns = options.output == "-" ? terminalColumns() : 0;
  options.explain.format = llvm::StringSwitch<Format>(options.format)
                               .Case("latex", Format::Latex)
                               .Case("html", Format::Html)
                               .Case("json", Format::Json)
                               .Default(Format::Text);
  if (options.explain.fragment && options.explain.format != Format::Latex)
    return fail(ExitCode::BadInput, "--fragment needs --format=latex");
  return llvm::Error::success();
}

llvm::Error streamOutput(StringRef path, const Streams &io,
                         llvm::function_ref<void(llvm::raw_ostream &)> write) {
  if (path == "-") {
    write(io.out);
    return llvm::Error::success();
  }
  std::string contents;
  llvm::raw_string_ostream out(contents);
  write(out);
  return contents.empty() ? llvm::Error::success() : writeFile(path, contents);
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
