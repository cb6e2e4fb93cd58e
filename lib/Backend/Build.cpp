#include "imp/Backend/Build.h"

#include "Compiler.h"
#include "Header.h"
#include "Link.h"
#include "Pipeline.h"

#include "imp/AST/TreeJson.h"
#include "imp/Core/Printer.h"
#include "imp/Platform/Files.h"

#include "llvm/Bitcode/BitcodeWriter.h"
#include "llvm/IR/Module.h"

namespace imp {

using namespace native;

static llvm::Expected<std::string> produce(const Program &program, const SourceFile &source,
                                           const BuildOptions &options, TimeReport &times) {
  if (options.artifact == Artifact::Tree)
    return toJson(program);
  // Stepping follows the source only where nothing has been merged or moved.
  CompileOptions compile = options.compile;
  compile.optLevel = options.debugInfo ? 0 : compile.optLevel;
  std::string bytes;
  llvm::raw_string_ostream out(bytes);
  auto compiler =
      times.time("starting LLVM", [&] { return Compiler::create(options.cpu, compile); });
  if (!compiler)
    return compiler.takeError();
  Pipeline pipeline(program, source, compile, (*compiler)->vectorUnits(), times);
  if (options.artifact == Artifact::Core) {
    print(pipeline.program, source, out);
    return bytes;
  }
  if (compile.remarks)
    if (llvm::Error error = printRemarks(program, source, compile, options.cpu))
      return error;
  CodeGenOptions codeGen;
  if (options.debugInfo)
    codeGen.debugPath = absolutePath(source.name());
  Image image(program, source, imageOptionsOf(compile));
  std::unique_ptr<llvm::Module> module =
      (*compiler)->makeModule("imp", times, [&](llvm::Module &empty) {
        empty.setSourceFileName(source.name());
        pipeline.makeGenerator(image, codeGen).emitProgram(empty, options.entry);
      });
  (*compiler)->optimise(*module, times);

  switch (options.artifact) {
  case Artifact::LLVMText:
    module->print(out, nullptr);
    return bytes;
  case Artifact::Bitcode:
    llvm::WriteBitcodeToFile(*module, out);
    return bytes;
  case Artifact::Assembly:
    return (*compiler)->emit(*module, Compiler::Format::Assembly, times);
  case Artifact::Object:
    return (*compiler)->emit(*module, Compiler::Format::Object, times);
  case Artifact::Executable:
    bytes = (*compiler)->emit(*module, Compiler::Format::Object, times);
    return times.time("linking", [&] { return linkExecutable(bytes); });
  case Artifact::Header:
  case Artifact::Tree:
  case Artifact::Core:
    break;
  }
  llvm_unreachable("that needs no LLVM");
}

llvm::Expected<std::string> buildProgram(const Program &program, const SourceFile &source,
                                         const BuildOptions &options) {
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
  if (bytes && options.compile.timeReport)
    times.print(*options.compile.log);
  return bytes;
}

} // namespace imp
