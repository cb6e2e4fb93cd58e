// imp difftest: holds the engines, or another implementation, against the interpreter.
#include "DifftestOptions.h"

#include "imp/Testing/Report.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Process.h"

using namespace imp;
using namespace imp::difftest;
using namespace imp::tool;

namespace {

/// For inputs that the user gave, the interpreter gets some seconds; picked ones are many, and
/// often mean a run that nobody could wait for.
constexpr uint64_t givenEffort = 100'000'000;
constexpr Budget pickedBudget{.effort = 300'000, .bits = 1 << 18};

/// The integers on standard input, unless that is a terminal. An endless stream is cut short.
TestCase readStandardInput() {
  TestCase input;
  if (llvm::sys::Process::StandardInIsUserInput())
    return input;
  StandardInputConsole console;
  while (input.reads.size() < 1'000'000) {
    std::variant<Integer, StopKind> next = console.read();
    if (const auto *stop = std::get_if<StopKind>(&next)) {
      input.junk = *stop == StopKind::NoInput ? "" : "x";
      break;
    }
    input.reads.push_back(std::get<Integer>(next));
  }
  return input;
}

/// Makes the jobs for the user's programs.
class FileJobs {
public:
  explicit FileJobs(const DifftestOptions &options) : options(options) {}

  llvm::Error add(llvm::Expected<SourceFile> source, ArrayRef<std::string> inputs) {
    llvm::Expected<LoadedProgram> loaded = loadProgram(std::move(source), options.source);
    if (!loaded)
      return loaded.takeError();
    Program &program = loaded->program;
    Job job{loaded->source.name().str(),
            {.text = loaded->source.text().str(),
             .meaning = options.source.meaning,
             .notation = options.source.parse},
            {givenEffort, options.source.meaning.maxBits}};
    if (reads(program)) {
      if (!input)
        input = readStandardInput();
      job.test.reads = input->reads;
      job.test.junk = input->junk;
    }
    if (!inputs.empty()) {
      llvm::Expected<State> state = loadInputs(program, loaded->source, inputs, job.test.meaning);
      if (!state)
        return state.takeError();
      for (uint32_t index = 0; index < state->size(); ++index)
        if ((*state)[index])
          job.test.inputs[program[VarId(index)].name] = *(*state)[index];
    }

    bool isOpen =
        !freeVariables(program).empty() || (reads(program) && job.test.standardInput().empty());
    uint64_t samples = inputs.empty() && isOpen ? options.samples : 0;
    if (samples > 0)
      job.budget = pickedBudget;
    if (const auto &gas = options.campaign.plan.gas)
      job.budget.effort = gas->fits_ulong_p() ? gas->get_ui() : UINT64_MAX;
    if (options.generator.valueBits)
      job.budget.bits = *options.generator.valueBits;
    // Another implementation need not read an unset variable as 0.
    if (samples == 0 || !options.against)
      jobs.push_back(job);
    for (uint64_t index = 0; index < samples; ++index)
      jobs.push_back(
          {job.origin,
           withPickedInputs(job.test, program, options.campaign.seed, index, options.generator),
           job.budget});
    return llvm::Error::success();
  }

  std::vector<Job> jobs;

private:
  const DifftestOptions &options;
  std::optional<TestCase> input; ///< Every program that reads gets all of it.
};

llvm::Expected<std::vector<Job>> loadJobs(const DifftestOptions &options) {
  const Operands operands = splitOperands(options.source);
  FileJobs files(options);
  if (options.source.text)
    if (llvm::Error error =
            files.add(SourceFile::fromBytes("<text>", *options.source.text), operands.inputs))
      return error;
  for (const std::string &path : operands.files)
    if (llvm::Error error = files.add(SourceFile::load(path), operands.inputs))
      return error;
  if (files.jobs.empty())
    return fail(ExitCode::BadInput, "nothing to test: give a FILE, -e TEXT or --random=N");
  return std::move(files.jobs);
}

Job randomJob(const DifftestOptions &options, uint64_t index) {
  const uint64_t seed = options.campaign.seed;
  Job job{"program " + std::to_string(index) + " of seed " + std::to_string(seed),
          generate(seed, index, options.generator), options.generator.budget()};
  job.test.meaning.maxBits = options.source.meaning.maxBits;
  return job;
}

void showPrograms(const DifftestOptions &options) {
  for (uint64_t offset = 0; offset < options.campaign.count && !llvm::outs().has_error();
       ++offset) {
    Job job = randomJob(options, options.campaign.first + offset);
    llvm::outs() << "// " << job.origin << "\n// flags: " << llvm::join(flagsOf(job.test), " ");
    if (!job.test.reads.empty())
      llvm::outs() << "\n// input: " << job.test.standardInput();
    llvm::outs() << '\n' << job.test.text << '\n';
  }
}

llvm::Expected<ExitCode> runDifftest(DifftestOptions &options) {
  if (llvm::Error error = settle(options))
    return error;
  CampaignOptions &campaign = options.campaign;
  if (options.show) {
    showPrograms(options);
    return ExitCode::Success;
  }
  std::vector<Job> jobs;
  if (!options.isRandom()) {
    if (llvm::Error error = loadJobs(options).moveInto(jobs))
      return error;
    campaign.count = jobs.size();
  }
  if (!options.folder.empty())
    if (std::error_code error = llvm::sys::fs::create_directories(options.folder))
      return fail(ExitCode::BadInput, "cannot make '" + options.folder + "': " + error.message());

  ReportOptions shown{options.json, options.folder, jobs.empty() ? "program" : "case"};
  Report report(shown, campaign, llvm::outs(), llvm::errs());
  CampaignHooks hooks{
      [&](uint64_t index) { return jobs.empty() ? randomJob(options, index) : jobs[index]; },
      std::bind_front(&Report::found, &report), std::bind_front(&Report::progress, &report)};
  llvm::Expected<Coverage> coverage = runCampaign(campaign, hooks);
  if (!coverage)
    return coverage.takeError();
  report.summary(*coverage);
  if (coverage->findings > 0)
    return ExitCode::NoFinalState;
  if (!coverage->counts.contains("engines"))
    return fail(ExitCode::Undecided,
                "nothing was compared: every run met a limit; see --gas and --max-bits");
  return ExitCode::Success;
}

} // namespace

void imp::tool::defineDifftest(Command &command) {
  auto &options = command.make<DifftestOptions>();
  addDifftestOptions(command, options);
  command.examples("imp difftest gcd.imp                    every engine, on picked inputs\n"
                   "imp difftest gcd.imp a=12 b=18\n"
                   "imp difftest --random=2000 --seed=7 --jobs=2\n"
                   "imp difftest --random=500 --against './my-imp {}' \\\n"
                   "    --operators='+,-,*,<=,not,and' --value-bits=31");
  command.action = [&options] { return runDifftest(options); };
}
