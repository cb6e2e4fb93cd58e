#include "imp/Backend/Run.h"

#include "Jit.h"

#include "imp/AST/Walk.h"
#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"

#include "llvm/Support/BuryPointer.h"
#include "llvm/Support/MathExtras.h"

#include <chrono>

namespace imp {

using namespace native;

namespace {

using Clock = std::chrono::steady_clock;

/// Roughly, in statements.
constexpr uint64_t workPerMicrosecond = 10;

/// Lets the interpreter try a whole run without any effect. It gives up at the first input, and
/// once `isCompiled` says so, which it asks from the time `allowed` on.
class Attempt : public MemoryConsole, public LoopWatcher {
public:
  Attempt(std::chrono::microseconds allowed, std::function<bool()> isCompiled)
      : deadline(Clock::now() + allowed), isCompiled(std::move(isCompiled)) {}

  std::variant<Integer, StopKind> read() override { return StopKind::Halted; }
  /// A limit on statements would not do alone, since one on large integers can take long.
  Action atHead(StmtId, uint64_t, Configuration &) override {
    constexpr unsigned headsPerLook = 16;
    return ++heads % headsPerLook == 0 && Clock::now() > deadline && isCompiled()
               ? Action::Halt
               : Action::Continue;
  }

private:
  const Clock::time_point deadline;
  const std::function<bool()> isCompiled;
  uint64_t heads = 0;
};

/// A value of this size so early in a run is likely to outgrow a word.
bool isLarge(const std::optional<Integer> &value) {
  constexpr size_t modestBits = 48;
  return value && mpz_sizeinbase(value->get_mpz_t(), 2) > modestBits;
}

/// One run, on whichever engine.
class Runner : LoopWatcher {
public:
  Runner(const Program &program, const SourceFile &source, const RunOptions &options,
         TimeReport &times)
      : host(program, source, imageOptionsOf(options.compile)), program(program), options(options),
        times(times), statistics(options.statistics ? *options.statistics : ownStatistics) {}

  ExitCode run() {
    host.beforeExit = [this] { reportTimes(); };
    impWatch(&host.run);
    times.time("running", [&] {
      if (options.engine == Engine::Auto && findExtension(program))
        runIfShort();
      else if (options.engine == Engine::Jit)
        runCompiled();
      else
        runInterpreted();
    });
    statistics.wordEntries = host.run.wordEntries;
    statistics.wordExits = host.run.wordExits;
    statistics.wordReentries =
        host.run.wordExits ? host.run.wordEntries - host.run.entriesAtFirstExit : 0;
    review();
    ExitCode code = times.time("printing", [&] { return host.report(); });
    impUnwatch();
    reportTimes();
    return code;
  }

  HostedRun host;

private:
  void reportTimes() {
    if (options.compile.timeReport)
      times.print(*options.compile.log);
  }

  void review() {
    std::multimap<uint32_t, std::string> remarks;
    if (jit)
      remarks = jit->review();
    if (!options.compile.remarks)
      return;
    printRemarks(remarks, host.image.source, *options.compile.log);
    if (!jit)
      *options.compile.log << host.image.source.name()
                           << ": remark: the interpreter ran all of it\n";
  }

  Jit &startJit() {
    if (!jit) {
      statistics.compiling = true;
      jit.emplace(program, host, options.compile,
                  options.engine == Engine::Auto && options.hotLoopWork > 0, statistics, times);
    }
    return *jit;
  }

  ImpCode findBody() {
    return startJit().findBody(options.engine == Engine::Jit ||
                               llvm::any_of(configuration.state, isLarge));
  }

  void runCompiled() {
    while (!findBody())
      jit->wait();
    configuration = {};
    statistics.started = true;
    impExecute(&host.run, findBody());
  }

  std::optional<Stop> interpretOn(Console &console, LoopWatcher *watcher,
                                  std::optional<uint64_t> workLimit = std::nullopt) {
    configuration = host.loadAll();
    statistics.started = true;
    return interpret(program, program.body, configuration, console,
                     {.meaning = options.compile.meaning,
                      .gas = options.compile.gas,
                      .watcher = watcher,
                      .checksSpecs = options.compile.checkSpecs,
                      .workLimit = workLimit});
  }

  void finishInterpreted(const std::optional<Stop> &stop) {
    host.storeAll(configuration);
    impSetGasUsed(&host.run, configuration.gasUsed.get_mpz_t());
    if (stop && stop->kind != StopKind::Halted)
      host.stopAt(*stop);
  }

  void runInterpreted() {
    host.run.polls = true;
    bool watches = options.engine == Engine::Auto || host.run.host.onTerminal;
    std::optional<Stop> stop = interpretOn(host, watches ? this : nullptr);
    host.run.loopSite = IMP_NO_SITE;
    host.run.polls = false;
    finishInterpreted(stop);
  }

  /// Compiled code cannot take over the interpreter's calls and arrays in mid-run. So a program
  /// beyond the core is compiled and starts again, unless the interpreter is done first.
  void runIfShort() {
    constexpr uint64_t statementsPerLoop = 100;
    uint64_t work =
        llvm::SaturatingMultiply(options.hotLoopWork, 2 + program.stmtCount() / statementsPerLoop);
    Attempt attempt(
        std::chrono::microseconds(std::min<uint64_t>(work / workPerMicrosecond, INT32_MAX)),
        [this] { return findBody() != nullptr; });
    // A recursion comes to no loop's head.
    std::optional<Stop> stop =
        interpretOn(attempt, &attempt, llvm::SaturatingMultiply<uint64_t>(work, 3));
    if (stop && (stop->kind == StopKind::Halted || stop->kind == StopKind::OutOfWork))
      return runCompiled();
    host.write(attempt.output);
    finishInterpreted(stop);
  }

  /// Work counts from the start of one run of a loop, so the outermost loop that is still
  /// turning gets hot first, and its whole nest is compiled as one.
  Action atHead(StmtId loop, uint64_t work, Configuration &) override {
    pollAt(loop);
    if (options.engine != Engine::Auto)
      return Action::Continue;
    auto hot = hotLoops.find(loop);
    if (hot == hotLoops.end()) {
      if (work + compiledWork < options.hotLoopWork || freshWork(loop, work) < options.hotLoopWork)
        return Action::Continue;
      hot = hotLoops.emplace(loop, describe(loop)).first;
    }
    ImpCode code = jit->findLoop(*hot->second.loop, hot->second.hasLargeValue);
    if (!code)
      return Action::Continue;
    for (VarId variable : hot->second.variables)
      if (const std::optional<Integer> &value = valueOf(variable))
        impSetSlot(&host.run, indexOf(variable),
                   jit->program()[variable].type == core::Type::Integer, value->get_mpz_t());
    impSetGasUsed(&host.run, configuration.gasUsed.get_mpz_t());
    host.run.polls = false;
    pollAt(loop);
    Clock::time_point start = Clock::now();
    impExecute(&host.run, code);
    compiledWork +=
        workPerMicrosecond *
        std::chrono::duration_cast<std::chrono::microseconds>(Clock::now() - start).count();
    host.run.polls = true;
    for (VarId variable : hot->second.variables)
      if (jit->program()[variable].role == core::Role::Code)
        host.load(variable, configuration.state);
    impGetGasUsed(&host.run, configuration.gasUsed.get_mpz_t());
    return host.stopped() ? Action::Halt : Action::LoopDone;
  }

  /// What the interpreter has for a variable of Core that is not a temporary.
  const std::optional<Integer> &valueOf(VarId id) const {
    const core::Variable &variable = jit->program()[id];
    return variable.role == core::Role::Old ? configuration.initial[indexOf(*variable.original)]
                                            : configuration.state[indexOf(id)];
  }

  struct HotLoop {
    const core::Stmt *loop;
    bool hasLargeValue;
    /// Those that it shares with the interpreter.
    std::vector<VarId> variables;
  };

  HotLoop describe(StmtId origin) {
    if (!jit) {
      startJit();
      walk(jit->program().body, [&](const core::Stmt &stmt) {
        if (const auto *loop = stmt.as<core::Loop>(); loop && loop->origin)
          coreLoops[*loop->origin] = &stmt;
      });
    }
    const core::Stmt &loop = *coreLoops.lookup(origin);
    core::Effects effects = core::effectsOf(loop);
    std::vector<VarId> variables(effects.mentioned.begin(), effects.mentioned.end());
    llvm::erase_if(variables, [&](VarId id) {
      core::Role role = jit->program()[id].role;
      return role == core::Role::Temporary || role == core::Role::Scratch;
    });
    return {&loop, llvm::any_of(variables, [&](VarId id) { return isLarge(valueOf(id)); }),
            variables};
  }

  void pollAt(StmtId loop) {
    if (host.run.pollIsDue)
      host.poll(program[loop].range, configuration);
  }

  /// The work that made an inner loop hot must not make the loops around it hot as well. The time
  /// in its code counts, since they may be able to share that among threads.
  uint64_t freshWork(StmtId loop, uint64_t work) {
    Mark &mark = marks[loop];
    if (mark.hotLoops != hotLoops.size() || work < mark.work)
      mark = {hotLoops.size(), work, compiledWork};
    return work - mark.work + compiledWork - mark.compiledWork;
  }

  const Program &program;
  const RunOptions &options;
  TimeReport &times;
  RunStatistics ownStatistics;
  RunStatistics &statistics;
  Configuration configuration;
  std::optional<Jit> jit;
  struct Mark {
    size_t hotLoops = 0;
    uint64_t work = 0, compiledWork = 0;
  };
  std::map<StmtId, Mark> marks;
  /// The time in compiled code, as the work that the interpreter does in as long.
  uint64_t compiledWork = 0;
  llvm::DenseMap<StmtId, const core::Stmt *> coreLoops;
  std::map<StmtId, HotLoop> hotLoops;
};

} // namespace

llvm::Expected<ExitCode> runProgram(const Program &program, const SourceFile &source,
                                    const RunOptions &options) {
  TimeReport times;
  times.add("reading", options.compile.secondsToRead);
  auto runner = std::make_unique<Runner>(program, source, options, times);
  if (llvm::Error error = runner->host.readArguments(options.arguments))
    return error;
  if (options.compile.remarks)
    if (llvm::Error error = printRemarks(program, source, options.compile, "native"))
      return error;
  ExitCode code = runner->run();
  // The process ends next, which is quicker than taking LLVM down.
  llvm::BuryPointer(std::move(runner));
  return code;
}

} // namespace imp
