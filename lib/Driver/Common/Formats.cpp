#include "imp/Driver/Formats.h"

#include "imp/Platform/Files.h"
#include "imp/Platform/Process.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/Path.h"

namespace imp::driver {

void addFormatOption(Command &command, FormatOptions &options, ArrayRef<std::string> otherFormats) {
  options.formats = {"text", "latex", "html", "json"};
  llvm::append_range(options.formats, otherFormats);
  command.choose("--format", options.formats,
                 "What to write (default: by the extension of -o, or text)",
                 [&options](size_t index) { options.format = options.formats[index]; });
}

void addLatexOptions(Command &command, FormatOptions &options) {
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

llvm::Error settleFormat(FormatOptions &options) {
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

} // namespace imp::driver
