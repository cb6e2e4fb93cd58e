// The options of `imp difftest`.
#pragma once

#include "imp/Driver/Loading.h"

#include "imp/Testing/Campaign.h"

namespace imp::driver {

struct DifftestOptions {
  SourceOptions source;
  difftest::CampaignOptions campaign;
  difftest::GeneratorOptions generator;
  std::optional<std::string> against;
  std::string folder;
  uint64_t samples = 12;
  bool json = false;
  bool show = false;

  // These are folded into the above by `settle`.
  std::optional<difftest::Features> features;
  uint64_t valueBits = 0;
  double seconds = 0;

  bool isRandom() const { return campaign.count > 0; }
};

void addDifftestOptions(Command &command, DifftestOptions &options);

/// Checks the options against each other, and fills in the defaults that depend on others.
llvm::Error settle(DifftestOptions &options);

} // namespace imp::driver
