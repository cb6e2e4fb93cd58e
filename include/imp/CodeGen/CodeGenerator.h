// From Core to LLVM IR, with one i64 alloca per variable and loops as basic blocks.
//
// There are two kinds of function. General code can do everything, in regions of bounded size
// over frames of variables, and gets little optimisation. Word versions of loops and procedures
// (see Transforms/WordVersions.h) get all of it. General code calls them at a loop's head or a
// procedure's start, and they call each other.
#pragma once

#include "imp/CodeGen/Layout.h"
#include "imp/Host/Image.h"
#include "imp/Transforms/WordVersions.h"

#include <set>

namespace llvm {
class Function;
class Module;
} // namespace llvm

namespace imp::native {

struct CodeGenOptions {
  /// General code asks impFindCode for a word version, which it leaves unmade. Modules link with
  /// the earlier ones.
  bool lazy = false;
  /// The path of the source file, where the code is to carry debug information.
  std::optional<std::string> debugPath;
};

/// How much optimisation a function deserves.
enum class Tier : uint8_t { Cold, Warm, Word };
Tier tierOf(const llvm::Function &function);

/// The loop metadata whose operand is the id of the loop in Core.
inline constexpr const char *loopTag = "imp.loop";

class CodeGenerator {
public:
  /// The program is numbered, and has no specifications. Without `words` all code is general.
  CodeGenerator(const core::Program &program, const analysis::Sizes &sizes,
                const analysis::Sharing &sharing, transforms::WordVersions *words, Image &image,
                CodeGenOptions options);

  // Each defines `name` as an ImpCode, with all that it calls.
  void emitBody(llvm::Module &module, StringRef name);
  /// For a loop of the top level. The code begins where it is about to test its guard.
  void emitLoop(llvm::Module &module, const core::Stmt &loop, StringRef name);

  /// Defines the whole program with its image, and `main` or else the C function `entry`.
  void emitProgram(llvm::Module &module, StringRef entry);

  /// The number by which code and the JIT name a version.
  uint32_t indexOfVersion(const transforms::WordCode &code, const transforms::WordVersion &version);
  std::string nameOfVersion(uint32_t index) const;
  bool isDefined(uint32_t index) const { return defined.contains(index); }
  /// Defines it, with all that it calls.
  void emitVersion(llvm::Module &module, uint32_t index);

  // For code that is being made: each declares a function, which the module will get if need be.
  llvm::Function *versionFunction(llvm::Module &module, uint32_t index);
  llvm::Function *generalFunction(llvm::Module &module, ProcedureId procedure) const;

  const core::Program &program;
  const analysis::Sizes &sizes;
  const analysis::Sharing &sharing;
  transforms::WordVersions *const words;
  const Layout layout;
  Image &image;
  const CodeGenOptions options;
  /// A JIT that has seen only words may save itself the time of optimising general code.
  bool expectsLargeValues = true;

private:
  void defineWantedVersions(llvm::Module &module);
  void setLinkage(llvm::Function *definition) const;

  std::vector<std::pair<const transforms::WordCode *, const transforms::WordVersion *>> versions;
  llvm::DenseMap<const transforms::WordVersion *, uint32_t> versionIndices;
  std::set<uint32_t> defined;
  std::vector<uint32_t> wanted;
};

} // namespace imp::native
