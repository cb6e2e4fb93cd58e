#include "imp/Backend/Run.h"

#include "Jit.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/Support/BuryPointer.h"
#include "llvm/Support/MathExtras.h"

namespace imp {

using namespace native;

namespace {

/// One run, on whichever engine.
class Runner : LoopWatcher {
public:
  Runner(Program &program, const SourceFile &source, const RunOptions &options, TimeReport &times)
      : host(program, source, imageOptionsOf(options.compile)), program(program), source(source),
        options(options), times(times),
        statistics(options.statistics ? *options.statistics : ownStatistics) {}

  ExitCode run() {
    host.beforeExit = [this] { reportTimes(); };
    impWatch(&host.run);
    times.time("running",
               [&] { options.engine == Engine::Jit ? runCompiled() : runInterpreted(); });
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
      times.print(llvm::errs());
  }

  void runCompiled() {
    StmtId body = program.body;
    jit.emplace(std::move(program), source, host, options, statistics, times);
    statistics.started = true;
    ImpCode code = jit->codeFor(body);
    code(&host.run, host.run.state);
  }

  void runInterpreted() {
    configuration.state = host.loadAll();
    statistics.started = true;
    host.run.polls = true;
    bool watches = options.engine == Engine::Auto || host.run.host.onTerminal;
    std::optional<Stop> stop = interpret(program, program.body, configuration, host,
                                         {.meaning = options.compile.meaning,
                                          .gas = options.compile.gas,
                                          .watcher = watches ? this : nullptr});
    host.run.loopSite = IMP_NO_SITE;
    host.run.polls = false;
    host.storeAll(configuration.state);
    impSetGasUsed(&host.run, configuration.gasUsed.get_mpz_t());
    if (stop && stop->kind != StopKind::Halted)
      host.stopAt(*stop);
  }

  /// Work counts from the start of one run of a loop, so the outermost loop that is still
  /// turning gets hot first, and its whole nest is compiled as one.
  Action atHead(StmtId loop, uint64_t work, Configuration &) override {
    pollAt(loop);
    if (options.engine != Engine::Auto)
      return Action::Continue;
    auto known = variablesOf.find(loop);
    if (known == variablesOf.end()) {
      if (work < options.hotLoopWork || freshWork(loop, work) < neededWork(loop))
        return Action::Continue;
      known = variablesOf.emplace(loop, mentionedIn(loop)).first;
    }
    latestHot = program[loop].range.begin;
    if (!jit)
      jit.emplace(program, source, host, options, statistics, times);
    // A value of this size so early in a loop is likely to outgrow a word.
    constexpr size_t modestBits = 48;
    bool isLarge = false;
    for (VarId variable : known->second) {
      const std::optional<Integer> &value = configuration.state[indexOf(variable)];
      isLarge |= value && mpz_sizeinbase(value->get_mpz_t(), 2) > modestBits;
      host.store(variable, configuration.state);
    }
    jit->expectLargeValues(isLarge);
    impSetGasUsed(&host.run, configuration.gasUsed.get_mpz_t());
    ImpCode code = jit->codeFor(loop);
    host.run.polls = false;
    pollAt(loop);
    code(&host.run, host.run.state);
    host.run.polls = true;
    for (VarId variable : known->second)
      host.load(variable, configuration.state);
    impGetGasUsed(&host.run, configuration.gasUsed.get_mpz_t());
    return host.stopped() ? Action::Halt : Action::LoopDone;
  }

  void pollAt(StmtId loop) {
    if (host.run.pollIsDue)
      host.poll(program[loop].range, configuration.state);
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
    if (mark.hotLoops != variablesOf.size() || work < mark.work)
      mark = {variablesOf.size(), work};
    return work - mark.work;
  }

  std::vector<VarId> mentionedIn(StmtId loop) const {
    llvm::SetVector<VarId> variables;
    walk(program, loop, [&](StmtId id) {
      if (const auto *assign = program[id].as<Assign>())
        for (const Binding &binding : assign->bindings)
          variables.insert(binding.variable);
      forEachOwnExpr(program[id], [&](ExprId root) {
        walk(program, root, [&](const Expr &expr) {
          if (expr.kind == ExprKind::Variable)
            variables.insert(expr.variable);
        });
      });
    });
    return {variables.begin(), variables.end()};
  }

  Program &program;
  const SourceFile &source;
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
  /// For each loop that has been hot.
  std::map<StmtId, std::vector<VarId>> variablesOf;
};

} // namespace

llvm::Expected<ExitCode> runProgram(Program program, const SourceFile &source,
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
