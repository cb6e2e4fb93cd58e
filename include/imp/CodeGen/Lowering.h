// Lowers a program to LLVM IR, with one i64 alloca per variable and loops as basic blocks.
//
// There are two kinds of function. General code can do everything, in regions of bounded size
// over a shared array of variables, and gets little optimisation. Word versions of loops (see
// WordPlan.h) get all of it; general code calls them at a loop's head.
#pragma once

#include "imp/Analysis/WordPlan.h"
#include "imp/Host/Image.h"

#include <map>

namespace llvm {
class Function;
class Module;
} // namespace llvm

namespace imp::native {

struct LoweringOptions {
  PlanOptions plan;
  bool wordVersions = true;
  /// General code asks `impFindWordCode(run, index)` for a word version, which it leaves unmade.
  bool lazy = false;
  /// The path of the source file, where the code is to carry debug information.
  std::optional<std::string> debugPath;
};

/// How much optimisation a function deserves.
enum class Tier : uint8_t { Cold, Warm, Word };
Tier tierOf(const llvm::Function &function);

/// The loop metadata whose operand is the source loop's StmtId.
inline constexpr const char *loopTag = "imp.loop";

class Lowering {
public:
  Lowering(const Program &program, const SourceFile &source, Image &image, LoweringOptions options);

  /// Defines `name` as an ImpCode that runs `root`, with all that it calls.
  void emitCode(llvm::Module &module, StmtId root, StringRef name);
  /// Defines `name` as word version `index`.
  void emitWordVersion(llvm::Module &module, uint32_t index, StringRef name);
  /// Defines the whole program with its image, and `main` or else the C function `entry`.
  void emitProgram(llvm::Module &module, StringRef entry);

  /// Indices into `plans`, narrowest first.
  ArrayRef<uint32_t> versionsOf(StmtId loop);
  /// The slot of the temporary at this depth of evaluation.
  uint32_t temporary(uint32_t depth);
  uint32_t slotOfNumeral(StringRef digits);

  const Program &program;
  const SourceFile &source;
  Image &image;
  const LoweringOptions options;
  const Shapes shapes;
  std::deque<WordPlan> plans;
  /// A JIT that has seen only words may save itself the time of optimising general code.
  bool expectsLargeValues = true;

private:
  std::map<StmtId, std::vector<uint32_t>> versions;
  std::vector<uint32_t> temporaries;
  llvm::StringMap<uint32_t> numerals;
};

} // namespace imp::native
