#include "NamedProgram.h"

#include "imp/Verify/Provable.h"

namespace imp::driver {

static llvm::Expected<NamedSource> asText(llvm::Expected<SourceFile> source) {
  if (!source)
    return source.takeError();
  std::string text = source->text().rtrim().str();
  return NamedSource{std::move(*source), {"-e", text}};
}

llvm::Expected<NamedSource> sourceOfFile(const std::string &path) {
  llvm::Expected<NamedSource> named = asText(loadSource(path));
  // What came through a pipe cannot be read again.
  if (named && path != "-" && !path.starts_with("/dev/") && isRegularFile(path))
    named->arguments = {path.starts_with("-") || path.find('=') < path.find('/') ? "./" + path
                                                                                 : path};
  return named;
}

llvm::Expected<NamedSource> sourceOfText(StringRef name, StringRef text) {
  return asText(SourceFile::fromBytes(name, text));
}

llvm::Expected<NamedProgram> load(llvm::Expected<NamedSource> named, SourceOptions &options,
                                  const Streams &io) {
  if (!named)
    return named.takeError();
  llvm::Expected<LoadedProgram> loaded =
      loadProgram(std::move(named->source), options, io, checkProvable);
  if (!loaded)
    return loaded.takeError();
  return NamedProgram{std::move(*loaded), std::move(named->arguments)};
}

} // namespace imp::driver
