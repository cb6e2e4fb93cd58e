// Finding a recurrent set around the last states of a long run.
#pragma once

#include "Logic/Evaluator.h"
#include "Solver/Isolation.h"
#include "Termination/Turn.h"

#include <set>

namespace imp::verify {

class RecurrentSets {
public:
  explicit RecurrentSets(Turn &turn) : turn(turn) {}

  /// A short formula that holds in the states, which follow each other, and that has passed
  /// Turn::isRecurrent. Nothing if none is found, or if a run of this kind has been tried.
  Term around(ArrayRef<Model> tail, const Supply &supply, const Budget &budget);
  /// Lets every kind of run be tried again.
  void forget() { tried.clear(); }

private:
  Turn &turn;
  /// The ids of the supply and of the coarse facts.
  std::set<std::vector<uint32_t>> tried;
};

} // namespace imp::verify
