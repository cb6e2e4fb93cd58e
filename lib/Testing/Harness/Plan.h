// Which trials a test case gets.
#pragma once

#include "imp/Testing/Campaign.h"
#include "imp/Testing/Random.h"

namespace imp::difftest {

/// `reference` is the interpreter's run without a gas bound.
std::vector<Trial> planTrials(const Reference &reference, const PlanOptions &options,
                              Random &random);

} // namespace imp::difftest
