#include "Runs/Runner.h"

#include "imp/AST/Walk.h"
#include "imp/Semantics/Observer.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// A model places at most this many inputs; the rest are made up.
static constexpr size_t maxModelInputs = 1000;
/// A run that reads more beyond its given input is taken to read for ever.
static constexpr size_t maxMadeUpInputs = 200;
/// Repeated squaring would take all the time, so short runs are held to smaller numbers.
static constexpr uint64_t shortEffort = 10000;
static constexpr uint64_t shortRunBits = 1 << 11;
static constexpr uint64_t longRunBits = 1 << 20;
/// What a question to the solver counts for, in arrivals at a loop's head.
static constexpr uint64_t quantifierEffort = 10;
static constexpr uint64_t clauseEffort = 200;
/// A call of a definition is one expression, and a specification may need thousands.
static constexpr uint64_t definitionsPerEffort = 8;
/// Statements and array elements, so that no single iteration can take all the time.
static constexpr uint64_t workPerEffort = 1000;
/// Each call in progress holds memory.
static constexpr uint64_t maxDepth = 20000;

RunInput inputOf(const Model &model, ArrayRef<const Execution *> executions) {
  RunInput start{model};
  for (const Execution *execution : executions)
    for (const Reading &reading : ArrayRef(execution->readings).take_front(maxModelInputs)) {
      if (Evaluator(reading.happens).valueIn(model) == 0 ||
          (reading.position && !model.contains(reading.symbol.key())))
        continue;
      std::vector<Integer> &list = reading.isChoice ? start.choices : start.input;
      std::optional<Integer> place = list.size();
      if (reading.position)
        place =
            Evaluator(reading.isChoice ? -reading.position + -1 : reading.position).valueIn(model);
      if (!place || *place < 0 || *place >= maxModelInputs)
        continue;
      list.resize(std::max(list.size(), place->get_ui() + 1));
      list[place->get_ui()] = model.lookup(reading.symbol.key());
    }
  return start;
}

RunInput withTraffic(RunInput start, const RunResult &result) {
  start.input = result.input;
  start.choices = result.choices;
  return start;
}

Runner::Runner(const Subject &subject, InitialState &initial, const ExecutionOptions &options)
    : subject(subject), initial(initial), options(options), oracle(subject) {
  forEachClause(subject.source, [&](const Clause &clause) {
    quantified |= isQuantified(subject.source, clause.expr);
  });
}

std::optional<NamedState> Runner::describe(const RunInput &start) const {
  bool partial = options.meaning.strict && !options.verifying;
  NamedState state;
  for (const auto &[name, symbols] : initial.entries) {
    if (partial && !symbols.shape.isArray() && start.state.lookup(symbols.isSet.key()) != 1)
      continue;
    // What the code lacks is no word.
    std::optional<VarId> id = subject.source.find(name);
    bool isCode = id && subject.source[*id].role == Role::Code;
    std::optional<ShapedValue> value =
        valueIn(start.state, symbols,
                isCode || symbols.shape.isArray() ? options.meaning
                                                  : Meaning{.naturals = options.meaning.naturals});
    if (!value)
      return std::nullopt;
    state.emplace_back(name, std::move(*value));
  }
  return state;
}

/// How much a run has read, chosen and printed.
struct Traffic {
  size_t inputs = 0;
  size_t choices = 0;
  size_t output = 0;

  bool operator==(const Traffic &) const = default;
};

/// Finds that a sequence of states comes back, by Brent's method: each is compared with that of
/// the last power of two.
class Checkpoint {
public:
  bool isBack(uint64_t step, Store &store) const {
    if (step <= 1 || store.configuration.state != then.state)
      return false;
    return llvm::all_of(then.arrays, [&](const auto &entry) {
      const Array *array = store.placeOf(entry.first);
      return array && areEqual(*array, entry.second);
    });
  }

  void pass(uint64_t step, const Traffic &now, Store &store) {
    if (!llvm::has_single_bit(step))
      return;
    then = snapshotOf(store);
    traffic = now;
  }

  Configuration then;
  Traffic traffic;
};

class Runner::Run : public LoopWatcher, public Console, public Prover {
public:
  Run(Runner &runner, const RunInput &start, const RunLimits &limits, RunObserver *observer)
      : runner(runner), program(runner.subject.source), deadline(runner.subject.solver.deadline),
        start(start), limits(limits), observer(observer), meaning(runner.options.meaning),
        store(program, configuration) {
    meaning.maxBits = std::min<uint64_t>(meaning.maxBits,
                                         limits.effort < shortEffort ? shortRunBits : longRunBits);
    meaning.maxDepth = std::min(meaning.maxDepth, maxDepth);
  }

  RunResult go() {
    std::optional<NamedState> state = runner.describe(start);
    if (!state)
      return {Ending::Excluded};
    for (auto &[name, value] : *state)
      if (std::optional<VarId> id = program.find(name); id && program[*id].shape == value.shape)
        setIn(configuration, *id, std::move(value.value));
    if (observer)
      observer->atStart(std::nullopt, store);
    result.stop = interpret(store, program.body, *this,
                            {.meaning = meaning,
                             .gas = limits.gas,
                             .watcher = this,
                             .checksSpecs = runner.options.verifying,
                             .prover = this,
                             .workLimit = limits.effort * (workPerEffort + program.stmtCount()),
                             .checksMeasures = runner.options.total,
                             .defaultsGhosts = false},
                            nullptr);
    if (result.stop && result.stop->kind != StopKind::Halted)
      classify(*result.stop);
    result.gasUsed = configuration.gasUsed;
    if (!hasStopped)
      result.last = std::move(configuration);
    return std::move(result);
  }

private:
  struct Visit {
    uint64_t iteration = 0;
    Checkpoint checkpoint;
    /// Of a loop with a measure.
    Configuration iterationStart;
  };

  /// The top level, or a call in progress.
  struct Frame {
    const Expr *call = nullptr;
    std::map<StmtId, Visit> visits;
    std::optional<Integer> measure;
    Configuration entry;
    Checkpoint checkpoint;
  };

  std::variant<Integer, StopKind> read() override {
    if (std::optional<Integer> value =
            observer ? observer->supply(/*isChoice=*/false) : std::nullopt)
      return result.input.emplace_back(*value);
    size_t next = result.input.size();
    result.lacksInput = next >= start.input.size() + (start.inputEnds ? 0 : maxMadeUpInputs);
    if (result.lacksInput)
      return StopKind::NoInput;
    return result.input.emplace_back(next < start.input.size() ? start.input[next] : madeUp(next));
  }

  static Integer madeUp(size_t place) { return (place * 7 + 3) % 11; }

  std::optional<Integer> choose(Shape shape) override {
    size_t next = result.choices.size();
    Integer value = next < start.choices.size() ? start.choices[next]
                    : start.choicesEnd          ? 0
                                                : madeUp(next);
    if (observer)
      value = observer->supply(/*isChoice=*/true).value_or(value);
    result.choseInteger |= !shape.isTruth;
    if (meaning.intMode != IntMode::Exact)
      value = wrapped(value);
    return result.choices.emplace_back(shape.isTruth      ? Integer(value != 0)
                                       : meaning.naturals ? Integer(abs(value))
                                                          : value);
  }

  void write(StringRef text) override {
    if (!runner.options.streams)
      return;
    result.output += text;
    effort += text.size() / 64;
  }

  Traffic traffic() const {
    return {result.input.size(), result.choices.size(), result.output.size()};
  }

  /// One run that never ends refutes termination, and it may be given the same input again.
  bool mayRepeatInput() const { return runner.options.verifying && runner.options.total; }

  bool closesCycle(const Checkpoint &checkpoint, uint64_t step) {
    if ((!mayRepeatInput() && checkpoint.traffic != traffic()) || !checkpoint.isBack(step, store))
      return false;
    result.cycle = {result.input.size() - checkpoint.traffic.inputs,
                    result.choices.size() - checkpoint.traffic.choices,
                    configuration.gasUsed - checkpoint.then.gasUsed};
    return true;
  }

  std::variant<bool, Stop> decide(ExprId formula, Store &) override {
    if (!questions)
      questions.emplace(deadline, deadline.stage() / 2);
    effort += quantifierEffort;
    FormulaReport report = runner.oracle.decide(formula, FormulaPlace::Code, store, &*questions);
    std::optional<bool> truth;
    if (report.verdict != Verdict::Unknown)
      truth = report.verdict == Verdict::Proved;
    if (truth || report.stop)
      result.decisions.push_back({program[formula].range, truth, result.input.size()});
    else
      result.ending = Ending::Unfinished;
    return answerOf(report);
  }

  std::variant<bool, Stop> passes(const Clause &clause, Store &) override {
    Budget budget(deadline, deadline.stage() / 2);
    uint64_t asked = runner.oracle.questionCount;
    FormulaReport report = runner.oracle.decide(clause.expr, FormulaPlace::Specification, store,
                                                limits.thorough ? &budget : nullptr);
    effort += 1 + clauseEffort * (runner.oracle.questionCount - asked);
    // A refutation needs a precondition that is known to hold, and a claim that is known to fail.
    if (report.verdict != Verdict::Unknown || report.stop)
      return answerOf(report);
    return !limits.thorough || !isAssumed(clause.claim);
  }

  /// Whether a clause that is met now is a precondition of the whole run.
  bool isAssumed(Claim claim) const {
    return claim == Claim::Requires && frames.size() == (runner.subject.lowered.entry ? 2 : 1);
  }

  Stop halt(Ending ending, std::optional<Violation> violation = std::nullopt) {
    result.ending = ending;
    if (runner.options.total)
      result.violation = violation;
    return {StopKind::Halted};
  }

  /// Counts the work since the last head or call, and says whether it is time to give up.
  bool isSpent() {
    effort += 1 + configuration.state.size() / 32;
    for (const std::optional<Integer> &value : configuration.state)
      effort += value ? mpz_size(value->get_mpz_t()) / 8 : 0;
    result.exhausted = effort > limits.effort;
    return result.exhausted || (++arrivals % 64 == 0 && deadline.passed());
  }

  Action atHead(StmtId loop, uint64_t work, Configuration &) override {
    Visit &visit = frames.back().visits[loop];
    visit.iteration = work == 0 ? 0 : visit.iteration + 1;
    if (observer)
      observer->atHead(loop, visit.iteration, store);
    // A model of an unrolling has input only up to the repetition that the unrolling saw, so the
    // checkpoints must be the same.
    uint64_t step = visit.iteration + mayRepeatInput();
    if (closesCycle(visit.checkpoint, step))
      halt(Ending::Endless, Violation{ObligationKind::Termination, program[loop].range});
    else if (isSpent() || (observer && observer->hasSeenEnough()))
      halt(Ending::Unfinished);
    visit.checkpoint.pass(step, traffic(), store);
    if (runner.options.total && measureOf(program[loop].as<While>()->clauses))
      visit.iterationStart = snapshotOf(store);
    return result.ending == Ending::Finished ? Action::Continue : Action::Halt;
  }

  static const Clause *measureOf(ArrayRef<Clause> clauses) {
    const Clause *found = std::ranges::find(clauses, Claim::Decreases, &Clause::claim);
    return found == clauses.end() ? nullptr : found;
  }

  /// No engine tests the measure of a procedure, so that is done here.
  std::optional<Stop> checkMeasure(ProcedureId callee) {
    const Clause *own = measureOf(program[callee].contract);
    if (!own || isQuantified(program, own->expr))
      return std::nullopt;
    auto value = evaluate(
        store, own->expr, *this,
        {.meaning = {.divMode = meaning.divMode, .maxBits = meaning.maxBits, .maxDepth = maxDepth},
         .workLimit = limits.effort * definitionsPerEffort},
        nullptr);
    if (std::holds_alternative<Stop>(value))
      return halt(Ending::Unfinished);
    Frame &frame = frames.back();
    frame.measure = std::get<Integer>(std::get<Value>(value));
    frame.entry = snapshotOf(store);
    auto callers = llvm::drop_begin(llvm::reverse(frames));
    auto caller = llvm::find_if(callers, [](const Frame &it) { return it.measure.has_value(); });
    if (caller == callers.end() ||
        !runner.subject.lowered.areInOneCycle(caller->call->callee, callee) ||
        (*caller->measure >= 0 && *frame.measure < *caller->measure))
      return std::nullopt;
    result.measured = caller->entry;
    bool isBounded = *caller->measure >= 0;
    result.last = isBounded ? frame.entry : caller->entry;
    hasStopped = true;
    return halt(Ending::Stuck, Violation{isBounded ? ObligationKind::MeasureDecreases
                                                   : ObligationKind::MeasureBounded,
                                         measureOf(program[caller->call->callee].contract)->range});
  }

  std::optional<Stop> enterCall(const Expr &call, Store &) override {
    size_t depth = frames.size();
    frames.push_back({&call});
    bool isDefinition = program[call.callee].isDefinition;
    if ((!isDefinition || ++definitionCalls % definitionsPerEffort == 0) && isSpent())
      return halt(Ending::Unfinished);
    if (isDefinition)
      return std::nullopt;
    if (observer)
      observer->atStart(call.callee, store);
    if (observer && observer->hasSeenEnough())
      return halt(Ending::Unfinished);
    if (const Frame &earlier = frames[llvm::bit_floor(depth - 1)];
        earlier.call && earlier.call->callee == call.callee &&
        closesCycle(earlier.checkpoint, depth))
      return halt(Ending::Endless,
                  Violation{ObligationKind::Recursion, program[call.callee].nameRange});
    if (runner.subject.lowered.isRecursive(call.callee))
      frames.back().checkpoint.pass(depth, traffic(), store);
    return runner.options.total ? checkMeasure(call.callee) : std::nullopt;
  }

  void leaveCall() override { frames.pop_back(); }

  void atStop(const Stop &stop, Store &) override {
    if (!std::exchange(hasStopped, true))
      result.last = snapshotOf(store);
    isExcluded = stop.kind == StopKind::FailedTest && isAssumed(stop.claim);
    lastCall = frames.back().call;
    for (const auto &[loop, visit] : frames.back().visits)
      if (llvm::any_of(program[loop].as<While>()->clauses,
                       [&](const Clause &it) { return it.range == stop.range; }))
        result.measured = visit.iterationStart;
  }

  /// The obligation that a run breaks by stopping, if any.
  std::optional<Violation> brokenBy(const Stop &stop) const {
    std::optional<ObligationKind> kind = obligationOf(stop.kind);
    if (stop.kind == StopKind::FailedTest && stop.claim == Claim::Requires)
      return Violation{ObligationKind::Requires, lastCall->range};
    if (stop.kind == StopKind::FailedTest)
      kind = obligationOf(stop.claim, stop.endsIteration);
    if (stop.kind == StopKind::Abort && runner.options.total)
      kind = ObligationKind::Abort;
    if (stop.kind == StopKind::Uncaught && runner.subject.lowered.entry)
      return std::nullopt;
    return kind ? std::optional(Violation{*kind, stop.range}) : std::nullopt;
  }

  void classify(const Stop &stop) {
    result.ending = isExcluded                        ? Ending::Excluded
                    : stop.kind <= StopKind::Uncaught ? Ending::Stuck
                                                      : Ending::Unfinished;
    if (!isExcluded)
      result.violation = brokenBy(stop);
  }

  Runner &runner;
  const Program &program;
  const Deadline &deadline;
  const RunInput &start;
  const RunLimits &limits;
  RunObserver *observer;
  Meaning meaning;
  Configuration configuration;
  Store store;
  RunResult result{Ending::Finished};
  std::vector<Frame> frames{1};
  /// For all the quantifiers of the code that this run meets.
  std::optional<Budget> questions;
  uint64_t effort = 0;
  uint64_t arrivals = 0;
  uint64_t definitionCalls = 0;
  bool hasStopped = false;
  bool isExcluded = false;
  const Expr *lastCall = nullptr;
};

bool Runner::meetsPrecondition(const RunInput &start) {
  Term met = options.precondition;
  if (std::optional<Integer> value = Evaluator(met).valueIn(start.state))
    return *value != 0;
  Solver &solver = subject.solver;
  return solver.check(negation(specialize(met, start.state)), solver.deadline.stage() / 2)
             .outcome == Outcome::Unsat;
}

RunResult Runner::run(const RunInput &start, const RunLimits &limits, RunObserver *observer) {
  if (options.precondition && !meetsPrecondition(start))
    return {Ending::Excluded};
  return Run(*this, start, limits, observer).go();
}

} // namespace imp::verify
