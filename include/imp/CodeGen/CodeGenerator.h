// From Core to LLVM IR, with one i64 alloca per variable and loops as basic blocks.
//
// There are two kinds of function. General code can do everything, in regions of bounded size
// over a shared array of variables, and gets little optimisation. Word versions of loops (see
// Transforms/WordVersions.h) get all of it; general code calls them at a loop's head.
#pragma once

#include "imp/Host/Image.h"
#include "imp/Transforms/WordVersions.h"

namespace llvm {
class Function;
class Module;
} // namespace llvm

namespace imp::native {

struct CodeGenOptions {
  /// General code asks impFindWordCode for a word version, which it leaves unmade.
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
  /// The program is numbered, and has no specifications. Without `wordLoops` all code is general.
  CodeGenerator(const core::Program &program, const analysis::Sizes &sizes,
                transforms::WordLoops *wordLoops, Image &image, CodeGenOptions options);

  // Each defines `name` as an ImpCode, with all that it calls.
  void emitBody(llvm::Module &module, StringRef name);
  /// The code begins where the loop is about to test its guard.
  void emitLoop(llvm::Module &module, const core::Stmt &loop, StringRef name);
  void emitWordVersion(llvm::Module &module, uint32_t index, StringRef name);

  /// Defines the whole program with its image, and `main` or else the C function `entry`.
  void emitProgram(llvm::Module &module, StringRef entry);

  const transforms::WordLoop *wordLoopOf(const core::Stmt &loop) {
    return wordLoops ? wordLoops->find(loop) : nullptr;
  }
  bool hasWordVersions() const { return wordLoops; }
  /// The number by which code and the JIT name a version.
  uint32_t indexOfVersion(const transforms::WordLoop &loop, const transforms::WordVersion &version);
  /// The slot of the temporary at this depth of evaluation.
  uint32_t temporary(uint32_t depth);
  uint32_t slotOfNumeral(StringRef digits);

  const core::Program &program;
  const analysis::Sizes &sizes;
  Image &image;
  const CodeGenOptions options;
  /// A JIT that has seen only words may save itself the time of optimising general code.
  bool expectsLargeValues = true;

private:
  transforms::WordLoops *wordLoops;
  std::vector<std::pair<const transforms::WordLoop *, const transforms::WordVersion *>> versions;
  llvm::DenseMap<const transforms::WordVersion *, uint32_t> versionIndices;
  std::vector<uint32_t> temporaries;
  llvm::StringMap<uint32_t> numerals;
};

} // namespace imp::native
