// Making the input of a failing or endless run smaller, so that it is easier to read.
#pragma once

#include "Runs/Runner.h"

namespace imp::verify {

/// Moves the values of `start` towards zero for as long as `stillFails`.
void shrink(RunInput &start, const InitialState &initial, const Budget &budget,
            llvm::function_ref<bool(const RunInput &)> stillFails);

/// Starts from which a run was given up, among which may be one that never ends.
class LongRuns {
public:
  void add(const RunInput &start);
  /// One from which a run `lasts` far longer than the size of its values explains. The last call
  /// of `lasts` is for it.
  std::optional<RunInput>
  findLasting(const InitialState &initial, const Deadline &deadline,
              llvm::function_ref<bool(const RunInput &, uint64_t effort)> lasts);

private:
  /// By the size of their values.
  std::multimap<Integer, RunInput> starts;
};

} // namespace imp::verify
