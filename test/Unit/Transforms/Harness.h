// Runs programs with their closed forms, on a plain interpreter of Core and the real runtime.
#pragma once

#include "imp/Semantics/Interpreter.h"
#include "imp/Transforms/Passes.h"

#include <map>

namespace imp::test {

struct Trial {
  std::string source;
  std::map<std::string, Integer> inputs;
  transforms::ClosedFormOptions options;
  std::optional<Integer> gas;
  bool checksSpecs = false;
};

struct Outcome {
  /// The state, the gas, the output and any stop. Empty if the run was cut off.
  std::string text;
  std::map<std::string, Integer> state;
  std::optional<StopKind> stop;
  Integer gas;
  /// The iterations taken by the program's own loops.
  uint64_t iterations = 0;
  std::vector<std::string> remarks;
};

/// Both are cut off after this many iterations of the program's own loops.
Outcome runPlain(const Trial &trial, uint64_t iterations);
Outcome runWithJumps(const Trial &trial, uint64_t iterations);

} // namespace imp::test
