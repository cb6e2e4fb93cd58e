// Finding that a run never ends: a loop comes back to its head in a state that it had there
// before, in the same run of that loop, and has read no input and made no choice in between.
//
// States are compared by their fingerprints, so an iteration costs the same however many variables
// there are. Of a long run only some iterations are remembered, evenly spaced: the memory is
// bounded, and a cycle may be found a few iterations late.
#pragma once

#include "imp/Semantics/Store.h"

namespace imp {

struct Cycle {
  /// The least number after which the state is back.
  uint64_t iterations;
  /// The `place` of the earlier of the two arrivals.
  uint64_t start;
};

struct LoopHead {
  /// Stays the same during a run of the loop, and is greater for every loop inside that.
  size_t level;
  /// The run of the loop begins here.
  bool isFirst;
};

/// Stands between a run and its console, to see what is read.
class CycleFinder : public Console {
public:
  /// Up to so many iterations of a loop, the very first state that comes back is found.
  static constexpr size_t maxRemembered = 1 << 14;

  CycleFinder(const Journal &journal, const Choices &choices, Console &console)
      : journal(journal), choices(choices), console(console) {}

  std::variant<Integer, StopKind> read() override;
  void write(StringRef text) override { console.write(text); }

  /// `place` names this point of the run for the caller.
  std::optional<Cycle> arrive(LoopHead head, uint64_t place);

private:
  struct Arrival {
    uint64_t iteration;
    uint64_t place;
  };

  struct RunningLoop {
    size_t level;
    uint64_t iteration = 0;
    uint64_t spacing = 1; ///< Of the iterations that are remembered.
    std::map<Fingerprint, Arrival> arrivals;
  };

  const Journal &journal;
  const Choices &choices;
  Console &console;
  uint64_t reads = 0;
  std::vector<RunningLoop> loops;
};

} // namespace imp
