// What relates the loops of two programs: congruence, and running them in step.
#pragma once

#include "Inference/Candidates.h"
#include "RunnerPair.h"

namespace imp::verify {

/// Two programs executed from one initial state.
struct ExecutionPair {
  std::array<Execution, 2> sides;
  std::array<Reshaping, 2> reshapings{};

  std::vector<const Execution *> both() const { return {&sides[0], &sides[1]}; }
  bool truncated() const { return sides[0].truncated || sides[1].truncated; }
};

/// Loops with the same text do the same from the same values.
Term congruenceOf(const ExecutionPair &pair);

/// Finds invariants of the loops of a pair, and from them when the loops end.
class LoopReasoner {
public:
  LoopReasoner(const ExecutionPair &pair, RunnerPair &runners, InitialState &initial,
               const Meaning &meaning, Solver &solver);

  /// Says whether any loops are known to run in step.
  bool relateLoops();
  /// Tries a tier of guesses about each loop alone. Says whether that added anything.
  bool describeLoops(size_t tier);
  /// Keeps those of the guesses, each about one loop, that are inductive.
  void tryInvariants(ArrayRef<std::pair<const Site *, Term>> guesses);

  /// `formula`, and all that is known of it.
  Term withContext(Term formula) const;
  bool isImpossible(Term formula);

  const ExecutionPair &pair;

private:
  size_t placeOf(const Site *site) const;
  bool holdsAtHead(const Cut &cut, Term claim);
  void proveEnding(size_t place);
  void proveEndingTogether(const Cut &cut);

  Solver &solver;
  Invariants invariants;
  /// By cut of one loop.
  std::vector<Vocabulary> vocabularies;
  std::vector<std::vector<Sample>> samples;
  std::vector<Tiers> guesses;
  std::set<size_t> alwaysEnding;
  /// When loops end. They are kept from the search for invariants, where assuming that a loop
  /// ends would let a candidate support itself.
  Term lemmas;
};

} // namespace imp::verify
