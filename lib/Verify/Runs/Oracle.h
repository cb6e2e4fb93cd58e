// Deciding formulas with quantifiers in a given state, for `imp eval` and for the interpreter.
#pragma once

#include "Solver/Solver.h"

#include "imp/Verify/Formula.h"

namespace imp::verify {

class Oracle {
public:
  Oracle(const Program &program, const Meaning &meaning, Terms &terms, Solver &solver)
      : program(program), meaning(meaning), terms(terms), solver(solver) {}

  /// The formula has neither `read` nor `old`.
  FormulaReport decide(ExprId formula, const State &state, const Budget &budget);

private:
  FormulaReport ask(ExprId formula, const State &state, const Budget &budget);

  const Program &program;
  Meaning meaning;
  Terms &terms;
  Solver &solver;
  /// By the formula and the values of its variables.
  std::map<std::pair<ExprId, State>, FormulaReport> known;
};

/// The report as the interpreter takes it. No answer halts the run.
std::variant<bool, Stop> answerOf(const FormulaReport &report);

} // namespace imp::verify
