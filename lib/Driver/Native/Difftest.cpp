// imp difftest: holds the engines, or another implementation, against the interpreter.
#include "DifftestOptions.h"

#include "imp/Platform/Process.h"
#include "imp/Testing/Report.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::driver {
namespace {

using namespace difftest;

/// For inputs that the user gave, the interpreter gets some seconds; picked ones are many, and
/// often mean a run that nobody could wait for.
constexpr uint64_t givenEffort = 100'000'000;
constexpr Budget pickedBudget{.effort = 300'000, .bits = 1 << 18};

/// The integers on standard input, unless that is a terminal. An endless stream is cut short.
TestCase readStandardInput(const Streams &io) {
  TestCase input;
  if (isInputTerminal())
    return input;
  StandardInputConsole console(io.out);
  while (input.reads.size() < 1'000'000) {
    std::variant<Integer, StopKind> next = console.read();
    if (const auto *stop = std::get_if<StopKind>(&next)) {
      input.badWord = *stop == StopKind::NoInput ? "" : "x";
      break;
    }
    input.reads.push_back(std::get<Integer>(next));
  }
  return input;
}

/// Gives `test` the inputs, with the errors and warnings of `imp run`.
llvm::Error takeInputs(TestCase &test, LoadedProgram &loaded, ArrayRef<std::string> arguments) {
  llvm::Expected<Configuration> given =
      loadInputs(loaded.program, loaded.source, arguments, test.meaning);
  if (!given)
    return given.takeError();
  for (StringRef argument : arguments) {
    std::optional<VarId> id = loaded.program.find(argument.split('=').first);
    if (!id)
      continue;
    const Variable &variable = loaded.program[*id];
    Input &input = test.inputs[variable.name] = {.shape = variable.shape};
    if (variable.shape.isArray())
      input.value = given->arrays[*id];
    else
      input.value = given->state[indexOf(*id)].value_or(0);
  }
  return llvm::Error::success();
}

/// Makes the jobs for the user's programs.
class FileJobs {
public:
  FileJobs(const DifftestOptions &options, const Streams &io) : options(options), io(io) {}

  llvm::Error add(llvm::Expected<SourceFile> source, ArrayRef<std::string> inputs) {
    SourceOptions own{.parse = options.source.parse,
                      .checkSpecs = options.source.checkSpecs,
                      .meaning = options.source.meaning,
                      .command = options.source.command};
    llvm::Expected<LoadedProgram> loaded = loadProgram(std::move(source), own, io);
    if (!loaded)
      return loaded.takeError();
    Program &program = loaded->program;
    Job job{loaded->source.name().str(),
            {.text = loaded->source.text().str(),
             .meaning = own.meaning,
             .notation = own.parse,
             .checksSpecs = options.source.checkSpecs},
            {givenEffort, own.meaning.maxBits}};
    const bool reads = evaluates(program, ExprKind::Read);
    const bool chooses = evaluates(program, ExprKind::Choice);
    if (reads) {
      if (!input)
        input = readStandardInput(io);
      job.test.reads = input->reads;
      job.test.badWord = input->badWord;
    }
    if (!inputs.empty())
      if (llvm::Error error = takeInputs(job.test, *loaded, inputs))
        return error;
    if (chooses)
      job.test.choices = {options.generator.choices.given, options.campaign.seed};

    bool isOpen =
        !freeVariables(program).empty() || chooses || (reads && job.test.standardInput().empty());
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
  const Streams &io;
  std::optional<TestCase> input; ///< Every program that reads gets all of it.
};

llvm::Expected<std::vector<Job>> loadJobs(const DifftestOptions &options, const Streams &io) {
  const Operands operands = splitOperands(options.source);
  FileJobs files(options, io);
  if (options.source.text)
    if (llvm::Error error =
            files.add(SourceFile::fromBytes("<text>", *options.source.text), operands.inputs))
      return error;
  for (const std::string &path : operands.files)
    if (llvm::Error error = files.add(loadSource(path), operands.inputs))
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

void showPrograms(const DifftestOptions &options, const Streams &io) {
  for (uint64_t offset = 0; offset < options.campaign.count && !io.hasOutputFailed(); ++offset) {
    Job job = randomJob(options, options.campaign.first + offset);
    io.out << "// " << job.origin << "\n// flags: " << llvm::join(flagsOf(job.test), " ");
    if (!job.test.reads.empty())
      io.out << "\n// input: " << job.test.standardInput();
    io.out << '\n' << job.test.text << '\n';
  }
}

llvm::Expected<ExitCode> runDifftest(DifftestOptions &options, const Streams &io) {
  if (llvm::Error error = settle(options))
    return error;
  CampaignOptions &campaign = options.campaign;
  if (options.show) {
    showPrograms(options, io);
    return ExitCode::Success;
  }
  std::vector<Job> jobs;
  if (!options.isRandom()) {
    if (llvm::Error error = loadJobs(options, io).moveInto(jobs))
      return error;
    campaign.count = jobs.size();
  }
  if (!options.folder.empty())
    if (llvm::Error error = makeFolder(options.folder))
      return error;

  ReportOptions shown{options.json, options.folder, jobs.empty() ? "program" : "case"};
  Report report(shown, campaign, io.out, io.err);
  auto jobAt = [&](uint64_t index) {
    return jobs.empty() ? randomJob(options, index) : jobs[index];
  };
  llvm::Expected<Coverage> coverage = runCampaign(campaign, jobAt, report);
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

void defineDifftest(Command &command) {
  auto &options = command.make<DifftestOptions>();
  addDifftestOptions(command, options);
  command.examples("imp difftest gcd.imp                    every engine, on picked inputs\n"
                   "imp difftest gcd.imp a=12 b=18\n"
                   "imp difftest --random=2000 --seed=7 --jobs=2\n"
                   "imp difftest --random=500 --against './my-imp {}' \\\n"
                   "    --operators='+,-,*,<=,not,and' --value-bits=31");
  command.action = [&options](const Streams &io) { return runDifftest(options, io); };
}

} // namespace imp::driver
