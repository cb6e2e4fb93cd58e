// States seen at loop heads, from which invariants are guessed.
#pragma once

#include "Runs/InputGenerator.h"
#include "Symbolic/Reshape.h"

namespace imp::verify {

struct Sample {
  /// Stands for the run, the visit of the loop and the iteration. Two programs that go in step from
  /// the same starts have the same keys.
  uint64_t key;
  uint64_t iteration;
  /// Of the site's `now` and `before` symbols, and of the initial state.
  Model values;
};

/// Gives one kind of the site's symbols the values that their variables have in the run.
Model valuesAt(const Site &site, Store &store, Term LoopVariable::*symbolOf);

/// By site. The starts are the same for the same `generator`. The runner has the program as it was
/// before `reshaping`.
std::vector<std::vector<Sample>> collectSamples(const Execution &execution, Runner &runner,
                                                InputGenerator generator, const Deadline &deadline,
                                                Reshaping reshaping = Reshaping::None);

/// The samples of two loops that have the same key, joined.
std::vector<Sample> joinSamples(ArrayRef<Sample> first, ArrayRef<Sample> second);

} // namespace imp::verify
