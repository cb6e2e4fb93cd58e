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

/// Lets the interpreter try a whole run without any effect. It gives up at the first input, and
/// once the compiler would have been quicker.
class Attempt : public MemoryConsole, public LoopWatcher {
public:
  explicit Attempt(std::chrono::microseconds allowed) : deadline(Clock::now() + allowed) {}

  std::variant<Integer, StopKind> read() override { return StopKind::Halted; }
  /// A limit on statements would not do alone, since one on large integers can take long.
  Action atHead(StmtId, uint64_t, Configuration &) override {
    constexpr unsigned headsPerLook = 16;
    return ++heads % headsPerLook == 0 && Clock::now() > deadline ? Action::Halt : Action::Continue;
  }

private:
  using Clock = std::chrono::steady_clock;
  const Clock::time_point deadline;
  uint64_t heads = 0;
};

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

  void startJit() {
    statistics.compiling = true;
    jit.emplace(program, host, options.compile, statistics, times);
  }

  void runCompiled() {
    startJit();
    statistics.started = true;
    impExecute(&host.run, jit->compileBody());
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
  /// beyond the core is compiled and starts again, unless it ends in less time than that takes.
  void runIfShort() {
    constexpr uint64_t statementsPerLoop = 100;
    constexpr uint64_t workPerMicrosecond = 5;
    uint64_t work =
        llvm::SaturatingMultiply(options.hotLoopWork, 5 + program.stmtCount() / statementsPerLoop);
    Attempt attempt(
        std::chrono::microseconds(std::min<uint64_t>(work / workPerMicrosecond, INT32_MAX)));
    std::optional<Stop> stop = interpretOn(attempt, &attempt, work);
    if (stop && (stop->kind == StopKind::Halted || stop->kind == StopKind::OutOfWork)) {
      configuration = {};
      return runCompiled();
    }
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
      if (work < options.hotLoopWork || freshWork(loop, work) < neededWork(loop))
        return Action::Continue;
      hot = hotLoops.emplace(loop, compile(loop)).first;
    }
    latestHot = program[loop].range.begin;
    for (VarId variable : hot->second.variables)
      if (const std::optional<Integer> &value = valueOf(variable))
        impSetSlot(&host.run, indexOf(variable),
                   jit->program()[variable].type == core::Type::Integer, value->get_mpz_t());
    impSetGasUsed(&host.run, configuration.gasUsed.get_mpz_t());
    host.run.polls = false;
    pollAt(loop);
    impExecute(&host.run, hot->second.code);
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
    return variable.role == core::Role::Old ? configuration.initial[indexOf(variable.original)]
                                            : configuration.state[indexOf(id)];
  }

  struct HotLoop {
    ImpCode code;
    /// Those that it shares with the interpreter.
    std::vector<VarId> variables;
  };

  HotLoop compile(StmtId origin) {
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
    // A value of this size so early in a loop is likely to outgrow a word.
    constexpr size_t modestBits = 48;
    bool hasLargeValue = llvm::any_of(variables, [&](VarId id) {
      return valueOf(id) && mpz_sizeinbase(valueOf(id)->get_mpz_t(), 2) > modestBits;
    });
    return {jit->compileLoop(loop, hasLargeValue), variables};
  }

  void pollAt(StmtId loop) {
    if (host.run.pollIsDue)
      host.poll(program[loop].range, configuration);
  }

  /// A loop around a compiled one is slow to gain from being compiled too.
  uint64_t neededWork(StmtId loop) const {
    constexpr uint64_t patience = 16;
    SourceRange range = program[loop].range;
    bool holdsHotLoop = latestHot && range.begin <= *latestHot && *latestHot < range.end;
    return holdsHotLoop ? llvm::SaturatingMultiply(options.hotLoopWork, patience)
                        : options.hotLoopWork;
  }

  /// The work that made an inner loop hot must not make the loops around it hot as well.
  uint64_t freshWork(StmtId loop, uint64_t work) {
    Mark &mark = marks[loop];
    if (mark.hotLoops != hotLoops.size() || work < mark.work)
      mark = {hotLoops.size(), work};
    return work - mark.work;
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
    uint64_t work = 0;
  };
  std::map<StmtId, Mark> marks;
  std::optional<uint32_t> latestHot; ///< Where the loop that last ran compiled begins.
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
