// imp fmt: any notation in, one out.
#include "imp/Driver/Conditions.h"
#include "imp/Driver/Loading.h"
#include "imp/Format/Formatter.h"
#include "imp/Sema/Sema.h"

namespace imp::driver {
namespace {

struct FmtOptions {
  SourceOptions source;
  Style style = Style::Ascii;
  bool inPlace = false;
  bool check = false;
};

/// A file is only replaced by a text that reads back as the same program.
llvm::Error replace(const SourceFile &source, const Program &program, StringRef text,
                    ForBound forBound) {
  llvm::Expected<SourceFile> result = SourceFile::fromBytes(source.name(), text);
  if (!result)
    return fail(ExitCode::BadInput, "'" + source.name() + "' is left as it was; once formatted: " +
                                        llvm::toString(result.takeError()));
  Diagnostics diagnostics;
  std::optional<Program> again = analyzeProgram(*result, {.forBound = forBound}, diagnostics);
  if (!again)
    return fail(ExitCode::BadInput, "'" + source.name() + "' is left as it was; once formatted: " +
                                        diagnostics.all().front().message);
  if (!isSameProgram(*again, program))
    return fail(ExitCode::Fault, "formatting would change the meaning of '" + source.name() + "'");
  return writeFile(source.name(), text);
}

llvm::Error format(const SourceFile &source, const FmtOptions &options, const Streams &io) {
  Diagnostics diagnostics;
  SourceOptions reading{.parse = options.source.parse, .command = options.source.command};
  std::optional<Program> program = analyzeFile(source, reading, diagnostics);
  diagnostics.print(source, io.err);
  if (!program)
    return alreadyReported(ExitCode::BadInput);
  std::string text = formatSource(*program, source, options.style);
  if (!options.check && !options.inPlace) {
    io.out << text;
    return llvm::Error::success();
  }
  if (text == source.text() && !source.wasRecoded())
    return llvm::Error::success();
  if (options.inPlace)
    return replace(source, *program, text, reading.parse.forBound);
  io.err << source.name() << ": not formatted\n";
  return alreadyReported(ExitCode::NoFinalState);
}

} // namespace

void defineFmt(Command &command) {
  auto &options = command.make<FmtOptions>();
  addSourceOptions(command, options.source, "FILE ...", "The programs");
  addStyleOption(command, options.style);
  command.flag("-i,--in-place", options.inPlace, "Replace each file, whole or not at all");
  command.flag("--check", options.check, "Change nothing; exit with 1 if a file is not formatted");
  command.examples("imp fmt sum.imp\n"
                   "imp fmt -i --style=unicode *.imp\n"
                   "imp fmt --bodies=indent slide.imp");
  command.action = [&options](const Streams &io) -> llvm::Expected<ExitCode> {
    const SourceOptions &source = options.source;
    if (options.inPlace && options.check)
      return fail(ExitCode::BadInput, "-i changes files and --check does not; give one of them");
    if (options.inPlace && (source.text || llvm::is_contained(source.operands, "-")))
      return fail(ExitCode::BadInput, "-i needs files to replace, not -e or standard input");
    return forEachSource(source.text, source.operands, io,
                         [&](const SourceFile &file) { return format(file, options, io); });
  };
}

} // namespace imp::driver
