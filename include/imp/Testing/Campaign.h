// Holding engines against the interpreter on many test cases, in worker processes.
//
// Case k and its trials depend on k alone, and results are taken in order, so the report is the
// same for any number of workers. The price is that a slow case holds up the report, though not
// the other workers.
#pragma once

#include "imp/Testing/Finding.h"
#include "imp/Testing/Generator.h"

namespace imp::difftest {

struct Job {
  std::string origin;
  TestCase test;
  Budget budget;
};

struct PlanOptions {
  /// Each of these runs every case, with gas and without. If there is none, -O2 runs every case
  /// and the rest are sampled.
  std::vector<Subject> subjects;
  std::optional<Integer> gas;
  std::optional<uint64_t> handOver;
  bool closedForms = true;
  /// Else they are forced in a sample of the runs.
  bool forcesBatches = false;
  unsigned vectorBits = 512;
};

struct CampaignOptions {
  uint64_t seed = 0;
  uint64_t first = 0;
  uint64_t count = 0;
  uint64_t workers = 1;
  uint64_t shrinkLimit = 3; ///< Findings after so many are reported as they are.
  bool failFast = false;
  PlanOptions plan;
  HarnessOptions harness;
  LayoutOptions layout;
};

struct Coverage {
  uint64_t cases = 0;
  uint64_t findings = 0;
  /// By group, then by name: `endings`, `modes`, `paths`, `engines` and `runs`.
  std::map<std::string, std::map<std::string, uint64_t>> counts;
};

class Report;

llvm::Expected<Coverage> runCampaign(const CampaignOptions &options,
                                     llvm::function_ref<Job(uint64_t index)> jobAt, Report &report);

/// `test` with drawn values, most of them edges, for the free variables of `program`, for
/// standard input if it reads and `test` has nothing there, and for the seed of its choices.
TestCase withPickedInputs(TestCase test, const Program &program, uint64_t seed, uint64_t index,
                          const GeneratorOptions &options);

} // namespace imp::difftest
