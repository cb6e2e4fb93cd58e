#include "imp/Testing/Campaign.h"

#include "Plan.h"

#include "imp/AST/Walk.h"
#include "imp/Platform/Child.h"
#include "imp/Testing/Report.h"

#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"

namespace imp::difftest {
namespace {

namespace json = llvm::json;

/// What a worker tells of one case, as a line of JSON.
struct Record {
  std::vector<std::string> counted; ///< Each is `group/name`.
  std::optional<uint64_t> failedTrial;
  int mismatch = 0;
  std::string message;
  std::string error; ///< What ends the campaign.
};

json::Value toJSON(const Record &record) {
  return json::Object{{"counted", record.counted},
                      {"failedTrial", record.failedTrial},
                      {"mismatch", record.mismatch},
                      {"message", json::fixUTF8(record.message)},
                      {"error", json::fixUTF8(record.error)}};
}

bool fromJSON(const json::Value &value, Record &record, json::Path path) {
  json::ObjectMapper in(value, path);
  return in && in.map("counted", record.counted) && in.map("failedTrial", record.failedTrial) &&
         in.map("mismatch", record.mismatch) && in.map("message", record.message) &&
         in.map("error", record.error);
}

std::vector<Trial> trialsOf(const TestCase &test, const Reference &reference,
                            const CampaignOptions &options, uint64_t index) {
  // Not the stream that made the program.
  Random random(~options.seed, index);
  std::vector<Trial> trials = planTrials(reference, options.plan, random);
  // The small-step machine tests no specifications.
  if (test.checksSpecs)
    llvm::erase_if(trials, [](const Trial &trial) { return trial.subject == Subject::SmallStep; });
  return trials;
}

void countCase(Record &record, const Expectation &expected, ArrayRef<Verdict> verdicts) {
  auto count = [&](bool holds, const std::string &name) {
    if (holds)
      record.counted.push_back(name);
  };
  auto any = [&](bool Verdict::*path) {
    return llvm::any_of(verdicts, [&](const Verdict &verdict) { return verdict.*path; });
  };
  const Meaning &meaning = expected.test.meaning;
  count(true, "endings/" + expected.reference.answer.ending);
  count(meaning.naturals, "modes/nat");
  count(!meaning.naturals,
        std::array{"modes/exact", "modes/checked", "modes/wrap"}[int(meaning.intMode)]);
  count(true, std::array{"modes/trunc", "modes/floor", "modes/euclid"}[int(meaning.divMode)]);
  count(meaning.strict, "modes/strict");
  count(findExtension(expected.parsed.program).has_value(), "paths/beyond-core");
  count(expected.test.checksSpecs, "paths/checked-specs");
  count(expected.reference.iterations > 3, "paths/looped");
  count(!expected.reference.answer.output.empty(), "paths/printed");
  count(any(&Verdict::tookWordPath), "paths/took-word-path");
  count(any(&Verdict::leftWordPath), "paths/left-word-path");
  count(any(&Verdict::reenteredWordPath), "paths/came-back");
  count(any(&Verdict::summarised), "paths/summarised");
  count(any(&Verdict::ranInLanes), "paths/in-lanes");
  count(any(&Verdict::ranOnThreads), "paths/on-threads");
}

Record runJob(const Job &job, uint64_t index, const CampaignOptions &options, Harness &harness) {
  const ParsedCase parsed = *parse(job.test);
  const Expectation unbounded(job.test, parsed, job.budget);
  std::optional<Expectation> bounded;
  std::optional<Integer> bound;
  Record record;
  std::vector<Verdict> verdicts;
  for (const Trial &trial : trialsOf(job.test, unbounded.reference, options, index)) {
    if (trial.gas && std::exchange(bound, trial.gas) != trial.gas)
      bounded.emplace(job.test, parsed, job.budget, trial.gas);
    llvm::Expected<Verdict> verdict = harness.run(trial.gas ? *bounded : unbounded, trial);
    if (!verdict)
      return {.error = llvm::toString(verdict.takeError())};
    verdicts.push_back(*verdict);
    if (verdict->mismatch == Mismatch::Undecided) {
      record.counted.emplace_back("runs/undecided");
      continue;
    }
    record.counted.push_back(std::string("engines/") + nameOf(trial.subject));
    record.counted.emplace_back(trial.countsGas ? "runs/with-gas" : "runs/without-gas");
    if (verdict->isFinding()) {
      record.failedTrial = verdicts.size() - 1;
      record.mismatch = static_cast<int>(verdict->mismatch);
      record.message = verdict->message;
      break;
    }
  }
  countCase(record, unbounded, verdicts);
  return record;
}

Finding findingOf(const Job &job, uint64_t index, const Record &record,
                  const CampaignOptions &options) {
  Reference reference = runReference(job.test, *parse(job.test), job.budget);
  return {job.origin, job.test, job.budget,
          trialsOf(job.test, reference, options, index)[*record.failedTrial],
          Verdict{Mismatch(record.mismatch), record.message}};
}

} // namespace

llvm::Expected<Coverage> runCampaign(const CampaignOptions &options,
                                     llvm::function_ref<Job(uint64_t)> jobAt, Report &report) {
  llvm::Expected<ScratchFolder> scratch = ScratchFolder::create();
  if (!scratch)
    return scratch.takeError();
  Harness harness(options.harness, *scratch);
  const uint64_t end = options.first + options.count;

  // Worker w of n takes every nth case from the wth on.
  std::vector<Worker> workers;
  while (workers.size() < std::min(options.workers, options.count)) {
    llvm::Expected<Worker> worker = Worker::start([&](Worker::Send send) {
      for (uint64_t index = options.first + workers.size(); index < end; index += options.workers)
        send(llvm::formatv("{0}", toJSON(runJob(jobAt(index), index, options, harness))).str());
    });
    if (!worker)
      return worker.takeError();
    workers.push_back(std::move(*worker));
  }

  Coverage coverage;
  for (uint64_t index = options.first; index < end; ++index) {
    report.progress(coverage);
    std::string line = workers[(index - options.first) % workers.size()].receive().value_or("");
    std::optional<Record> record = llvm::expectedToOptional(json::parse<Record>(line));
    if (!record)
      return fail(ExitCode::Fault, "the worker for case " + llvm::Twine(index) + " has died");
    if (!record->error.empty())
      return fail(ExitCode::BadInput, record->error);
    ++coverage.cases;
    for (StringRef name : record->counted)
      ++coverage.counts[name.split('/').first.str()][name.split('/').second.str()];
    if (!record->failedTrial)
      continue;

    Finding finding = findingOf(jobAt(index), index, *record, options);
    const bool shrinks = coverage.findings++ < options.shrinkLimit;
    if (shrinks)
      if (llvm::Error error = shrink(finding, harness, options.layout))
        return error;
    if (llvm::Error error = report.found(index, finding, shrinks))
      return error;
    if (options.failFast)
      break;
  }
  return coverage;
}

} // namespace imp::difftest
