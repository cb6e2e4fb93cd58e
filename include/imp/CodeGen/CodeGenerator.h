// From Core to LLVM IR, with one i64 alloca per variable and loops as basic blocks.
//
// There are two kinds of function. General code can do everything, in regions of bounded size
// over frames of variables, and gets little optimisation. Word versions of loops and procedures
// (see Transforms/WordVersions.h) get all of it. General code calls them at a loop's head or a
// procedure's start, and they call each other. Either kind may hand a loop to the runtime, which
// runs it in batches (see Transforms/Batches.h), by word versions of their own or in vector lanes.
#pragma once

#include "imp/CodeGen/Layout.h"
#include "imp/Host/Image.h"
#include "imp/Transforms/Lanes.h"

#include <deque>

namespace llvm {
class Function;
class Module;
} // namespace llvm

namespace imp::native {

struct VectorUnits {
  /// The best that the processor is known to have.
  ImpVectorUnit own = ImpNoVectors;
  /// Lanes are made for each of these, narrowest first. Beyond its own, the runtime chooses.
  std::vector<ImpVectorUnit> used;
};

struct CodeGenOptions {
  /// General code asks impFindCode for a word version, and the runtime asks for the code of
  /// batches. Both are left unmade.
  bool lazy = false;
  VectorUnits vectorUnits;
  /// The path of the source file, where the code is to carry debug information.
  std::optional<std::string> debugPath;
};

/// How much optimisation a function deserves.
enum class Tier : uint8_t { Cold, Warm, Word, Lanes };
Tier tierOf(const llvm::Function &function);

/// The loop metadata whose operand is the id of the loop in Core.
inline constexpr const char *loopTag = "imp.loop";

inline unsigned bitsOf(ImpVectorUnit unit) {
  return unit == ImpNoVectors ? 0 : unit == ImpAvx2 ? 256 : 512;
}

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

  // Each defines `name`, with copies of its own of all the word versions that it calls.
  void emitVersion(llvm::Module &module, const transforms::WordCode &code,
                   const transforms::WordVersion &version, StringRef name);
  void emitBatch(llvm::Module &module, const transforms::BatchLoop &loop,
                 const transforms::WordVersion &version, StringRef name);
  /// Gives the number of lanes.
  unsigned emitLanes(llvm::Module &module, const transforms::BatchLoop &loop,
                     const transforms::LaneVersion &version, ImpVectorUnit unit, StringRef name);

  /// By which lazy code asks for a version of it.
  uint32_t numberOf(const transforms::WordCode &code);
  /// Its place among the image's loops, unless there is no room.
  std::optional<uint32_t> numberOf(llvm::Module &module, const transforms::BatchLoop &loop);
  /// By those numbers.
  std::vector<const transforms::WordCode *> wordCodes;
  std::vector<const transforms::BatchLoop *> batchLoops;

  // For code that is being made: each declares a function, which the module will get if need be.
  llvm::Function *versionFunction(llvm::Module &module, const transforms::WordCode &code,
                                  const transforms::WordVersion &version,
                                  bool isSpeculative = false);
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
  /// Defines what the module's code has asked for.
  void finish();
  void defineBatches(llvm::Module &module, uint32_t number);
  llvm::Constant *describeLoops(llvm::Module &module) const;

  llvm::DenseMap<const transforms::WordCode *, uint32_t> numbers;
  llvm::DenseMap<const transforms::BatchLoop *, uint32_t> loopNumbers;
  // These are of the module that is being made.
  std::map<std::pair<const transforms::WordVersion *, bool>, llvm::Function *> versions;
  std::deque<std::function<void()>> wanted;
  /// By loop and code.
  std::map<uint32_t, std::vector<llvm::Function *>> batchFunctions;
};

} // namespace imp::native
