// Loops whose iterations are independent, apart from counters, sums, extremes and last values.
//
// The runtime takes the iterations of such a loop in batches, in vector lanes and on threads; see
// runtime/Loops.h. A batch is dropped if anything in it goes amiss, so its code may assume that
// what is rare does not happen: an exit from the loop, a print, the setting of a flag.
#pragma once

#include "imp/Transforms/WordVersions.h"

namespace imp::transforms {

/// Each iteration adds `step`.
struct Induction {
  VarId variable, step;
};

/// One of the updates that each iteration makes: `variable := (factor * variable + addend) %
/// modulus`.
struct GeneratorStep {
  VarId variable, factor, addend, modulus;
};

/// Iterations only add to it. In a batch it begins as 0.
struct Sum {
  VarId variable;
  std::optional<VarId> modulus;
  /// The loop's guard holds while the sum, which then never falls, is below this.
  std::optional<VarId> bound;
};

/// No iteration reads what an earlier one left in it. An assignment sets `flag` too.
struct LastValue {
  VarId variable, flag;
};

/// It gets each value for which `value op variable` holds, and the followers are assigned with it.
struct Extreme {
  VarId variable;
  Comparison op;
  std::vector<VarId> followers;
  std::optional<VarId> flag; ///< If it has followers.

  bool isMaximum() const { return holds(op, 1); }
  bool takesTies() const { return holds(op, 0); }
};

struct BatchLoop {
  /// The loop of one batch, without versions. It runs `counter` up or down to `last`.
  WordCode scalar;
  /// The same variables, if lanes suit it. Here an assignment to a sum gives what is to be added.
  std::optional<WordCode> lanes;
  std::string whyNoLanes;
  /// Lanes run an inner loop to its end, where general code might have found a closed form.
  bool skipsShortcuts = false;

  /// How the caller sets the variables that it lacks. The others among those begin as 0.
  std::vector<core::Binding> inputs;
  VarId counter{}, last{}, count{};
  int64_t step = 1;
  /// Of the counter, if the guard has one.
  std::optional<VarId> bound;
  bool includesBound = false;

  std::vector<Induction> inductions;
  std::vector<GeneratorStep> generators;
  std::vector<Sum> sums;
  std::vector<LastValue> lastValues;
  std::vector<Extreme> extremes;
  /// A batch fails rather than assign one of these.
  std::vector<VarId> rare;

  double cost = 1;   ///< Roughly the cycles of an iteration in scalar code.
  int64_t least = 1; ///< Fewer iterations are not worth a batch.

  /// A batch cannot tell where a sum ends the loop, and may go on into an iteration that never
  /// ends. Only lanes bound their steps.
  bool needsLanes() const {
    return llvm::any_of(sums, [](const Sum &sum) { return sum.bound; });
  }
  const core::Expr &findInput(VarId variable) const;
  const Sum *findSum(VarId variable) const;
  bool isFlag(VarId variable) const;
  std::optional<VarId> flagOf(VarId variable) const;
  /// The caller's variables that the batches change.
  std::vector<VarId> outputs() const;
  /// Whether a batch of this loop may leave an inner loop to batches of its own.
  bool mayNest(const BatchLoop &inner) const;
};

struct BatchPlan {
  std::optional<BatchLoop> loop;
  std::string obstacle; ///< If there is none.
};

/// Narrowest first. Their guesses also take in what a run has `seen`, unless that is null.
std::vector<WordVersion> planScalarVersions(const WordVersions &context, const BatchLoop &loop,
                                            const analysis::Ranges *seen);

} // namespace imp::transforms
