// Versions of a nest of loops, or of a procedure, that run on machine words.
//
// A word version is free to assume. The variables' ranges are tested on entry, and
// whatever it cannot do (an overflow, a zero divisor, a failed test, the end of the gas) it leaves
// to the general code, before that statement has any effect. So errors are reported in one place.
#pragma once

#include "imp/Analysis/InitialValues.h"
#include "imp/Analysis/LoopFacts.h"

#include <map>

namespace imp::transforms {

/// What a version assumes of its inputs.
struct Guess {
  unsigned bits = 64; ///< Of their magnitudes; 64 assumes nothing.
  bool isSigned = true;
};

struct WordVersion {
  analysis::LoopFacts facts;
  /// What is tested on entry. An array's range is that of its elements throughout.
  analysis::Ranges entry;
  Guess guess;
};

/// The part of an array that a batch of iterations may use; see Batches.h.
struct Window {
  VarId array;
  unsigned dimension;
  /// The indices of its first element, up to that dimension.
  std::vector<VarId> first;
  VarId stride;    ///< How far that moves in an iteration.
  VarId low, high; ///< In that dimension; the second lies outside.
};

struct WordCode {
  /// A copy of the loop or of the procedure's body, as a program of its own.
  /// - Statements keep their ids. One that words cannot run has become `abort`.
  /// - Each `if` has one arm.
  /// - A call lists the shared variables that it may assign after its own results.
  /// - Tests before a loop, with that loop's id, may have made some of its indices safe.
  core::Program code;
  /// By variable of `code`: that of the whole program. A procedure's parameters, references and
  /// results come first. The code of a batch has further variables of its own.
  std::vector<VarId> outer;
  /// That which has this code, and the same again where this is a procedure's whole body.
  core::Routine routine, procedure;
  /// Of a procedure: the scalars among its references, then its results.
  std::vector<VarId> outputs;
  /// By variable of `code`: its value on entry never matters, whatever its type.
  std::vector<bool> scratch;
  bool hasCalls = false;
  /// Its variables are double words. It has one version, which tests them itself.
  bool isOnDoubleWords = false;
  std::vector<Window> windows;
  /// Narrowest first. There is at least one.
  std::vector<WordVersion> versions;

  /// Where this is a loop.
  const core::Stmt &loop() const { return code.body.back(); }
  VarId outerOf(VarId variable) const { return outer[indexOf(variable)]; }
  VarId innerOf(VarId variable) const {
    assert(llvm::is_contained(outer, variable));
    return VarId(llvm::find(outer, variable) - outer.begin());
  }
  bool isScratch(VarId variable) const { return scratch[indexOf(variable)]; }
  const Window *windowOf(VarId array, size_t dimension) const {
    auto found = llvm::find_if(
        windows, [&](const Window &it) { return it.array == array && it.dimension == dimension; });
    return found == windows.end() ? nullptr : &*found;
  }
  /// Whether the version relies on ImpArray::isNarrow for this variable.
  bool assumesNarrow(const WordVersion &version, VarId variable) const {
    return code[variable].shape.isArray() &&
           version.entry[variable] != analysis::rangeOf(code[variable]);
  }
};

struct BatchLoop;
struct BatchPlan;

struct VersionOptions {
  Meaning meaning;
  unsigned vectorBits = 0; ///< Of the widest vectors that the code may use for lanes.
  /// Allows versions for small values, and batches.
  bool narrows = true;
  /// For tests: every loop that can run in batches is worth it.
  bool forcesBatches = false;
};

/// Makes the versions of each loop and procedure of a numbered program when they are asked for.
class WordVersions {
public:
  WordVersions(const core::Program &program, const analysis::Sizes &sizes,
               const analysis::Sharing &sharing, VersionOptions options);
  ~WordVersions();

  /// Null if the loop is too large, or if no iteration of it could finish on words.
  const WordCode *find(const core::Stmt &loop, core::Routine routine);
  /// Null unless it is an innermost loop whose values may hover beyond a word.
  const WordCode *findDoubleWords(const core::Stmt &loop, core::Routine routine);
  /// Null unless the procedure is eligible.
  const WordCode *find(ProcedureId procedure);
  /// Whether it is small enough, and makes no array.
  bool isEligible(ProcedureId procedure) const;

  /// Both take the id of a loop. The second is null if it does not run in batches.
  const BatchPlan &planBatches(uint32_t id);
  const BatchLoop *findBatches(uint32_t id);

  /// Versions of a loop, narrowest first, whose guesses also take in the values that a run has
  /// `seen`.
  std::vector<WordVersion> tailor(const WordCode &loop, const analysis::Ranges &seen) const;

  /// Each version, with its facts.
  void print(const SourceFile &source, llvm::raw_ostream &out);

  const core::Program &program;
  const analysis::Sharing &sharing;
  const analysis::InitialValues initialValues;
  const VersionOptions options;

private:
  const analysis::Sizes &sizes;
  std::map<uint32_t, WordCode> loops, doubleWordLoops;
  std::map<ProcedureId, WordCode> procedures;
  struct Batches;
  std::unique_ptr<Batches> batches;
};

/// Whether some exact assignment keeps its overflow check, even in the narrowest version.
bool mayOutgrow(const WordCode &words);

} // namespace imp::transforms
