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
  RunnerPair(std::array<const Subject *, 2> subjects, std::vector<std::string> observed,
             InitialState &initial, const ExecutionOptions &options);

  /// Nothing if the start is excluded.
  std::optional<RunSummaries> run(const RunInput &start, uint64_t effort);

  /// Of runs that differ: cuts the gas or the input down to what shows the difference.
  void minimize(RunInput &start, RunSummaries &runs, uint64_t effort);

  /// Whether no choices let `side` do from `start` what the other did in `wanted`, which has ended.
  /// It tries them all, and so needs them to be few, and truth values.
  bool cannotMatch(size_t side, RunInput start, const RunSummary &wanted, uint64_t effort);

  Runner &operator[](size_t side) { return runners[side]; }

private:
  std::optional<RunSummary> runSide(size_t side, const RunInput &start, const RunLimits &limits);

  std::vector<std::string> observed;
  InitialState &initial;
  Meaning meaning;
  std::array<Runner, 2> runners;
};

} // namespace imp::verify
