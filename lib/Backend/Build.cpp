#include "imp/Backend/Build.h"

#include "Compiler.h"
#include "Header.h"
#include "Link.h"
#include "Preparation.h"

#include "imp/AST/TreeJson.h"
#include "imp/Support/Files.h"

#include "llvm/Bitcode/BitcodeWriter.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/FileSystem.h"

namespace imp {

using namespace native;

static llvm::Expected<std::string> produce(Program &program, const SourceFile &source,
                                           const BuildOptions &options, TimeReport &times) {
  if (options.artifact == Artifact::Tree)
    return toJson(program);
  // Stepping follows the source only where nothing has been merged or moved.
  CompileOptions compile = options.compile;
  compile.optLevel = options.debugInfo ? 0 : compile.optLevel;
  auto compiler = times.time(
      "starting LLVM", [&] { return Compiler::create(options.cpu, compile.optLevel, times); });
  if (!compiler)
    return compiler.takeError();
  if (compile.remarks)
    if (llvm::Error error = printRemarks(program, source, compile, options.cpu))
      return error;

  Image image(program, source, imageOptionsOf(compile));
  LoweringOptions loweringOptions = prepare(program, compile, times).lowering;
  if (options.debugInfo) {
    llvm::SmallString<128> path(source.name());
    if (llvm::sys::fs::make_absolute(path))
      path = source.name();
    loweringOptions.debugPath = std::string(path);
  }
  std::unique_ptr<llvm::Module> module = (*compiler)->makeModule("imp", [&](llvm::Module &empty) {
    empty.setSourceFileName(source.name());
    Lowering(program, source, image, loweringOptions).emitProgram(empty, options.entry);
  });

  std::string bytes;
  llvm::raw_string_ostream out(bytes);
  switch (options.artifact) {
  case Artifact::LLVMText:
    module->print(out, nullptr);
    return bytes;
  case Artifact::Bitcode:
    llvm::WriteBitcodeToFile(*module, out);
    return bytes;
  case Artifact::Assembly:
    return (*compiler)->emit(*module, Compiler::Format::Assembly);
  default:
    bytes = (*compiler)->emit(*module, Compiler::Format::Object);
    if (options.artifact == Artifact::Object)
      return bytes;
    return times.time("linking", [&] { return linkExecutable(bytes); });
  }
}

llvm::Error buildProgram(Program program, const SourceFile &source, const BuildOptions &options) {
  bool isHeader = options.artifact == Artifact::Header;
  if (isHeader && options.entry.empty())
    return fail(ExitCode::BadInput, "--emit=header needs --entry=NAME, the function to declare");
  if (options.artifact == Artifact::Executable && !options.entry.empty())
    return fail(ExitCode::BadInput, "--entry makes a function for another program; add --emit=obj");
  if (!options.entry.empty())
    if (llvm::Error error = checkEntryName(options.entry))
      return error;

  TimeReport times;
  times.add("reading", options.compile.secondsToRead);
  llvm::Expected<std::string> bytes =
      isHeader ? makeHeader(program, options.entry) : produce(program, source, options, times);
  if (!bytes)
    return bytes.takeError();
  if (options.compile.timeReport)
    times.print(llvm::errs());
  return writeFile(options.output, *bytes,
                   options.artifact == Artifact::Executable ? FileKind::Executable
                                                            : FileKind::Data);
}

} // namespace imp
