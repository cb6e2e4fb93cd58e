#include "Verifier.h"

#include "Breakdown.h"
#include "Vacuity.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::verify {

/// About a second of the interpreter's time.
static constexpr uint64_t longRunEffort = 2500000;

Verifier::Verifier(const Program &program, core::Routine entry, const VerifyOptions &options,
                   Terms &terms, const Deadline &deadline)
    : program(program), options(options), deadline(deadline), terms(terms), solver(this->deadline),
      subject(program, options.meaning, terms, solver, entry), initial(terms),
      executionOptions{.meaning = options.meaning, .total = options.total},
      execution(execute(subject.lowered, initial, executionOptions)),
      runner(subject, initial, executionOptions), starts(initial, {&execution}),
      endless(runner, initial, execution), proof(subject, execution, options) {
  for (const Site &site : execution.sites)
    inferred.push_back(options.infer || site.loop.invariants.empty());
}

VerifyReport Verifier::run() {
  search();
  if (report.counterexample)
    proof.proveTogether();
  else if (!isSettled(proof))
    proof.quoteInvariants();
  report.obligations = proof.obligations();
  if (report.counterexample)
    markViolation();
  else if (isSettled(proof))
    markProved();
  return report;
}

VerifyReport Verifier::list() {
  proof.proveTogether();
  proof.proveEach(deadline.stage() / 4, deadline.stage() / 2,
                  [](const Model &, Obligation &) { return false; });
  return {.obligations = proof.obligations()};
}

std::optional<VerifyReport> Verifier::runWithoutCallees() {
  auto recursesForEver = [&](EndlessSearch::Depth depth) {
    return options.total && findEndless(recursionsOf(subject.lowered), depth);
  };
  if (!searchByRunning(200, 3000, 0.15) && !recursesForEver(EndlessSearch::Glance) &&
      !unroll({3, 12, 50}, 1) && !recursesForEver(EndlessSearch::Guided))
    return std::nullopt;
  report.loops.clear();
  if (report.counterexample)
    markViolation();
  return report;
}

Proof &Verifier::infer() {
  if (llvm::is_contained(inferred, true) && !prove(proof))
    inferAndProve(proof, inferred, [] { return false; });
  proof.proveTermination();
  proof.solveForMeasures();
  proof.simplify();
  return proof;
}

void Verifier::search() {
  bool infers = llvm::is_contained(inferred, true);
  if (proof.isComplete() || searchByRunning(60, 300, 0.1) || findEndless(EndlessSearch::Glance))
    return;
  if (infers) {
    // Products are slow to decide, and an invariant is most likely missing anyway.
    proof.proveTogether();
    if (inferAndProve(proof, inferred,
                      [&] { return unroll({1, 3}, 0.4) || findEndless(EndlessSearch::Guided); }))
      return;
  } else if (prove(proof) || findEndless(EndlessSearch::Guided)) {
    return;
  }
  proof.solveForMeasures();
  if (proof.isComplete() || findEndless(EndlessSearch::Thorough))
    return;
  findLasting();
  if ((!execution.sites.empty() || !program.procedures.empty()) &&
      (unroll({1, 3}, 0.4) || findAdvice() || searchByRunning(400, 3000, 0.15) ||
       unroll({6, 12, 25, 50, 100, 200}, 0.7)))
    return;
  if (searchByRunning(2000, 300, 0.1) || searchByRunning(40, 1200000, 0.4))
    return;
  for (double seconds = deadline.stage() * 2; !isSettled(proof) && !deadline.passed();
       seconds *= 3) {
    Budget budget(deadline, seconds);
    proof.proveEach(seconds, deadline.secondsLeft(), tryModel());
    if (!budget.spent())
      break;
  }
}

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
    if (obligation.countermodel && quantifiersInCode(program).empty())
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

/// Whether it can be shown that no run reaches this claim or any like it.
bool Verifier::isUnreached(const Goal &claim) {
  if (someRunEnds && claim.kind == ObligationKind::Ensures)
    return false;
  if (allRuns)
    return Proof(subject, *allRuns, options).rulesOut(reachesClaimsLike(claim, *allRuns));
  Term reaches = reachesClaimsLike(claim, execution);
  if (proof.rulesOut(reaches))
    return true;
  // The proof may have done without the invariant which shows that a loop never ends.
  if (someRunEnds || execution.sites.empty() || deadline.secondsLeft() < 3 * deadline.stage())
    return false;
  Proof attempt(subject, execution, options);
  std::vector<bool> everyLoop(inferred.size(), true);
  return attempt.inferFromGuesses(firstGuesses(attempt), 0, everyLoop) && attempt.rulesOut(reaches);
}

bool Verifier::prove(Proof &attempt, double share) {
  attempt.proveTogether();
  attempt.proveEach(deadline.stage() * share, deadline.stage() * share * 2, tryModel());
  if (!report.counterexample)
    attempt.proveTermination();
  return isSettled(attempt);
}

std::vector<Tiers> Verifier::firstGuesses(const Proof &attempt) {
  if (samples.empty())
    samples = collectSamples(execution, runner, InputGenerator(initial, {&execution}), deadline);
  return attempt.guess(samples, Wording::Writable);
}

/// `beforeCostly` runs before the costlier means, and says whether it has settled the matter.
bool Verifier::inferAndProve(Proof &attempt, const std::vector<bool> &chosen,
                             llvm::function_ref<bool()> beforeCostly) {
  if (attempt.isComplete())
    return true;
  std::vector<Tiers> guesses = firstGuesses(attempt);
  auto tryTier = [&](size_t tier) {
    return (attempt.inferFromGuesses(guesses, tier, chosen) || tier == 0) && prove(attempt, 0.4);
  };
  std::vector<Tiers> phases;
  auto tryPhases = [&](size_t tier) {
    return !phases.empty() && attempt.inferFromGuesses(phases, tier, chosen) && prove(attempt, 0.4);
  };
  {
    // The long run costs more than these steps together.
    llvm::SaveAndRestore waiting(postponesLongRun, true);
    if (tryTier(0) || tryTier(1))
      return true;
    phases = attempt.guessByPhase(guesses, runner, InputGenerator(initial, {&execution}));
    if (tryPhases(0))
      return true;
  }
  if (postponed && tryStart(*std::exchange(postponed, {}), longRunEffort))
    return true;
  if (beforeCostly() || tryTier(2) || tryPhases(1) ||
      (attempt.inferFromHornClauses(chosen) && prove(attempt, 0.4)))
    return true;
  guesses = attempt.guess(samples, Wording::Any);
  return tryTier(1) || tryPhases(2) || (attempt.inferForMeasures(chosen) && prove(attempt, 0.4));
}

/// Where the given invariants are too weak, sees what would make up for it.
bool Verifier::findAdvice() {
  if (!llvm::is_contained(inferred, false))
    return false;
  Proof attempt(subject, execution, options);
  inferAndProve(attempt, std::vector<bool>(inferred.size(), true), [] { return false; });
  if (attempt.isComplete()) {
    attempt.simplify();
    report.loops = attempt.findings();
    report.loopsAreAdvice = true;
  }
  return isSettled(attempt);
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
  start.input = result.input;
  start.choices = result.choices;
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

void Verifier::markViolation() {
  report.verdict = Verdict::Refuted;
  report.searchedIterations.reset();
  auto matches = [&](const Obligation &obligation) {
    return Violation{obligation.kind, obligation.range} == *violation;
  };
  if (llvm::none_of(report.obligations, matches))
    report.obligations.push_back({violation->kind, violation->range});
  for (Obligation &obligation : report.obligations) {
    obligation.countermodel.reset();
    if (matches(obligation))
      obligation.verdict = Verdict::Refuted;
  }
}

void Verifier::markProved() {
  report.verdict = Verdict::Proved;
  report.vacuous = hasImpossiblePrecondition(execution, solver);
  if (const Goal *claim = firstMainClaim(execution);
      claim && !subject.lowered.entry && !report.vacuous && isUnreached(*claim))
    report.unreached = {claim->kind, claim->range};
  report.searchedIterations.reset();
  for (Obligation &obligation : report.obligations)
    obligation = {obligation.kind, obligation.range, Verdict::Proved};
  if (!report.exhaustive) {
    proof.simplify();
    report.loops = proof.findings();
  }
}

} // namespace imp::verify
