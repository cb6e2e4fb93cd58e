// The verifier's search for a run that fails or never ends.
#include "Verifier.h"

#include "Breakdown.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// A command with more input and choices than this is of no use to a reader.
static constexpr size_t maxShownValues = 200;

std::function<bool(const Model &, Obligation &)> Verifier::tryModel() {
  return [this](const Model &model, Obligation &obligation) {
    RunInput start = inputOf(model, {&execution});
    // Where the program fixes its own numbers, one long run is the only way to the failure.
    bool goesLong = !ranLong && runner.run(start, {20000}).ending == Ending::Unfinished;
    ranLong |= goesLong;
    if (goesLong && postponesLongRun) {
      postponed = start;
      goesLong = false;
    }
    if (tryStart(start, goesLong ? longRunEffort : 20000))
      return true;
    // `imp run` cannot take a run further that needs the solver.
    if (obligation.countermodel && quantifiersInCode(program).empty() && givenUp &&
        givenUp->start.choices.size() + givenUp->start.input.size() <= maxShownValues)
      obligation.countermodel->lead = givenUp;
    return false;
  };
}

/// Looks where termination is still open.
bool Verifier::findEndless(EndlessSearch::Depth depth) {
  std::vector<TurnHead> heads;
  bool recurses = false;
  for (const Obligation &obligation : proof.obligations()) {
    if (obligation.verdict == Verdict::Proved)
      continue;
    recurses |= obligation.kind == ObligationKind::Recursion ||
                (obligation.kind == ObligationKind::Defined && options.total);
    for (const Site &site : execution.sites)
      if (obligation.kind == ObligationKind::Termination && site.stmt.range == obligation.range) {
        heads.push_back({&site});
        break;
      }
  }
  if (recurses)
    llvm::append_range(heads, recursionsOf(subject.lowered));
  return findEndless(std::move(heads), depth);
}

bool Verifier::findEndless(std::vector<TurnHead> heads, EndlessSearch::Depth depth) {
  std::optional<EndlessRun> run = endless.find(std::move(heads), depth);
  if (!run)
    return false;
  if (!run->recurrence)
    return tryStart(run->start, run->effort);
  describeFailure(run->start, run->arrival);
  report.counterexample = describe(run->start, run->further);
  report.gasAtFailure = run->further.gasUsed;
  report.recurrence = run->recurrence;
  std::map<std::string, ShapedValue> state(report.stateAtFailure.begin(),
                                           report.stateAtFailure.end());
  for (VarId variable : run->variables)
    state[program[variable].name] = valueIn(run->arrival.last, program, variable);
  report.stateAtFailure.assign(state.begin(), state.end());
  return true;
}

/// Looks for a run that explains why a loop could not be shown to end.
void Verifier::findLasting() {
  auto isOpenEnding = [](const Obligation &obligation) {
    return (obligation.kind == ObligationKind::Termination ||
            obligation.kind == ObligationKind::Recursion) &&
           obligation.verdict != Verdict::Proved;
  };
  if (llvm::none_of(proof.obligations(), isOpenEnding))
    return;
  RunResult result;
  auto lasts = [&](const RunInput &start, uint64_t effort) {
    // The start must meet a quantified precondition too.
    result = runner.run(start, {effort, true});
    return result.exhausted;
  };
  if (std::optional<RunInput> start = longRuns.findLasting(initial, deadline, lasts))
    report.lasting = {describe(*start, result), result.gasUsed};
}

bool Verifier::searchByRunning(unsigned count, uint64_t effort, double share) {
  Budget budget(deadline, deadline.stage() * share);
  for (unsigned i = 0; i < count && !budget.spent(); ++i) {
    RunInput start = i % 2 == 0 && effort <= 300 ? starts.small() : starts.extreme();
    // Quantified specifications cost a solver each, so only the first pass tests them.
    if (tryStart(start, effort, runner.hasQuantifiers() && count <= 60 && effort <= 300))
      return true;
  }
  return false;
}

bool Verifier::tryStart(RunInput start, uint64_t effort, bool thorough) {
  RunLimits limits{effort, true};
  RunResult result = runner.run(start, {effort, thorough});
  // The start may yet break a quantified precondition.
  if (result.violation && !thorough && runner.hasQuantifiers())
    result = runner.run(start, limits);
  someRunEnds |= result.ending == Ending::Finished && (thorough || !runner.hasQuantifiers());
  givenUp.reset();
  if (result.exhausted) {
    givenUp = {describe(start, result), result.gasUsed};
    longRuns.add(start);
  }
  if (!result.violation)
    return false;
  start = withTraffic(std::move(start), result);
  shrink(start, initial, Budget(deadline, deadline.stage() / 4), [&](const RunInput &smaller) {
    RunResult other = runner.run(smaller, limits);
    if (other.violation != result.violation)
      return false;
    result = std::move(other);
    return true;
  });
  describeFailure(start, result);
  return true;
}

Counterexample Verifier::describe(const RunInput &start, const RunResult &result) const {
  Counterexample example{*runner.describe(start), result.input, result.decisions, result.choices,
                         subject.lowered.entry};
  // The variables that take the entry's results are no inputs.
  if (example.entry)
    walk(program, program.body, [&](StmtId id) {
      if (const auto *call = program[id].as<Invoke>())
        for (const Binding &target : call->targets)
          llvm::erase_if(example.state, [&](const auto &entry) {
            return entry.first == program[target.variable].name;
          });
    });
  return example;
}

/// Says what the run takes in its cycle, and gives it that for a few more rounds.
static void repeatCycle(const Lap &cycle, VerifyReport &report) {
  Counterexample &run = *report.counterexample;
  // The solver's answers to quantifiers go no further than the run went.
  int rounds = run.decisions.empty() ? 4 : 0;
  auto repeat = [&](std::vector<Integer> &taken, size_t count) {
    std::vector<Integer> round = ArrayRef(taken).take_back(count);
    for (int i = 0; i < rounds; ++i)
      llvm::append_range(taken, round);
    auto texts = llvm::map_range(round, [](const Integer &it) { return it.get_str(); });
    return std::vector<std::string>(texts.begin(), texts.end());
  };
  report.recurrence = {.input = repeat(run.input, cycle.inputs),
                       .choices = repeat(run.choices, cycle.choices)};
  report.gasAtFailure += rounds * cycle.gas;
}

void Verifier::describeFailure(const RunInput &start, const RunResult &result) {
  violation = result.violation;
  report.counterexample = describe(start, result);
  report.gasAtFailure = result.gasUsed;
  report.placeOfFailure = result.stop->range;
  report.breakdown = breakDown(subject, result);
  std::map<std::string, ShapedValue> state;
  for (const auto &entry : report.counterexample->state)
    state[entry.first] = valueIn(result.last, program, *program.find(entry.first));
  if (core::Routine entry = subject.lowered.entry)
    for (const Parameter &parameter : program[*entry].parameters)
      state[program[parameter.variable].name] = valueIn(result.last, program, parameter.variable);
  for (const auto &[name, value] : report.breakdown.locals)
    state[name] = value;
  report.stateAtFailure.assign(state.begin(), state.end());
  if (result.cycle.inputs + result.cycle.choices > 0)
    repeatCycle(result.cycle, report);
}

/// Says whether it found a failure, or that no run is longer and none fails.
bool Verifier::unroll(std::initializer_list<unsigned> bounds, double share) {
  Budget budget(deadline, deadline.stage() * share);
  for (unsigned iterations : bounds) {
    if (budget.spent() || iterations <= unrolledIterations)
      continue;
    ExecutionOptions unrolling = executionOptions;
    unrolling.iterations = unrolledIterations = iterations;
    Execution unrolled = execute(subject.lowered, initial, unrolling);
    auto ask = [&](Term formula) {
      return solver.check(formula && factsAbout(formula, {&unrolled}), budget.left());
    };
    Term fails = options.total ? unrolled.repeats : terms.truth(false);
    for (const Goal &goal : unrolled.goals)
      fails = fails || (goal.reach && negation(goal.claim));
    Reply answer = ask(fails);
    if (answer.outcome != Outcome::Unsat) {
      auto replays = [&](const Reply &reply) {
        return (reply.outcome == Outcome::Sat || !reply.model.empty()) &&
               tryStart(inputOf(reply.model, {&unrolled}), 100000);
      };
      return replays(answer) || (!hasShortArrays(initial).is(Op::True) &&
                                 replays(ask(fails && hasShortArrays(initial))));
    }
    if (!unrolled.truncated)
      report.searchedIterations = iterations;
    // Invariants that were given must be inductive, however short the runs.
    if (!llvm::is_contained(inferred, false) &&
        ask(unrolled.unfinished).outcome == Outcome::Unsat) {
      allRuns = std::move(unrolled);
      return report.exhaustive = true;
    }
    if (unrolled.truncated)
      break;
  }
  return false;
}

} // namespace imp::verify
