// What `imp difftest` shows: findings as they come, a progress line, and the summary.
#pragma once

#include "imp/Testing/Campaign.h"

#include "llvm/Support/JSON.h"

#include <chrono>

namespace imp::difftest {

struct ReportOptions {
  bool json = false;
  std::string folder; ///< Where to save each finding, if anywhere.
  std::string noun;   ///< What a case is called.
};

class Report {
public:
  /// The progress line goes to `status` if that is a terminal.
  Report(const ReportOptions &options, const CampaignOptions &campaign, llvm::raw_ostream &out,
         llvm::raw_ostream &status)
      : options(options), campaign(campaign), out(out), status(status) {}
  Report(const Report &) = delete;
  ~Report() { clearProgress(); }

  void progress(const Coverage &coverage);
  /// `wasShrunk` is false past the campaign's limit.
  llvm::Error found(uint64_t index, const Finding &finding, bool wasShrunk);
  void summary(const Coverage &coverage);

private:
  using Clock = std::chrono::steady_clock;
  void clearProgress();

  const ReportOptions &options;
  const CampaignOptions &campaign;
  llvm::raw_ostream &out;
  llvm::raw_ostream &status;
  llvm::json::Array findings;
  Clock::time_point start = Clock::now();
  std::optional<Clock::time_point> shown;
};

} // namespace imp::difftest
