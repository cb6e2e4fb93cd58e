// Comparing real runs of two programs, which alone can refute their equivalence.
#pragma once

#include "Runs/Runner.h"

#include "imp/Verify/Equivalence.h"

namespace imp::verify {

using Fates = std::array<Fate, 2>;

bool has(const Fates &fates, Fate::Kind kind);

/// Whether the runs are known to differ in this respect.
bool differIn(const Agreement &agreement, const Fates &fates);

class RunnerPair {
public:
  RunnerPair(std::array<const Program *, 2> programs, std::vector<std::string> observed,
             InitialState &initial, const ExecutionOptions &options, Solver &solver);

  /// Nothing if the start is excluded.
  std::optional<Fates> run(const Start &start, uint64_t effort);

  /// Of runs that differ: cuts the gas or the input down to what shows the difference.
  void sharpen(Start &start, Fates &fates, uint64_t effort);

  Runner &operator[](size_t side) { return runners[side]; }

private:
  std::optional<Fate> fateOf(size_t side, const Start &start, const RunLimits &limits);

  std::array<const Program *, 2> programs;
  std::vector<std::string> observed;
  InitialState &initial;
  bool strict;
  std::array<Runner, 2> runners;
};

} // namespace imp::verify
