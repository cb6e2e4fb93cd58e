// The random programs of the prover's property tests. --gtest_repeat=N gives N sets of them.
#pragma once

#include "imp/Testing/Generator.h"
#include "imp/Testing/Random.h"

namespace imp::test {

inline difftest::GeneratorOptions smallPrograms() {
  return {.features = {.io = false, .large = false}, .maxIterations = 12};
}

} // namespace imp::test
