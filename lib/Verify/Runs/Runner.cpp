#include "Runs/Runner.h"

#include "imp/AST/Walk.h"
#include "imp/Parse/Parser.h"
#include "imp/Sema/Sema.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

Start startOf(const Model &model, ArrayRef<const Execution *> executions) {
  constexpr size_t most = 1000;
  Start start{model};
  for (const Execution *execution : executions)
    for (const Reading &reading : ArrayRef(execution->readings).take_front(most)) {
      if (Evaluator(reading.happens).valueIn(model) == 0 ||
          (reading.position && !model.contains(reading.symbol.key())))
        continue;
      std::optional<Integer> place =
          reading.position ? Evaluator(reading.position).valueIn(model) : start.input.size();
      if (!place || *place < 0 || *place >= most)
        continue;
      start.input.resize(std::max(start.input.size(), place->get_ui() + 1));
      start.input[place->get_ui()] = model.lookup(reading.symbol.key());
    }
  return start;
}

Runner::Runner(const Program &original, InitialState &initial, const ExecutionOptions &options,
               Solver &solver)
    : original(original), initial(initial), options(options), solver(solver), program(original),
      oracle(original, options.meaning, initial.terms, solver) {
  if (!options.verifying)
    return;
  // A start gives every ghost a value, so that no specification goes untested for want of one.
  for (uint32_t i = 0; i < program.variableCount(); ++i)
    if (program[VarId(i)].role == Role::Ghost)
      program[VarId(i)].role = Role::Code;
  std::vector<StmtId> all;
  std::set<StmtId> ofRepeats;
  walk(program, program.body, [&](StmtId id) {
    if (auto *loop = std::get_if<While>(&program[id].node); loop && !options.total) {
      std::vector<Clause> kept = loop->clauses;
      llvm::erase_if(kept, [](const Clause &clause) { return clause.claim == Claim::Decreases; });
      loop->clauses = program.keep<Clause>(kept);
    }
    if (const auto *repeat = program[id].as<Repeat>())
      ofRepeats.insert(repeat->loop);
    if (!ofRepeats.contains(id))
      all.push_back(id);
  });
  for (StmtId id : all)
    surroundWithProbes(id);
  std::vector<StmtId> items;
  addProbes(program.contract, Claim::Requires, items);
  items.push_back(program.body);
  addProbes(program.contract, Claim::Ensures, items);
  if (items.size() > 1)
    program.body = program.add(Stmt{Sequence{program.keep<StmtId>(items)}});
  Diagnostics untested;
  instrumentSpecifications(program, untested);
}

StmtId Runner::addProbe(const Probe &probe) {
  ExprId never = program.add(Expr{.kind = ExprKind::False});
  StmtId id = program.add(Stmt{While{never, program.add(Stmt{Skip{}})}, {}, true});
  probes[id] = probe;
  return id;
}

void Runner::addProbes(ArrayRef<Clause> clauses, Claim claim, std::vector<StmtId> &items) {
  for (const Clause &clause : clauses)
    if (clause.claim == claim && isQuantified(program, clause.expr)) {
      quantified = true;
      items.push_back(addProbe({clause}));
    }
}

void Runner::surroundWithProbes(StmtId id) {
  Stmt stmt = program[id];
  const auto *repeat = stmt.as<Repeat>();
  const auto *loop = (repeat ? program[repeat->loop] : stmt).as<While>();
  std::vector<StmtId> items;
  addProbes(stmt.before, Claim::Assertion, items);
  if (loop && !loop->clauses.empty()) {
    for (const Clause &clause : loop->clauses)
      quantified |= isQuantified(program, clause.expr);
    StmtId probe = items.emplace_back(addProbe({}));
    origins[probe] = repeat ? repeat->loop : id;
  }
  size_t place = items.size();
  addProbes(stmt.after, Claim::Assertion, items);
  if (items.empty())
    return;
  StmtId moved = program.add(stmt);
  origins[moved] = id;
  items.insert(items.begin() + place, moved);
  program[id] = Stmt{Sequence{program.keep<StmtId>(items)}, stmt.range};
}

NamedState Runner::describe(const Start &start) const {
  bool partial = options.meaning.strict && !options.verifying;
  NamedState state;
  for (const auto &[name, symbols] : initial.entries)
    if (!partial || start.state.lookup(symbols.isSet.key()) == 1)
      state.emplace_back(name, start.state.lookup(symbols.value.key()));
  return state;
}

class Runner::Run : public LoopWatcher, public Console, public QuantifierOracle {
public:
  Run(Runner &runner, const Start &start, const RunLimits &limits, HeadObserver observer)
      : runner(runner), program(runner.original), start(start), limits(limits), observer(observer) {
  }

  RunResult go() {
    Meaning meaning = runner.options.meaning;
    meaning.maxBits =
        std::min<uint64_t>(meaning.maxBits, limits.effort < 10000 ? 1 << 11 : 1 << 20);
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
    old = configuration.state;
    std::optional<Stop> stop =
        interpret(runner.program, runner.program.body, configuration, *this,
                  {.meaning = meaning, .gas = limits.gas, .watcher = this, .oracle = this});
    if (stop && stop->kind != StopKind::Halted)
      classify(*stop, configuration.state);
    result.state = std::move(configuration.state);
    result.gasUsed = configuration.gasUsed;
    return std::move(result);
  }

private:
  struct Visit {
    uint64_t turn = 0;
    bool entering = false;
    State checkpoint;
    size_t trafficAtCheckpoint = 0;
  };

  std::variant<Integer, StopKind> read() override {
    size_t next = result.input.size();
    result.lacksInput = next >= start.input.size() + (start.inputEnds ? 0 : 200);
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
    effort += 10;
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

  Action atHead(StmtId id, uint64_t work, Configuration &configuration) override {
    const State &state = configuration.state;
    auto origin = runner.origins.find(id);
    StmtId loop = origin == runner.origins.end() ? id : origin->second;
    if (auto probe = runner.probes.find(id); probe != runner.probes.end()) {
      if (const std::optional<Clause> &clause = probe->second.clause)
        return test(*clause, state,
                    clause->claim == Claim::Ensures ? ObligationKind::Ensures
                                                    : ObligationKind::Assertion);
      visits[loop].entering = true;
      return Action::Continue;
    }
    Visit &visit = visits[loop];
    visit.entering = false;
    visit.turn = work == 0 ? 0 : visit.turn + 1;
    for (const Clause &clause : program[loop].as<While>()->clauses)
      if (limits.thorough && clause.claim == Claim::Invariant &&
          isQuantified(program, clause.expr) &&
          test(clause, state,
               visit.turn ? ObligationKind::InvariantPreserved : ObligationKind::InvariantEntry) ==
              Action::Halt)
        return Action::Halt;
    if (observer)
      observer(loop, visit.turn, state);
    if (comesBack(visit, ArrayRef(state).take_front(program.variableCount())))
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
  bool comesBack(Visit &visit, ArrayRef<std::optional<Integer>> state) const {
    size_t traffic = result.input.size() + result.output.size();
    if (visit.turn > 1 && visit.trafficAtCheckpoint == traffic &&
        state == ArrayRef(visit.checkpoint))
      return true;
    if (llvm::has_single_bit(visit.turn)) {
      visit.checkpoint = state;
      visit.trafficAtCheckpoint = traffic;
    }
    return false;
  }

  Translator translatorFor(const State &state, std::array<std::vector<Term>, 2> &storage) const {
    Terms &terms = runner.initial.terms;
    for (uint32_t i = 0; i < program.variableCount(); ++i) {
      storage[0].push_back(terms.numeral(state[i].value_or(0)));
      storage[1].push_back(terms.numeral(old[i].value_or(0)));
    }
    return {terms, program, specificationMeaning(runner.options.meaning), {storage[0], storage[1]}};
  }

  /// Decides a quantified clause in a state that the interpreter has reached.
  Action test(const Clause &clause, const State &state, ObligationKind kind) {
    if (!limits.thorough)
      return Action::Continue;
    std::array<std::vector<Term>, 2> storage;
    Translator translation = translatorFor(state, storage);
    Term holds = translation.translate(clause.expr);
    auto fails = [&](Term formula) {
      effort += 200;
      return runner.solver.check(negation(formula), runner.solver.deadline.stage() / 2).outcome;
    };
    for (const Hazard &hazard : translation.hazards)
      if (Outcome outcome = fails(hazard.safe); outcome != Outcome::Unsat)
        return outcome == Outcome::Sat ? halt(Ending::Stuck, {{*hazard.kind, hazard.range}})
                                       : halt(Ending::Unfinished);
    Outcome outcome = fails(holds);
    if (outcome == Outcome::Unsat)
      return Action::Continue;
    if (clause.claim == Claim::Requires)
      return halt(Ending::Excluded);
    return outcome == Outcome::Sat ? halt(Ending::Stuck, {{kind, clause.range}}) : Action::Continue;
  }

  /// Which of a loop's clauses failed, and how.
  ObligationKind loopObligation(const Stop &stop, const State &state) const {
    for (const auto &[loop, visit] : visits)
      for (const Clause &clause : program[loop].as<While>()->clauses) {
        if (clause.range != stop.range)
          continue;
        if (clause.claim == Claim::Invariant)
          return visit.entering ? ObligationKind::InvariantEntry
                                : ObligationKind::InvariantPreserved;
        std::array<std::vector<Term>, 2> storage;
        if (isNatural(translatorFor(state, storage).translate(clause.expr)).is(Op::False))
          return ObligationKind::MeasureBounded;
      }
    return ObligationKind::MeasureDecreases;
  }

  void classify(const Stop &stop, const State &state) {
    auto breaks = [&](ObligationKind kind) { result.violation = {kind, stop.range}; };
    result.ending = stop.kind <= StopKind::UnsetVariable ? Ending::Stuck : Ending::Unfinished;
    if (stop.kind == StopKind::DivisionByZero)
      breaks(ObligationKind::Divisor);
    else if (stop.kind == StopKind::Overflow)
      breaks(ObligationKind::Overflow);
    else if (stop.kind == StopKind::Abort && runner.options.total)
      breaks(ObligationKind::Abort);
    else if (stop.kind != StopKind::FailedTest || stop.claim == Claim::Assume)
      return;
    else if (stop.claim == Claim::Requires)
      result.ending = Ending::Excluded;
    else
      breaks(stop.claim == Claim::Assert      ? ObligationKind::Assert
             : stop.claim == Claim::Ensures   ? ObligationKind::Ensures
             : stop.claim == Claim::Assertion ? ObligationKind::Assertion
                                              : loopObligation(stop, state));
  }

  Runner &runner;
  const Program &program;
  const Start &start;
  const RunLimits &limits;
  HeadObserver observer;
  RunResult result{Ending::Finished};
  State old;
  std::map<StmtId, Visit> visits;
  /// For all the quantifiers of the code that this run meets.
  std::optional<Budget> questions;
  uint64_t effort = 0;
  uint64_t heads = 0;
};

bool Runner::meetsPrecondition(const Start &start) {
  Term met = options.precondition;
  if (std::optional<Integer> value = Evaluator(met).valueIn(start.state))
    return *value != 0;
  TermMap<Term> values;
  for (Term symbol : freeSymbols(met))
    values[symbol.key()] = initial.terms.numeral(start.state.lookup(symbol.key()));
  return solver.check(negation(substitute(met, values)), solver.deadline.stage() / 2).outcome ==
         Outcome::Unsat;
}

RunResult Runner::run(const Start &start, const RunLimits &limits, HeadObserver observer) {
  if (options.precondition && !meetsPrecondition(start))
    return {Ending::Excluded};
  return Run(*this, start, limits, observer).go();
}

} // namespace imp::verify
