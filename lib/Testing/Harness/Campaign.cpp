#include "imp/Testing/Campaign.h"

#include "Child.h"
#include "Plan.h"

#include "llvm/Support/JSON.h"

#include <csignal>

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace imp::difftest {
namespace {

namespace json = llvm::json;

/// What a worker tells of one case, as a line of JSON.
struct Record {
  std::vector<std::string> counted; ///< Each is `group/name`.
  std::optional<uint64_t> failedTrial;
  int mismatch = 0;
  std::string complaint;
  std::string error; ///< What ends the campaign.
};

json::Value toJSON(const Record &record) {
  return json::Object{{"counted", record.counted},
                      {"failedTrial", record.failedTrial},
                      {"mismatch", record.mismatch},
                      {"complaint", json::fixUTF8(record.complaint)},
                      {"error", json::fixUTF8(record.error)}};
}

bool fromJSON(const json::Value &value, Record &record, json::Path path) {
  json::ObjectMapper in(value, path);
  return in && in.map("counted", record.counted) && in.map("failedTrial", record.failedTrial) &&
         in.map("mismatch", record.mismatch) && in.map("complaint", record.complaint) &&
         in.map("error", record.error);
}

std::vector<Trial> trialsOf(const Reference &reference, const CampaignOptions &options,
                            uint64_t index) {
  // Not the stream that made the program.
  Random random(~options.seed, index);
  return planTrials(reference, options.plan, random);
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
  count(true, std::array{"modes/exact", "modes/checked", "modes/wrap"}[int(meaning.intMode)]);
  count(true, std::array{"modes/trunc", "modes/floor", "modes/euclid"}[int(meaning.divMode)]);
  count(meaning.strict, "modes/strict");
  count(expected.reference.turns > 3, "paths/looped");
  count(!expected.reference.answer.output.empty(), "paths/printed");
  count(any(&Verdict::tookWordPath), "paths/took-word-path");
  count(any(&Verdict::leftWordPath), "paths/left-word-path");
  count(any(&Verdict::cameBack), "paths/came-back");
  count(any(&Verdict::summarised), "paths/summarised");
}

Record runJob(const Job &job, uint64_t index, const CampaignOptions &options, Judge &judge) {
  const ParsedCase parsed = *parse(job.test);
  const Expectation unbounded(job.test, parsed, job.budget);
  std::optional<Expectation> bounded;
  std::optional<Integer> bound;
  Record record;
  std::vector<Verdict> verdicts;
  for (const Trial &trial : trialsOf(unbounded.reference, options, index)) {
    if (trial.gas && std::exchange(bound, trial.gas) != trial.gas)
      bounded.emplace(job.test, parsed, job.budget, trial.gas);
    llvm::Expected<Verdict> verdict = judge.run(trial.gas ? *bounded : unbounded, trial);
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
      record.complaint = verdict->complaint;
      break;
    }
  }
  countCase(record, unbounded, verdicts);
  return record;
}

/// Worker w of n takes every nth case from the wth on.
class Workers {
public:
  Workers() = default;
  Workers(const Workers &) = delete;
  ~Workers() {
    for (auto [process, records] : all) {
      kill(process, SIGKILL);
      waitpid(process, nullptr, 0);
      std::fclose(records);
    }
  }

  llvm::Error start(llvm::function_ref<void(llvm::raw_ostream &)> work) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
      return systemFailure("cannot make a pipe to a worker");
    llvm::Expected<pid_t> process = forkDependent();
    if (!process)
      return process.takeError();
    if (*process == 0) {
      llvm::raw_fd_ostream out(ends[1], /*shouldClose=*/false);
      work(out);
      _exit(0);
    }
    close(ends[1]);
    all.emplace_back(*process, fdopen(ends[0], "r"));
    return llvm::Error::success();
  }

  /// Gives nothing if the worker has died.
  std::optional<Record> next() {
    std::FILE *records = all[turn++ % all.size()].second;
    std::string line;
    for (int c = 0; (c = std::getc(records)) != EOF && c != '\n';)
      line.push_back(static_cast<char>(c));
    return llvm::expectedToOptional(json::parse<Record>(line));
  }

private:
  std::vector<std::pair<pid_t, std::FILE *>> all;
  size_t turn = 0;
};

Finding findingOf(const Job &job, uint64_t index, const Record &record,
                  const CampaignOptions &options) {
  Reference reference = runReference(job.test, *parse(job.test), job.budget);
  return {job.origin, job.test, job.budget,
          trialsOf(reference, options, index)[*record.failedTrial],
          Verdict{Mismatch(record.mismatch), record.complaint}};
}

} // namespace

llvm::Expected<Coverage> runCampaign(const CampaignOptions &options, const CampaignHooks &hooks) {
  llvm::Expected<ScratchFolder> scratch = ScratchFolder::create();
  if (!scratch)
    return scratch.takeError();
  Judge judge(options.judge, *scratch);
  const uint64_t end = options.first + options.count;

  Workers workers;
  for (uint64_t worker = 0; worker < std::min(options.workers, options.count); ++worker) {
    auto work = [&](llvm::raw_ostream &out) {
      for (uint64_t index = options.first + worker; index < end; index += options.workers) {
        out << toJSON(runJob(hooks.job(index), index, options, judge)) << '\n';
        out.flush();
      }
    };
    if (llvm::Error error = workers.start(work))
      return error;
  }

  Coverage coverage;
  for (uint64_t index = options.first; index < end; ++index) {
    hooks.progress(coverage);
    std::optional<Record> record = workers.next();
    if (!record)
      return fail(ExitCode::Fault, "the worker for case " + llvm::Twine(index) + " has died");
    if (!record->error.empty())
      return fail(ExitCode::BadInput, record->error);
    ++coverage.cases;
    for (StringRef name : record->counted)
      ++coverage.counts[name.split('/').first.str()][name.split('/').second.str()];
    if (!record->failedTrial)
      continue;

    Finding finding = findingOf(hooks.job(index), index, *record, options);
    const bool shrinks = coverage.findings++ < options.shrinkLimit;
    if (shrinks)
      if (llvm::Error error = shrink(finding, judge, options.layout))
        return error;
    if (llvm::Error error = hooks.found(index, finding, shrinks))
      return error;
    if (options.failFast)
      break;
  }
  return coverage;
}

} // namespace imp::difftest
