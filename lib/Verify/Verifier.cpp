#include "Verifier.h"

#include "Vacuity.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::verify {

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
