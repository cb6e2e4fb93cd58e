#include "NamedProgram.h"

#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"
#include "imp/Verify/Formula.h"
#include "imp/Verify/Provable.h"

#include <set>

namespace imp::driver {

void refuseReading(const Program &program, ExprId formula, Diagnostics &diagnostics,
                   StringRef hint) {
  walk(program, formula, [&](const Expr &expr) {
    if (expr.kind == ExprKind::Read)
      diagnostics.error(expr.range, "a formula with quantifiers cannot read input", hint);
  });
}

void refuse(const Extension &extension, Diagnostics &diagnostics) {
  diagnostics.error(extension.range, "the prover cannot reason about " + extension.name,
                    "it takes the core language only; 'imp run --check-specs' tests a "
                    "specification on one run");
}

static void checkProvable(const Program &program, const Meaning &meaning,
                          Diagnostics &diagnostics) {
  if (std::optional<Extension> extension = findUnprovable(program, meaning))
    return refuse(*extension, diagnostics);
  std::set<uint32_t> quantifiers;
  for (ExprId quantifier : quantifiersInCode(program)) {
    quantifiers.insert(program[quantifier].range.begin);
    refuseReading(program, quantifier, diagnostics, "read into a variable first");
  }
  Diagnostics ofRunning;
  checkRunnable(program, meaning, ofRunning);
  for (const Diagnostic &diagnostic : ofRunning.all())
    if (diagnostic.name != "quantifier-in-code" || !quantifiers.contains(diagnostic.range.begin))
      diagnostics.add(diagnostic);
}

static llvm::Expected<NamedProgram> load(llvm::Expected<SourceFile> source, SourceOptions &options,
                                         const Streams &io) {
  llvm::Expected<LoadedProgram> loaded = loadProgram(std::move(source), options, io, checkProvable);
  if (!loaded)
    return loaded.takeError();
  std::string text = loaded->source.text().rtrim().str();
  return NamedProgram{std::move(*loaded), {"-e", text}};
}

llvm::Expected<NamedProgram> loadFromFile(const std::string &path, SourceOptions &options,
                                          const Streams &io) {
  llvm::Expected<NamedProgram> named = load(loadSource(path), options, io);
  // What came through a pipe cannot be read again.
  if (named && path != "-" && !path.starts_with("/dev/") && isRegularFile(path))
    named->arguments = {path.starts_with("-") || path.find('=') < path.find('/') ? "./" + path
                                                                                 : path};
  return named;
}

llvm::Expected<NamedProgram> loadFromText(StringRef name, StringRef text, SourceOptions &options,
                                          const Streams &io) {
  return load(SourceFile::fromBytes(name, text), options, io);
}

} // namespace imp::driver
