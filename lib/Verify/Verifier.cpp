// The driver of `imp verify`. It tries, in this order: short runs, the conditions as written,
// inferred invariants, unrolling, and last the open questions again with all the time that is left.
#include "Entailments.h"
#include "Proof.h"
#include "Runs/Shrink.h"
#include "Vacuity.h"

#include "imp/Lower/Lower.h"
#include "imp/Verify/Provable.h"

#include "llvm/ADT/STLExtras.h"

namespace imp {
using namespace verify;

namespace {

class Verifier {
public:
  Verifier(const Program &program, const VerifyOptions &options, const Deadline &deadline)
      : program(program), lowered(lower(program, {options.meaning})), options(options),
        deadline(deadline), solver(deadline), initial(terms),
        executionOptions{.meaning = options.meaning, .total = options.total},
        execution(execute(lowered, initial, executionOptions)),
        runner(program, initial, executionOptions, solver), starts(initial, {&execution}),
        proof(execution, options, solver),
        entailments(program, lowered, options.meaning, terms, solver) {
    for (const Site &site : execution.sites)
      inferred.push_back(options.infer || site.loop.invariants.empty());
  }

  VerifyReport run() {
    if (refuteEntailment(deadline.stage()))
      proof.proveEach(deadline.stage() / 4, deadline.stage() / 2,
                      [](const Model &, Obligation &) { return false; });
    else
      search();
    if (report.counterexample)
      proof.proveTogether();
    else if (!isSettled(proof))
      proof.quoteInvariants();
    report.obligations = proof.obligations();
    if (!report.counterexample && isSettled(proof))
      markProved();
    if (!report.counterexample)
      refuteEntailment(deadline.secondsLeft());
    addEntailments();
    if (report.counterexample)
      markViolation();
    return std::move(report);
  }

  std::string emit(const SourceFile &source) {
    if (llvm::is_contained(inferred, true) && !prove(proof))
      inferAndProve(proof, inferred, [] { return false; });
    proof.proveTermination();
    proof.solveForMeasures();
    proof.simplify();
    std::vector<LabelledFormula> conditions = proof.conditions(source);
    llvm::append_range(conditions, entailments.conditions(source));
    return toSmtLib(conditions);
  }

private:
  void search() {
    bool infers = llvm::is_contained(inferred, true);
    if (proof.isComplete() || searchByRunning(60, 300, 0.1))
      return;
    if (infers) {
      // Products are slow to decide, and an invariant is most likely missing anyway.
      proof.proveTogether();
      if (inferAndProve(proof, inferred, [&] { return unroll({1, 3}, 0.4); }))
        return;
    } else if (prove(proof)) {
      return;
    }
    proof.solveForMeasures();
    if (proof.isComplete())
      return;
    findLasting();
    if (!execution.sites.empty() &&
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

  bool isSettled(const Proof &attempt) const {
    return report.counterexample || report.exhaustive || attempt.isComplete();
  }

  std::function<bool(const Model &, Obligation &)> tryModel() {
    return [this](const Model &model, Obligation &obligation) {
      RunInput start = inputOf(model, {&execution});
      // Where the program fixes its own numbers, one long run is the only way to the failure.
      bool goesLong = !ranLong && runner.run(start, {20000}).ending == Ending::Unfinished;
      ranLong |= goesLong;
      if (tryStart(start, goesLong ? 2500000 : 20000))
        return true;
      // `imp run` cannot take a run further that needs the solver.
      if (obligation.countermodel && quantifiersInCode(program).empty())
        obligation.countermodel->lead = givenUp;
      return false;
    };
  }

  /// Looks for a run that explains why a loop could not be shown to end.
  void findLasting() {
    auto isOpenEnding = [](const Obligation &obligation) {
      return obligation.kind == ObligationKind::Termination &&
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

  bool refuteEntailment(double seconds) {
    std::optional<Entailments::Refutation> refutation = entailments.decide(seconds);
    if (!refutation)
      return false;
    violation = {ObligationKind::Entailment, refutation->range};
    report.counterexample = {refutation->state};
    report.stateAtFailure = refutation->state;
    report.breakdown = refutation->breakdown;
    return true;
  }

  void addEntailments() {
    llvm::append_range(report.obligations, entailments.obligations());
    std::ranges::sort(report.obligations, {}, [](const Obligation &obligation) {
      return std::pair(obligation.range.begin, obligation.kind);
    });
    if (entailments.areProved())
      return;
    // Whatever was found for the rest, it completes no proof.
    report.verdict = Verdict::Unknown;
    report.loops.clear();
    report.unreached.reset();
    report.vacuous = report.loopsAreAdvice = false;
  }

  /// Whether it can be shown that no run reaches this claim or any like it.
  bool isUnreached(const Goal &claim) {
    if (someRunEnds && claim.kind == ObligationKind::Ensures)
      return false;
    if (allRuns)
      return Proof(*allRuns, options, solver).rulesOut(reachesClaimsLike(claim, *allRuns));
    Term reaches = reachesClaimsLike(claim, execution);
    if (proof.rulesOut(reaches))
      return true;
    // The proof may have done without the invariant which shows that a loop never ends.
    if (someRunEnds || execution.sites.empty() || deadline.secondsLeft() < 3 * deadline.stage())
      return false;
    Proof attempt(execution, options, solver);
    std::vector<bool> everyLoop(inferred.size(), true);
    return attempt.inferFromGuesses(firstGuesses(attempt), 0, everyLoop) &&
           attempt.rulesOut(reaches);
  }

  bool prove(Proof &attempt, double share = 1) {
    attempt.proveTogether();
    attempt.proveEach(deadline.stage() * share, deadline.stage() * share * 2, tryModel());
    if (!report.counterexample)
      attempt.proveTermination();
    return isSettled(attempt);
  }

  std::vector<Tiers> firstGuesses(const Proof &attempt) {
    if (samples.empty())
      samples = collectSamples(execution, runner, InputGenerator(initial, {&execution}), deadline);
    return attempt.guess(samples, Wording::Writable);
  }

  /// `beforeCostly` runs before the costlier means, and says whether it has settled the matter.
  bool inferAndProve(Proof &attempt, const std::vector<bool> &chosen,
                     llvm::function_ref<bool()> beforeCostly) {
    if (attempt.isComplete())
      return true;
    std::vector<Tiers> guesses = firstGuesses(attempt);
    auto tryTier = [&](size_t tier) {
      return (attempt.inferFromGuesses(guesses, tier, chosen) || tier == 0) && prove(attempt, 0.4);
    };
    if (tryTier(0) || tryTier(1) || beforeCostly() || tryTier(2) ||
        (attempt.inferFromHornClauses(chosen) && prove(attempt, 0.4)))
      return true;
    guesses = attempt.guess(samples, Wording::Any);
    return tryTier(1) || (attempt.inferForMeasures(chosen) && prove(attempt, 0.4));
  }

  /// Where the given invariants are too weak, sees what would make up for it.
  bool findAdvice() {
    if (!llvm::is_contained(inferred, false))
      return false;
    Proof attempt(execution, options, solver);
    inferAndProve(attempt, std::vector<bool>(inferred.size(), true), [] { return false; });
    if (attempt.isComplete()) {
      attempt.simplify();
      report.loops = attempt.findings();
      report.loopsAreAdvice = true;
    }
    return isSettled(attempt);
  }

  bool searchByRunning(unsigned count, uint64_t effort, double share) {
    Budget budget(deadline, deadline.stage() * share);
    for (unsigned i = 0; i < count && !budget.spent(); ++i) {
      RunInput start = i % 2 == 0 && effort <= 300 ? starts.small() : starts.extreme();
      // Quantified specifications cost a solver each, so only the first pass tests them.
      if (tryStart(start, effort, runner.hasQuantifiers() && count <= 60 && effort <= 300))
        return true;
    }
    return false;
  }

  bool tryStart(RunInput start, uint64_t effort, bool thorough = true) {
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
    shrink(start, initial, Budget(deadline, deadline.stage() / 4), [&](const RunInput &smaller) {
      RunResult other = runner.run(smaller, limits);
      if (other.violation != result.violation)
        return false;
      result = std::move(other);
      return true;
    });
    violation = result.violation;
    report.counterexample = describe(start, result);
    report.gasAtFailure = result.gasUsed;
    for (const auto &entry : report.counterexample->state)
      report.stateAtFailure.emplace_back(
          entry.first, result.state[indexOf(*program.find(entry.first))].value_or(0));
    report.breakdown = breakDown(program, *violation, statesAtFailure(start, limits, result),
                                 options.meaning, terms, solver);
    return true;
  }

  Counterexample describe(const RunInput &start, const RunResult &result) const {
    return {runner.describe(start), result.input, result.decisions};
  }

  ClaimState statesAtFailure(const RunInput &start, const RunLimits &limits,
                             const RunResult &failure) {
    ClaimState states{failure.state, State(program.variableCount())};
    for (const auto &[name, value] : runner.describe(start))
      states.old[indexOf(*program.find(name))] = value;
    auto isBroken = [&](const Clause &clause) { return clause.range == violation->range; };
    if (violation->kind == ObligationKind::MeasureDecreases)
      runner.run(start, limits, [&](StmtId loop, uint64_t, const State &state) {
        if (llvm::any_of(program[loop].as<While>()->clauses, isBroken))
          states.iterationStart = state;
      });
    return states;
  }

  /// Says whether it found a failure, or that no run is longer and none fails.
  bool unroll(std::initializer_list<unsigned> bounds, double share) {
    Budget budget(deadline, deadline.stage() * share);
    for (unsigned iterations : bounds) {
      if (budget.spent() || iterations <= unrolledIterations)
        continue;
      ExecutionOptions unrolling = executionOptions;
      unrolling.iterations = unrolledIterations = iterations;
      Execution unrolled = execute(lowered, initial, unrolling);
      auto ask = [&](Term formula) {
        return solver.check(formula && factsAbout(formula, {&unrolled}), budget.left());
      };
      Term fails = options.total ? unrolled.repeats : terms.truth(false);
      for (const Goal &goal : unrolled.goals)
        fails = fails || (goal.reach && negation(goal.claim));
      Reply answer = ask(fails);
      if (answer.outcome != Outcome::Unsat)
        return (answer.outcome == Outcome::Sat || !answer.model.empty()) &&
               tryStart(inputOf(answer.model, {&unrolled}), 100000);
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

  void markViolation() {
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

  void markProved() {
    report.verdict = Verdict::Proved;
    report.vacuous = hasImpossiblePrecondition(execution, solver);
    if (const Goal *claim = firstMainClaim(execution);
        claim && !report.vacuous && isUnreached(*claim))
      report.unreached = {claim->kind, claim->range};
    report.searchedIterations.reset();
    for (Obligation &obligation : report.obligations)
      obligation = {obligation.kind, obligation.range, Verdict::Proved};
    if (!report.exhaustive) {
      proof.simplify();
      report.loops = proof.findings();
    }
  }

  /// Proofs are about `lowered`. Runs, and so refutations, are of `program`.
  const Program &program;
  const core::Program lowered;
  const VerifyOptions &options;
  const Deadline &deadline;
  Terms terms;
  Solver solver;
  InitialState initial;
  ExecutionOptions executionOptions;
  Execution execution;
  Runner runner;
  InputGenerator starts;
  Proof proof;
  Entailments entailments;
  /// By site: whether its invariants are ours to find.
  std::vector<bool> inferred;
  std::vector<std::vector<Sample>> samples;
  unsigned unrolledIterations = 0;
  /// The unrolling that covers every run, if there is one.
  std::optional<Execution> allRuns;
  bool ranLong = false;
  bool someRunEnds = false;
  /// The last start that was tried, if its run was too long.
  std::optional<LongRun> givenUp;
  LongRuns longRuns;
  std::optional<Violation> violation;
  VerifyReport report;
};

} // namespace

VerifyReport verifyProgram(const Program &program, const VerifyOptions &options,
                           const Deadline &deadline) {
  requireProvable(findUnprovable(program, options.meaning));
  return Verifier(program, options, deadline).run();
}

std::string emitObligations(const Program &program, const SourceFile &source,
                            const VerifyOptions &options, const Deadline &deadline) {
  requireProvable(findUnprovable(program, options.meaning));
  return Verifier(program, options, deadline).emit(source);
}

} // namespace imp
