// Comparing real runs of two programs, which alone can refute their equivalence.
#pragma once

#include "Runs/Runner.h"

#include "imp/Verify/Equivalence.h"

namespace imp::verify {

using RunSummaries = std::array<RunSummary, 2>;

bool has(const RunSummaries &runs, RunSummary::Kind kind);

/// Whether the runs are known to differ in this respect.
bool differIn(const Agreement &agreement, const RunSummaries &runs);

class RunnerPair {
public:
  RunnerPair(std::array<const Program *, 2> programs, std::vector<std::string> observed,
             InitialState &initial, const ExecutionOptions &options, Solver &solver);

  /// Nothing if the start is excluded.
  std::optional<RunSummaries> run(const RunInput &start, uint64_t effort);

  /// Of runs that differ: cuts the gas or the input down to what shows the difference.
  void minimize(RunInput &start, RunSummaries &runs, uint64_t effort);

  Runner &operator[](size_t side) { return runners[side]; }

private:
  std::optional<RunSummary> runSide(size_t side, const RunInput &start, const RunLimits &limits);

  std::array<const Program *, 2> programs;
  std::vector<std::string> observed;
  InitialState &initial;
  bool strict;
  std::array<Runner, 2> runners;
};

} // namespace imp::verify
