// Proving or refuting that two programs have the same final state, or none, from every start.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Support/Meaning.h"
#include "imp/Verify/Deadline.h"
#include "imp/Verify/Verdict.h"

#include <array>

namespace imp {

struct EquivalenceOptions {
  Meaning meaning;
  /// The variables to compare; without a list, all those of either program.
  std::optional<std::vector<std::string>> observe;
};

/// One thing that the programs must agree on.
struct Agreement {
  /// Without a variable: whether there is a final state.
  std::optional<std::string> variable;
  Verdict verdict = Verdict::Unknown;
};

/// How one program's run from the counterexample went.
struct Fate {
  enum class Kind : uint8_t { Ends, Stuck, Endless, StillRunning };
  Kind kind;
  NamedState state; ///< The observed variables that are set, if it ends.
  Integer gasUsed;
};

enum class Argument : uint8_t { None, Direct, Laws, Exhaustion, Invariants, LockStep, Simulation };

struct EquivalenceReport {
  Verdict verdict = Verdict::Unknown;
  std::vector<Agreement> agreements;
  Argument argument = Argument::None;
  /// They agree on all starts from which each loop of both takes at most this many turns.
  std::optional<unsigned> searchedTurns;
  std::optional<Counterexample> counterexample;
  /// If unknown: a start from which one program ends and the other shows no sign of it.
  std::optional<Counterexample> suspect;
  /// From either of those.
  std::array<Fate, 2> fates{};
};

/// Both must have passed checkRunnable, and neither may read. Specifications are ignored.
EquivalenceReport compare(const Program &first, const Program &second,
                          const EquivalenceOptions &options, const Deadline &deadline);

} // namespace imp
