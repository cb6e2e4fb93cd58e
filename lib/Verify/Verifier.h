// The search for a proof or a counterexample of one routine: the program, or a procedure with a
// contract. It tries, in this order: short runs, the conditions as written, inferred invariants,
// unrolling, and last the open questions again with all the time that is left.
#pragma once

#include "Proof.h"
#include "Runs/Shrink.h"
#include "Termination/EndlessSearch.h"

namespace imp::verify {

class Verifier {
public:
  /// With an `entry`, the program is what programCalling gave for that.
  Verifier(const Program &program, core::Routine entry, const VerifyOptions &options, Terms &terms,
           const Deadline &deadline);

  VerifyReport run();
  /// Decides only what is quick to prove.
  VerifyReport list();
  /// After a proof whose callees have none: refutes, or follows every run to its end.
  std::optional<VerifyReport> runWithoutCallees();
  /// Finds what invariants and measures it can, and keeps those that the proof needs.
  Proof &infer();

  /// The procedures on whose own proofs that of `run` or `infer` rests.
  ArrayRef<ProcedureId> callees() const {
    return report.exhaustive ? ArrayRef<ProcedureId>() : execution.summarised.getArrayRef();
  }

private:
  /// About a second of the interpreter's time.
  static constexpr uint64_t longRunEffort = 2500000;

  void search();
  bool isSettled(const Proof &attempt) const {
    return report.counterexample || report.exhaustive || attempt.isComplete();
  }
  std::function<bool(const Model &, Obligation &)> tryModel();
  bool findEndless(EndlessSearch::Depth depth);
  bool findEndless(std::vector<TurnHead> heads, EndlessSearch::Depth depth);
  void findLasting();
  bool isUnreached(const Goal &claim);
  bool prove(Proof &attempt, double share = 1);
  std::vector<Tiers> firstGuesses(const Proof &attempt);
  bool inferAndProve(Proof &attempt, const std::vector<bool> &chosen,
                     llvm::function_ref<bool()> beforeCostly);
  bool findAdvice();
  bool searchByRunning(unsigned count, uint64_t effort, double share);
  bool tryStart(RunInput start, uint64_t effort, bool thorough = true);
  Counterexample describe(const RunInput &start, const RunResult &result) const;
  void describeFailure(const RunInput &start, const RunResult &result);
  bool unroll(std::initializer_list<unsigned> bounds, double share);
  void markViolation();
  void markProved();

  /// Proofs are about the subject's Core. Runs, and so refutations, are of `program`.
  const Program &program;
  const VerifyOptions &options;
  const Deadline deadline;
  Terms &terms;
  Solver solver;
  Subject subject;
  InitialState initial;
  ExecutionOptions executionOptions;
  Execution execution;
  Runner runner;
  InputGenerator starts;
  EndlessSearch endless;
  Proof proof;
  /// By site: whether its invariants are ours to find.
  std::vector<bool> inferred;
  std::vector<std::vector<Sample>> samples;
  unsigned unrolledIterations = 0;
  /// The unrolling that covers every run, if there is one.
  std::optional<Execution> allRuns;
  bool ranLong = false;
  /// The one long run waits until the cheap invariants have been tried.
  bool postponesLongRun = false;
  std::optional<RunInput> postponed;
  bool someRunEnds = false;
  /// The last start that was tried, if its run was too long.
  std::optional<LongRun> givenUp;
  LongRuns longRuns;
  std::optional<Violation> violation;
  VerifyReport report;
};

} // namespace imp::verify
