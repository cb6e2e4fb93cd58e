// The plan for running a nest of loops on machine words.
//
// A word version is free to assume: its caller tests the variables' ranges at the loop's head,
// and whatever it cannot do (an overflow, a zero divisor, a failed test, the end of the gas) it
// leaves to the general code, before that statement has any effect. So errors are reported in
// one place, and a plan is only ever too cautious, never wrong.
#pragma once

#include "imp/Analysis/Shapes.h"
#include "imp/Analysis/Terms.h"

namespace imp::native {

struct RangeTest {
  uint32_t local;
  Interval range;
};

struct Step {
  enum class Kind : uint8_t { Skip, Assign, Test, Print, Sequence, Branch, Loop, Leave };

  Kind kind = Kind::Skip;
  /// Where the general code takes over: at this statement, or for a loop at its guard.
  StmtId origin{};
  Meaning meaning;
  bool costsGas = false;
  std::vector<uint32_t> targets; ///< Of an Assign; of a Loop, all that it assigns.
  std::vector<Terms> values;     ///< Of an Assign or a Print.
  Condition condition;           ///< Of a Test, a Branch or a Loop.
  std::vector<Step> steps;       ///< A Sequence's items, a Branch's two sides, a Loop's body.
  bool startsInBody = false;     ///< A `repeat`.

  // What the analysis found.
  bool isReached = false;
  std::optional<Wide> mostTurns; ///< Of a Loop that surely ends.
  /// Tests before a Loop that cover all its turns.
  std::vector<RangeTest> tests;
  /// Variables whose reciprocals are worked out before a Loop.
  std::vector<uint32_t> divisors;
  /// If there are any, a Loop's body computes on 32 bits, and holds in these variables only what
  /// it has added to them.
  std::vector<uint32_t> halfWordSums;
  /// A Branch that works out both sides and selects, so that checks need not keep it a branch.
  bool selects = false;
  /// For a Branch that had better stay one: a guess at its guard.
  std::optional<bool> likely;
};

struct WordVariable {
  VarId id;
  bool isAssigned = false;
  bool isLive = false;    ///< Its value at the loop's head may be read.
  bool isExact = false;   ///< General code holds it as an ImpValue, not as a plain word.
  bool isScratch = false; ///< A closed form's temporary, whose value at a head never matters.
  Interval entry;         ///< What the caller must test.
};

struct WordPlan {
  std::vector<WordVariable> variables;
  Step loop;
  /// Inputs are assumed to be natural numbers of this many bits; 64 assumes nothing.
  unsigned bits = 64;
};

struct PlanOptions {
  Meaning meaning;
  bool countsGas = false;
  bool narrows = true; ///< Whether to make versions for small values.
  /// Hidden variables from this index on are scratch.
  uint32_t firstScratch = UINT32_MAX;
};

/// The versions worth having, narrowest first. All have the same variables.
/// There are none if no turn could finish on words. The loop must fit the word path.
std::vector<WordPlan> planWordVersions(const Program &program, StmtId loop, const Shapes &shapes,
                                       const PlanOptions &options);

/// `step` and the steps within it, parents first.
template <class StepType, class Visit>
void forEachStep(StepType &step, Visit visit) {
  visit(step);
  for (auto &inner : step.steps)
    forEachStep(inner, visit);
}

/// The expressions that `step` itself evaluates.
template <class StepType, class Visit>
void forEachOwnTerms(StepType &step, Visit visit) {
  for (auto &value : step.values)
    visit(value);
  forEachTerms(step.condition, visit);
}

bool isInnermost(const Step &loop);

/// Whether word code tests anything at this term.
bool hasCheck(const Terms &terms, const Term &term, const Meaning &meaning);

/// Whether some exact assignment keeps its overflow check.
bool mayOutgrow(const WordPlan &plan);

/// Whether this division takes the processor's divide instruction.
bool usesDivider(const Terms &terms, const Term &term);

} // namespace imp::native
