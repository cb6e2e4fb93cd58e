// The random programs of the prover's property tests. --gtest_repeat=N gives N sets of them.
#pragma once

#include "imp/Testing/Generator.h"
#include "imp/Testing/Random.h"
#include "imp/Verify/Provable.h"

namespace imp::test {

inline difftest::GeneratorOptions smallPrograms() {
  return {.features = {.io = false, .large = false}, .maxIterations = 12};
}

/// Two in three have every extension, and the others are of the core.
inline difftest::GeneratorOptions smallProgramsOfAnyKind(uint64_t index) {
  difftest::GeneratorOptions options = smallPrograms();
  for (auto feature : difftest::Features::extensions)
    options.features.*feature = index % 3 != 0;
  return options;
}

inline bool isProvable(const Program &program, const Meaning &meaning) {
  Diagnostics diagnostics;
  checkProvable(program, meaning, diagnostics);
  return !diagnostics.hasErrors();
}

} // namespace imp::test
