#include "Compiling.h"

#include "imp/Backend/Build.h"

#include "llvm/Support/Path.h"

namespace imp::driver {

/// The source's name in the current folder, with the artifact's extension.
static std::string defaultOutput(StringRef file, Artifact artifact) {
  static constexpr const char *extensions[] = {"",    ".o", ".s",    ".ll",
                                               ".bc", ".h", ".json", ".core"};
  const char *extension = extensions[static_cast<size_t>(artifact)];
  if (file.empty() || file == "-")
    return std::string("a") + (*extension ? extension : ".out");
  std::string name = llvm::sys::path::stem(file).str() + extension;
  return name == llvm::sys::path::filename(file) ? name + ".out" : name;
}

static llvm::Expected<ExitCode> build(SourceOptions &source, BuildOptions options,
                                      std::string output, const Streams &io) {
  Operands operands = splitOperands(source);
  if (!operands.inputs.empty())
    return fail(ExitCode::BadInput, "give the input '" + operands.inputs[0] +
                                        "' to the executable, not to 'imp build'");
  if (source.checkSpecs && options.artifact == Artifact::Tree)
    return fail(ExitCode::BadInput, "--check-specs makes code, so it does not go with --emit=ast");
  llvm::Expected<LoadedProgram> loaded = loadForCompiling(source, options.compile, io);
  if (!loaded)
    return loaded.takeError();

  std::string file = operands.files.empty() ? "" : operands.files[0];
  if (output.empty())
    output = defaultOutput(file, options.artifact);
  if (wouldOverwrite(output, file))
    return fail(ExitCode::BadInput,
                "the output '" + output + "' would overwrite the source; choose another with -o");
  bool isBinary = options.artifact == Artifact::Executable ||
                  options.artifact == Artifact::Object || options.artifact == Artifact::Bitcode;
  if (output == "-" && isBinary && io.out.is_displayed())
    return fail(ExitCode::BadInput,
                "the output is binary and standard output is a terminal; name a file with -o");

  llvm::Expected<std::string> bytes = buildProgram(loaded->program, loaded->source, options);
  if (!bytes)
    return bytes.takeError();
  FileKind kind = options.artifact == Artifact::Executable ? FileKind::Executable : FileKind::Data;
  if (llvm::Error error = writeOutput(output, *bytes, io, kind))
    return error;
  return ExitCode::Success;
}

void defineBuild(Command &command) {
  auto &source = command.make<SourceOptions>();
  auto &options = command.make<BuildOptions>();
  auto &output = command.make<std::string>();
  addSourceOptions(command, source, "FILE", "The program, or - for standard input");
  command.text("-o,--output", "FILE", output,
               "Where to write, or - for standard output (default: named after the source)");
  command.choice<Artifact>("--emit", options.artifact,
                           {{"exe", Artifact::Executable},
                            {"obj", Artifact::Object},
                            {"asm", Artifact::Assembly},
                            {"llvm", Artifact::LLVMText},
                            {"bc", Artifact::Bitcode},
                            {"header", Artifact::Header},
                            {"ast", Artifact::Tree},
                            {"core", Artifact::Core}},
                           "What to make (default exe)");
  command.text("--cpu", "NAME", options.cpu,
               "The processor to compile for, or native (default: any of this family)");
  command.text("--entry", "NAME", options.entry, "Define this C function in place of main");
  command.flag("-g", options.debugInfo, "Add debug information; implies -O0");
  addCompileOptions(command, source, options.compile);
  command.examples(R"(imp build primes.imp -o primes && ./primes n=1000000
                      imp build sum.imp -O0 --int=checked --emit=llvm -o -
                      imp build gcd.imp --emit=obj --entry=gcd)");
  command.action = [&](const Streams &io) { return build(source, options, output, io); };
}

} // namespace imp::driver
