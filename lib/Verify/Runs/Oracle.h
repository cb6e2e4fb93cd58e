// Deciding formulas with quantifiers in a given state, for `imp eval` and for the interpreter.
#pragma once

#include "Subject.h"

#include "imp/Semantics/Store.h"
#include "imp/Verify/Formula.h"

namespace imp::verify {

class Oracle {
public:
  explicit Oracle(const Subject &subject) : subject(subject) {}

  /// The formula is one of the store's program, which is the subject's or a copy with more
  /// expressions. It does not read. Without a budget for the solver, only quantifiers with bounds
  /// are decided.
  FormulaReport decide(ExprId formula, FormulaPlace place, Store &store, const Budget *budget);

  /// How often the solver has been needed.
  uint64_t questionCount = 0;

private:
  struct Translation {
    Subject::Formula lowered;
    /// Each with its variable.
    std::vector<std::pair<Term, VarId>> symbols, flags;
    std::vector<Hazard> hazards;
    /// Those of the hazards, and then the formula itself.
    std::vector<std::pair<Term, Evaluator>> sentences;
  };

  Translation translate(const Program &program, ExprId formula, FormulaPlace place) const;
  FormulaReport decide(std::pair<Term, Evaluator> &sentence, const Model &model,
                       const Budget *budget);

  const Subject &subject;
  std::map<ExprId, Translation> translations;
  TermMap<FormulaReport> known;
};

/// The report as the interpreter takes it. No answer halts the run.
std::variant<bool, Stop> answerOf(const FormulaReport &report);

/// The obligation that a run breaks by stopping so, and the reverse.
std::optional<ObligationKind> obligationOf(StopKind kind);
std::optional<StopKind> stopOf(ObligationKind kind);

} // namespace imp::verify
