// A weakest precondition, kept as one conjunct for each thing that it shows. So a wrong step can be
// named, although the conjunction is the formula of the textbook.
#pragma once

#include "Steps.h"

namespace imp::hoare {

struct Goal {
  ExprId formula;
  Purpose purpose;
  SourceRange range;
  /// The rule that has carried it back from `range`, and the simple statements on its way.
  Rule rule = Rule::Consequence;
  std::optional<SourceRange> code;
  /// How many of the `->` and `forall` that `formula` starts with are the rules' own. A condition
  /// moves those into its premise.
  unsigned prefixes = 0;
  /// As it was before the statement at `start`, the latest on its way. A loop's guard is none.
  ExprId weakest{};
  SourceRange start;
};

using Goals = std::vector<Goal>;

ExprId conjoin(Formulas &formulas, const Goals &goals);

/// Both lists, with one goal for each thing that is shown.
Goals merge(Formulas &formulas, Goals first, const Goals &second);

/// `(isFirst -> first) and (isSecond -> second)`, where one of the two conditions is true. A goal
/// that both have alike stays as it is, or a row of conditionals would double it each time.
Goals branch(Formulas &formulas, ExprId isFirst, Goals first, ExprId isSecond, Goals second);

// The rules of Suppose, Let and Choose.
Goals suppose(Formulas &formulas, ExprId hypothesis, Goals goals);
Goals update(Formulas &formulas, const Updates &updates, Goals goals);
Goals choose(Formulas &formulas, const Choose &choice, Goals goals);

/// Whether each conjunct of the conclusion is one of the premise.
bool followsByForm(Formulas &formulas, ExprId premise, ExprId conclusion);

/// That `premise`, which stands at `from`, entails the goal.
Condition conditionFor(Formulas &formulas, ExprId premise, SourceRange from, const Goal &goal);

} // namespace imp::hoare
