#include "Runs/Runner.h"

#include "imp/AST/Walk.h"
#include "imp/Lower/Lower.h"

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

RunInput inputOf(const Model &model, ArrayRef<const Execution *> executions) {
  RunInput start{model};
  for (const Execution *execution : executions)
    for (const Reading &reading : ArrayRef(execution->readings).take_front(maxModelInputs)) {
      if (Evaluator(reading.happens).valueIn(model) == 0 ||
          (reading.position && !model.contains(reading.symbol.key())))
        continue;
      std::optional<Integer> place =
          reading.position ? Evaluator(reading.position).valueIn(model) : start.input.size();
      if (!place || *place < 0 || *place >= maxModelInputs)
        continue;
      start.input.resize(std::max(start.input.size(), place->get_ui() + 1));
      start.input[place->get_ui()] = model.lookup(reading.symbol.key());
    }
  return start;
}

Runner::Runner(const Program &program, InitialState &initial, const ExecutionOptions &options,
               Solver &solver)
    : program(program), initial(initial), options(options), solver(solver),
      oracle(program, options.meaning, initial.terms, solver) {
  forEachClause(program,
                [&](const Clause &clause) { quantified |= isQuantified(program, clause.expr); });
}

NamedState Runner::describe(const RunInput &start) const {
  bool partial = options.meaning.strict && !options.verifying;
  NamedState state;
  for (const auto &[name, symbols] : initial.entries)
    if (!partial || start.state.lookup(symbols.isSet.key()) == 1)
      state.emplace_back(name, start.state.lookup(symbols.value.key()));
  return state;
}

class Runner::Run : public LoopWatcher, public Console, public QuantifierOracle {
public:
  Run(Runner &runner, const RunInput &start, const RunLimits &limits, HeadObserver observer)
      : runner(runner), program(runner.program), start(start), limits(limits), observer(observer) {}

  RunResult go() {
    Meaning meaning = runner.options.meaning;
    meaning.maxBits = std::min<uint64_t>(meaning.maxBits,
                                         limits.effort < shortEffort ? shortRunBits : longRunBits);
    Configuration configuration{State(program.variableCount())};
    for (const auto &[name, value] : runner.describe(start)) {
      std::optional<VarId> id = program.find(name);
      if (!id)
        continue;
      if (meaning.intMode != IntMode::Exact && program[*id].role == Role::Code &&
          value != wrapped(value))
        return {Ending::Excluded};
      configuration.state[indexOf(*id)] = value;
    }
    std::optional<Stop> stop = interpret(runner.program, runner.program.body, configuration, *this,
                                         {.meaning = meaning,
                                          .gas = limits.gas,
                                          .watcher = this,
                                          .checksSpecs = runner.options.verifying,
                                          .oracle = this,
                                          .checksMeasures = runner.options.total,
                                          .defaultsGhosts = false});
    if (stop && stop->kind != StopKind::Halted)
      classify(*stop);
    result.state = std::move(configuration.state);
    result.gasUsed = configuration.gasUsed;
    return std::move(result);
  }

private:
  struct Visit {
    uint64_t iteration = 0;
    State checkpoint;
    size_t trafficAtCheckpoint = 0;
  };

  std::variant<Integer, StopKind> read() override {
    size_t next = result.input.size();
    result.lacksInput = next >= start.input.size() + (start.inputEnds ? 0 : maxMadeUpInputs);
    if (result.lacksInput)
      return StopKind::NoInput;
    return result.input.emplace_back(next < start.input.size() ? start.input[next]
                                                               : Integer((next * 7 + 3) % 11));
  }

  void write(StringRef text) override {
    if (!runner.options.streams)
      return;
    result.output += text;
    effort += text.size() / 64;
  }

  std::variant<bool, Stop> decide(ExprId quantifier, const State &state) override {
    if (!questions)
      questions.emplace(runner.solver.deadline, runner.solver.deadline.stage() / 2);
    effort += quantifierEffort;
    FormulaReport report = runner.oracle.decide(quantifier, state, *questions);
    std::optional<bool> truth;
    if (report.verdict != Verdict::Unknown)
      truth = report.verdict == Verdict::Proved;
    if (truth || report.stop)
      result.decisions.push_back({program[quantifier].range, truth, result.input.size()});
    else
      result.ending = Ending::Unfinished;
    return answerOf(report);
  }

  Action halt(Ending ending, std::optional<Violation> violation = std::nullopt) {
    result.ending = ending;
    result.violation = violation;
    return Action::Halt;
  }

  Action atHead(StmtId loop, uint64_t work, Configuration &configuration) override {
    const State &state = configuration.state;
    Visit &visit = visits[loop];
    visit.iteration = work == 0 ? 0 : visit.iteration + 1;
    if (observer)
      observer(loop, visit.iteration, state);
    if (repeatsState(visit, state))
      return halt(Ending::Endless,
                  runner.options.total
                      ? std::optional(Violation{ObligationKind::Termination, program[loop].range})
                      : std::nullopt);
    effort += 1 + state.size() / 32;
    for (const std::optional<Integer> &value : state)
      effort += value ? mpz_size(value->get_mpz_t()) / 8 : 0;
    bool late = ++heads % 64 == 0 && runner.solver.deadline.passed();
    result.exhausted = effort > limits.effort;
    return result.exhausted || late ? halt(Ending::Unfinished) : Action::Continue;
  }

  /// Brent's method: a state is compared with that of the last power of two.
  bool repeatsState(Visit &visit, const State &state) const {
    size_t traffic = result.input.size() + result.output.size();
    if (visit.iteration > 1 && visit.trafficAtCheckpoint == traffic && state == visit.checkpoint)
      return true;
    if (llvm::has_single_bit(visit.iteration)) {
      visit.checkpoint = state;
      visit.trafficAtCheckpoint = traffic;
    }
    return false;
  }

  std::variant<bool, Stop> passes(const Clause &clause, const Configuration &here) override {
    if (!limits.thorough)
      return true;
    Terms &terms = runner.initial.terms;
    LoweredFormula lowered =
        lowerFormula(program, clause.expr, {.divMode = runner.options.meaning.divMode});
    std::vector<Term> values = numeralsOf(terms, lowered.program, here.state, here.initial);
    Translator translation(terms, lowered.program, {values});
    Term holds = translation.translate(lowered.condition);
    auto fails = [&](Term formula) {
      effort += clauseEffort;
      return runner.solver.check(negation(formula), runner.solver.deadline.stage() / 2).outcome;
    };
    for (const Hazard &hazard : translation.hazards)
      if (Outcome outcome = fails(hazard.safe); outcome != Outcome::Unsat) {
        result.ending = Ending::Unfinished;
        return Stop{outcome == Outcome::Sat ? StopKind::DivisionByZero : StopKind::Halted,
                    hazard.range};
      }
    // A refutation needs a precondition that is known to hold, and a claim that is known to fail.
    Outcome outcome = fails(holds);
    return clause.claim == Claim::Requires ? outcome == Outcome::Unsat : outcome != Outcome::Sat;
  }

  /// The obligation that a run breaks by stopping, if any.
  std::optional<ObligationKind> brokenBy(const Stop &stop) const {
    using enum ObligationKind;
    if (stop.kind == StopKind::DivisionByZero)
      return Divisor;
    if (stop.kind == StopKind::Overflow)
      return Overflow;
    if (stop.kind == StopKind::Abort && runner.options.total)
      return Abort;
    return stop.kind == StopKind::FailedTest ? obligationOf(stop.claim, stop.endsIteration)
                                             : std::nullopt;
  }

  void classify(const Stop &stop) {
    result.ending = stop.kind <= StopKind::UnsetVariable ? Ending::Stuck : Ending::Unfinished;
    if (stop.kind == StopKind::FailedTest && stop.claim == Claim::Requires)
      result.ending = Ending::Excluded;
    if (std::optional<ObligationKind> kind = brokenBy(stop))
      result.violation = {*kind, stop.range};
  }

  Runner &runner;
  const Program &program;
  const RunInput &start;
  const RunLimits &limits;
  HeadObserver observer;
  RunResult result{Ending::Finished};
  std::map<StmtId, Visit> visits;
  /// For all the quantifiers of the code that this run meets.
  std::optional<Budget> questions;
  uint64_t effort = 0;
  uint64_t heads = 0;
};

bool Runner::meetsPrecondition(const RunInput &start) {
  Term met = options.precondition;
  if (std::optional<Integer> value = Evaluator(met).valueIn(start.state))
    return *value != 0;
  TermMap<Term> values;
  for (Term symbol : freeSymbols(met))
    values[symbol.key()] = initial.terms.numeral(start.state.lookup(symbol.key()));
  return solver.check(negation(substitute(met, values)), solver.deadline.stage() / 2).outcome ==
         Outcome::Unsat;
}

RunResult Runner::run(const RunInput &start, const RunLimits &limits, HeadObserver observer) {
  if (options.precondition && !meetsPrecondition(start))
    return {Ending::Excluded};
  return Run(*this, start, limits, observer).go();
}

} // namespace imp::verify
