// One attempt to prove a program's obligations, with invariants for a chosen set of its loops.
#pragma once

#include "Inference/Candidates.h"
#include "Logic/Notation.h"
#include "Subject.h"
#include "Termination/Ranking.h"

#include "imp/Verify/Verify.h"

namespace imp::verify {

class Proof {
public:
  Proof(const Subject &subject, const Execution &execution, const VerifyOptions &options);

  bool isComplete() const;
  /// Tries all open obligations in one cheap question.
  void proveTogether();
  /// Tries each open obligation with all methods, and offers each model that falsifies one.
  /// Stops when `onModel` says so.
  void proveEach(double secondsEach, double secondsInAll,
                 llvm::function_ref<bool(const Model &, Obligation &)> onModel);
  /// These look for a measure for each loop that needs one; the second tries harder.
  void proveTermination();
  void solveForMeasures();

  /// By site. Nothing if a wider wording has nothing new to say.
  std::vector<Tiers> guess(ArrayRef<std::vector<Sample>> samples, Wording wording) const;
  /// By site, from runs that leap through long phases. Nothing unless some loop has phases and some
  /// claim is open.
  std::vector<Tiers> guessByPhase(ArrayRef<Tiers> usual, Runner &runner,
                                  const InputGenerator &generator) const;
  /// Each of these says whether it found a new invariant. `chosen` is by site.
  bool inferFromGuesses(ArrayRef<Tiers> guesses, size_t tier, const std::vector<bool> &chosen);
  bool inferFromHornClauses(const std::vector<bool> &chosen);
  bool inferForMeasures(const std::vector<bool> &chosen);

  /// Whether the invariants show that no run takes this path.
  bool rulesOut(Term reach) const;

  /// Keeps the invariants that a complete proof needs.
  void simplify();
  /// Adds to each countermodel the inferred invariants that allow it.
  void quoteInvariants();
  /// What it has found for a loop, with a frame.
  struct Clauses {
    const Site *site;
    std::vector<Term> invariants, frame;
    Term measure;
  };
  std::vector<Clauses> framedClauses();
  /// Adds the one that was found, if any, to a copy of the source.
  std::optional<ExprId> addMeasureOfRecursion(Program &program) const;

  std::vector<Obligation> obligations() const;
  std::vector<LoopFindings> findings() const;
  /// The obligations, and those of the invariants and measures that were found.
  std::vector<LabelledFormula> conditions(const SourceFile &source) const;

private:
  Name nameOfInput(Term symbol) const;
  struct Task {
    Obligation obligation;
    /// That a run gets here and the claim is false. Nothing while a loop lacks a measure.
    Term failure;
    std::optional<size_t> site;
    /// The last question to which the solver had a model, so that it is not asked again.
    Term lastSatisfiable;
    /// The inferred invariants that were known of the site then.
    std::vector<Term> invariantsThen;
    std::vector<Term> measures;
    std::optional<unsigned> span;
    bool wasSlow = false;
    bool isMeasureAClause = true;

    bool isOpen() const { return obligation.verdict != Verdict::Proved; }
  };
  void rankLoops(llvm::function_ref<std::optional<Ranking>(Task &, const Transition &)> rank);
  std::optional<Countermodel> explain(const Task &task, const Model &model) const;
  bool establish(std::vector<std::vector<Term>> candidates, const std::vector<bool> &chosen);
  std::vector<Vocabulary> vocabularies(Wording wording) const;

  Term hasValue(const Site &site, Term invariant) const;
  std::optional<Transition> recursion() const;
  void rankRecursion(decltype(findRanking) search);

  const Subject &subject;
  const Execution &execution;
  Meaning meaning;
  Solver &solver;
  Invariants invariants;
  std::vector<Task> tasks;
};

/// The comment above an obligation in SMT-LIB.
std::string labelAt(const SourceFile &source, SourceRange range, const llvm::Twine &words);

} // namespace imp::verify
