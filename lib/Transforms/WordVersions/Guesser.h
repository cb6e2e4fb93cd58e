// From a guess at the size of the inputs to the ranges on entry, and the facts that follow.
#pragma once

#include "imp/Core/Effects.h"
#include "imp/Transforms/WordVersions.h"

#include "llvm/ADT/BitVector.h"

namespace imp::transforms {

class Guesser {
public:
  Guesser(const WordVersions &context, const WordCode &words);

  /// Nothing if no iteration of a loop could finish within the limits.
  std::optional<WordVersion> makeVersion(Guess guess, analysis::Limits limits = {}) const;

  const WordVersions &context;
  const WordCode &words;
  const core::Effects effects;
  /// Where this is the code of a batch.
  const BatchLoop *batch = nullptr;
  /// Values of a run, which every guess takes in.
  const analysis::Ranges *seen = nullptr;

private:
  analysis::Interval guessAt(VarId variable, Guess guess, analysis::Interval limit) const;
  std::optional<analysis::Interval> findInBatch(VarId variable, Guess guess,
                                                analysis::Interval limit) const;
  analysis::Interval widest(VarId variable) const;
  bool allowAnyIteration(WordVersion &version) const;

  const llvm::BitVector live;
};

} // namespace imp::transforms
