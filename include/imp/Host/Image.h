// A program as the runtime knows it: its settings, its variables and the places that an error
// may name. `imp run` hands this over in memory, and `imp build` writes it into the object.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Source/SourceFile.h"
#include "imp/Support/Meaning.h"

#include "Runtime.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringMap.h"

#include <deque>
#include <optional>

namespace imp {

class Program;

struct ImageOptions {
  Meaning meaning;
  std::optional<Integer> gas;
  bool showGas = false;
  bool checkSpecs = false;
  bool forcesBatches = false;
};

/// As in ImpVariable::type.
uint32_t runtimeTypeOf(Shape shape);

class Image {
public:
  Image(const Program &program, const SourceFile &source, const ImageOptions &options);

  /// The number by which the runtime knows a place.
  uint32_t site(SourceRange range);

  /// The offset of this text in `strings`.
  uint32_t intern(StringRef text);

  /// Valid until the image changes.
  ImpProgram view() const;

  const SourceFile &source;
  ImpSettings settings{};
  std::string strings;
  std::vector<ImpVariable> variables;
  std::vector<ImpSite> sites;
  /// Those that run in batches, and what each points to.
  std::vector<ImpLoop> loops;
  std::deque<std::vector<ImpRole>> roles;

private:
  uint32_t append(StringRef text);

  llvm::StringMap<uint32_t> offsets;
  llvm::DenseMap<uint64_t, uint32_t> siteNumbers;
};

} // namespace imp
