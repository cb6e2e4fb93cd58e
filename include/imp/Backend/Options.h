// What a user chooses about compiling and running.
#pragma once

#include "imp/Support/Basics.h"
#include "imp/Support/Meaning.h"

#include "llvm/Support/raw_ostream.h"

#include <optional>

namespace imp {

/// The stages of compiling, in their order. Backend/Pipeline.cpp runs all but the last two.
enum class Stage : uint8_t {
  Lower,
  CheckSpecs,
  DropSpecs,
  TailCalls,
  Inline,
  FoldConstants,
  BoundElements,
  ClosedForms,
  WordVersions,
  CodeGen,
  Optimise,
};

/// As --print-after takes them.
inline constexpr StringRef stageNames[] = {
    "lower",          "check-specs",  "drop-specs",    "tail-calls", "inline",     "fold-constants",
    "bound-elements", "closed-forms", "word-versions", "codegen",    "llvm-passes"};
static_assert(std::size(stageNames) == static_cast<size_t>(Stage::Optimise) + 1);

inline StringRef nameOf(Stage stage) { return stageNames[static_cast<size_t>(stage)]; }

struct CompileOptions {
  Meaning meaning;
  unsigned optLevel = 2;
  std::optional<Integer> gas;
  bool showGas = false;
  bool closedForms = true;
  bool checkSpecs = false;
  /// Of the widest vectors that lanes may use.
  unsigned vectorBits = 512;
  /// For tests: loops run in lanes and on threads however short they are.
  bool forcesBatches = false;

  /// Where the remarks, the time report and the dumps go.
  llvm::raw_ostream *log = &llvm::nulls();
  bool remarks = false;
  bool timeReport = false;
  std::optional<Stage> printAfter;
  double secondsToRead = 0; ///< For that report: what came before the compiler.

  bool countsGas() const { return gas || showGas; }
  bool printsAfter(Stage stage) const { return printAfter == stage; }
  /// Writes the heading of a stage's dump, and gives the stream for the rest.
  llvm::raw_ostream &beginDump(Stage stage) const {
    return *log << "*** after " << nameOf(stage) << " ***\n";
  }
};

} // namespace imp
