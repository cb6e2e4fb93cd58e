// Running each of our engines as its users do.
#include "Compare.h"

#include "imp/Backend/Build.h"
#include "imp/Backend/Run.h"
#include "imp/Host/HostedRun.h"
#include "imp/Platform/Process.h"
#include "imp/Semantics/SmallStep.h"
#include "imp/Testing/Finding.h"

#include "llvm/ADT/StringExtras.h"

#include <ctime>

namespace imp::difftest {
namespace {

/// The CPU time for which an endless run is watched, besides the interpreter's. Compiled code
/// that has lost the loop would end well within that.
constexpr double endlessSeconds = 0.012;
/// How much slower than the interpreter an engine may be.
constexpr double slowdown = 30;

ChildLimits limitsFor(const Expectation &expected, const HarnessOptions &options) {
  double run = expected.reference.answer.ending == Answer::endless
                   ? endlessSeconds + 2 * expected.seconds
                   : options.seconds + slowdown * expected.seconds;
  // Compile time is linear in the program.
  double total = run + 20 * options.seconds + 0.002 * expected.parsed.program.exprCount();
  return {run, total, 30 * total, options.memoryMiB};
}

CompileOptions compileOptions(const TestCase &test, const Trial &trial) {
  return {.meaning = test.meaning,
          .optLevel = trial.subject <= Subject::JitO3 ? static_cast<unsigned>(trial.subject) : 2,
          .gas = trial.gas,
          .showGas = trial.countsGas,
          .closedForms = trial.closedForms,
          .checkSpecs = test.checksSpecs,
          .vectorBits = trial.vectorBits,
          .forcesBatches = trial.forcesBatches};
}

std::vector<std::string> runArguments(const TestCase &test) {
  std::vector<std::string> words = test.arguments();
  llvm::append_range(words, test.choiceFlags());
  words.emplace_back("--json");
  return words;
}

/// What `imp run` says of a stop. That of bad input quotes the stream, so it is not compared.
std::string messageOf(const TestCase &test, const ParsedCase &parsed,
                      const std::optional<Integer> &gas, const Stop &stop) {
  if (llvm::is_contained(
          {StopKind::BadInput, StopKind::TooLarge, StopKind::Halted, StopKind::OutOfWork},
          stop.kind))
    return "";
  HostedRun host(parsed.program, parsed.source, {.meaning = test.meaning, .gas = gas});
  host.stopAt(stop);
  host.run.program = host.image.view();
  std::array<char, IMP_MESSAGE_SIZE> message{};
  impDescribeStop(&host.run, message.data());
  return message.data();
}

int runCompiled(const Expectation &expected, const Trial &trial, RunStatistics &statistics,
                const Streams &io) {
  RunOptions options{.compile = compileOptions(expected.test, trial),
                     .engine = trial.subject == Subject::Auto ? Engine::Auto : Engine::Jit,
                     .arguments = runArguments(expected.test),
                     .statistics = &statistics};
  options.hotLoopWork = trial.handOver.value_or(options.hotLoopWork);
  llvm::Expected<ExitCode> code =
      runProgram(expected.parsed.program, expected.parsed.source, options);
  return static_cast<int>(code ? *code : report(code.takeError(), io.err));
}

int runMachine(const Expectation &expected, const Trial &trial, RunStatistics &statistics,
               const Streams &io) {
  statistics.started = true;
  const Program &program = expected.parsed.program;
  CaseConsole console(expected.test);
  Configuration end = expected.parsed.initial;
  std::optional<Stop> stop =
      runSmallSteps(program, program.body, end, console, {expected.test.meaning, trial.gas});
  Answer answer = answerOf(expected.parsed, expected.test.meaning, end, stop);
  answer.output = std::move(console.output);
  if (stop)
    answer.message = messageOf(expected.test, expected.parsed, trial.gas, *stop);
  io.out << toJson(answer);
  return static_cast<int>(exitCodeOf(answer.ending));
}

} // namespace

Expectation::Expectation(const TestCase &test, const ParsedCase &parsed, const Budget &budget,
                         const std::optional<Integer> &gas)
    : test(test), parsed(parsed), budget(budget) {
  std::clock_t start = std::clock();
  reference = runReference(test, parsed, budget, gas);
  seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  if (reference.stop)
    reference.answer.message = messageOf(test, parsed, gas, *reference.stop);
}

std::string Harness::scratchFile(StringRef suffix) const {
  return scratch.file("test" + std::to_string(processId()) + suffix.str());
}

llvm::Expected<Verdict> Harness::runExecutable(const Expectation &expected, const Trial &trial) {
  const ChildLimits limits = limitsFor(expected, options);
  const std::string path = scratchFile(trial.countsGas ? "-gas" : "");
  // The names of the inputs matter, as they are variables of the program.
  TestCase source = expected.test;
  source.choices = {};
  for (auto &input : source.inputs)
    input.second = {};
  std::string key = llvm::join(flagsOf(source), " ") + (trial.closedForms ? " " : " plain ") +
                    (trial.forcesBatches ? "forced " : "") + std::to_string(trial.vectorBits) +
                    " " + (trial.gas ? trial.gas->get_str() : "") + "\n" + source.text;
  if (std::exchange(built[trial.countsGas], "") != key) {
    auto build = [&](const Streams &io) {
      llvm::Expected<std::string> bytes = buildProgram(
          expected.parsed.program, expected.parsed.source, {compileOptions(source, trial)});
      llvm::Error error = bytes ? writeFile(path, *bytes, FileKind::Executable) : bytes.takeError();
      return static_cast<int>(report(std::move(error), io.err));
    };
    ChildLimits compiling = limits;
    compiling.isRunning = [] { return false; };
    llvm::Expected<ChildResult> child = runChild(build, "", compiling);
    if (!child)
      return child.takeError();
    // A missing linker or a full disk.
    if (child->exitedWith(static_cast<int>(ExitCode::BadInput)))
      return fail(ExitCode::BadInput, "cannot build executables; --engines can leave them out\n" +
                                          StringRef(child->err).rtrim());
    if (!child->exitedWith(0))
      return Verdict{child->timedOut() ? Mismatch::Hang : Mismatch::Crash,
                     "is not built: the compiler " + describe(*child)};
  }
  built[trial.countsGas] = key;

  std::vector<std::string> words = runArguments(expected.test);
  words.insert(words.begin(), path);
  llvm::Expected<ChildResult> child = runCommand(words, expected.test.standardInput(), limits);
  if (!child)
    return child.takeError();
  return compare(expected, trial, *child);
}

llvm::Expected<Verdict> Harness::run(const Expectation &expected, const Trial &trial) {
  if (expected.reference.answer.ending == Answer::unfinished)
    return Verdict{Mismatch::Undecided};
  if (trial.subject == Subject::Other)
    return runOther(expected);
  if (trial.subject == Subject::Executable)
    return runExecutable(expected, trial);
  auto statistics = shareWithChildren<RunStatistics>();
  auto body = [&](const Streams &io) {
    return (trial.subject == Subject::SmallStep ? runMachine : runCompiled)(expected, trial,
                                                                            *statistics, io);
  };
  ChildLimits limits = limitsFor(expected, options);
  limits.isRunning = [&] { return statistics->started && !statistics->compiling; };
  llvm::Expected<ChildResult> child = runChild(body, expected.test.standardInput(), limits);
  if (!child)
    return child.takeError();
  Verdict verdict = compare(expected, trial, *child);
  verdict.tookWordPath = statistics->wordEntries > 0;
  verdict.leftWordPath = statistics->wordExits > 0;
  verdict.reenteredWordPath = statistics->wordReentries > 0;
  verdict.summarised = statistics->closedForms > 0;
  verdict.ranInLanes = statistics->turnsInLanes > 0;
  verdict.ranOnThreads = statistics->turnsOnThreads > 0;
  return verdict;
}

} // namespace imp::difftest
