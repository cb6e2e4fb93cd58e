// Finding that a run never ends: a loop comes back to its head in a state that it had there
// before, and has read no input in between.
//
// States are compared by 128-bit fingerprints that each assignment updates, so an iteration costs
// the same however many variables there are. Of a long run only some iterations are remembered,
// evenly spaced: the memory is bounded, and a cycle may be found a few iterations late.
#pragma once

#include "imp/Semantics/Interpreter.h"

#include "llvm/ADT/DenseMap.h"

namespace imp {

struct Cycle {
  /// The least number after which the state is back.
  uint64_t iterations;
  /// The `place` of the earlier of the two arrivals.
  uint64_t start;
};

/// Stands between a run and its console, to see what is read.
class CycleFinder : public Console {
public:
  /// Up to so many iterations of a loop, the very first state that comes back is found.
  static constexpr size_t maxRemembered = 1 << 14;

  CycleFinder(const State &initial, Console &console);

  std::variant<Integer, StopKind> read() override;
  void write(StringRef text) override { console.write(text); }

  void assign(VarId variable, const Integer &value);
  /// The run is at the head of `loop`. `place` names that point for the caller.
  std::optional<Cycle> arrive(StmtId loop, uint64_t place);
  /// The innermost loop has ended.
  void leave() { loops.pop_back(); }

private:
  using Fingerprint = std::pair<uint64_t, uint64_t>;

  struct Arrival {
    uint64_t iteration;
    uint64_t place;
  };

  struct RunningLoop {
    explicit RunningLoop(StmtId id) : id(id) {}

    StmtId id;
    uint64_t iteration = 0;
    uint64_t spacing = 1; ///< Of the iterations that are remembered.
    llvm::DenseMap<Fingerprint, Arrival> arrivals;
  };

  Console &console;
  std::vector<Fingerprint> ofVariables;
  Fingerprint sum; ///< Of those, and of the number of reads.
  std::vector<RunningLoop> loops;
};

} // namespace imp
