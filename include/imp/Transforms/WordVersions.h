// Versions of a nest of loops that run on machine words.
//
// A word version is free to assume. Its caller tests the variables' ranges at the loop's head, and
// whatever it cannot do (an overflow, a zero divisor, a failed test, the end of the gas) it leaves
// to the general code, before that statement has any effect. So errors are reported in one place.
#pragma once

#include "imp/Analysis/InitialValues.h"
#include "imp/Analysis/LoopFacts.h"

#include <map>

namespace imp::transforms {

struct WordVersion {
  analysis::LoopFacts facts;
  /// What the caller must test.
  analysis::Ranges entry;
  /// Inputs are assumed to be natural numbers of this many bits; 64 assumes nothing.
  unsigned bits = 64;
};

struct WordLoop {
  /// A copy of the loop, as a program of its own whose statements keep their ids. Each `if` has
  /// one arm, and a statement that words cannot run has become `abort`.
  core::Program code;
  /// By variable of `code`: that of the whole program.
  std::vector<VarId> outer;
  /// Narrowest first. There is at least one.
  std::vector<WordVersion> versions;

  const core::Stmt &loop() const { return code.body.front(); }
  VarId outerOf(VarId variable) const { return outer[indexOf(variable)]; }
};

/// Makes the versions of each loop of a numbered program when they are first asked for.
class WordLoops {
public:
  /// `narrows` allows versions for small values.
  WordLoops(const core::Program &program, const analysis::Sizes &sizes, bool narrows);

  /// Null if the loop is too large, or if no iteration of it could finish on words.
  const WordLoop *find(const core::Stmt &loop);

  /// Each version of each loop, with its facts.
  void print(const SourceFile &source, llvm::raw_ostream &out);

private:
  const core::Program &program;
  const analysis::Sizes &sizes;
  const analysis::InitialValues initialValues;
  const bool narrows;
  std::map<uint32_t, WordLoop> loops;
};

/// The values that general code holds in a word of this variable.
inline analysis::Interval wordsOf(const core::Variable &variable) {
  return variable.type == core::Type::Integer ? analysis::Interval::plainWords()
                                              : analysis::Interval::words();
}

/// Whether some exact assignment keeps its overflow check, even in the narrowest version.
bool mayOutgrow(const WordLoop &loop);

} // namespace imp::transforms
