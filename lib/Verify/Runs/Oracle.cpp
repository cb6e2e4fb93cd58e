#include "Runs/Oracle.h"

#include "Symbolic/Translator.h"

#include "imp/AST/Walk.h"
#include "imp/Lower/Lower.h"

namespace imp::verify {
namespace {

/// A claim whose outermost existential variables are free, so that a model gives their values.
struct OpenClaim {
  Term formula;
  std::vector<Term> witnesses;
};

/// Opens the quantifiers of `formula` that a witness would settle, given that it is to be `wanted`.
Term open(Term formula, bool wanted, std::vector<Term> &witnesses, unsigned depth) {
  if (!formula->hasQuantifier || depth > 2000)
    return formula;
  if (formula.is(Op::Not))
    return negation(open(formula[0], !wanted, witnesses, depth + 1));
  if (formula.is(Op::And) || formula.is(Op::Or)) {
    Term first = open(formula[0], wanted, witnesses, depth + 1);
    return rebuild(formula, {first, open(formula[1], wanted, witnesses, depth + 1)});
  }
  if (!formula.is(Op::Forall) || wanted)
    return formula;
  Term witness = witnesses.emplace_back(formula->store->symbol(formula[0]->name));
  return open(substitute(formula[1], {{formula[0].key(), witness}}), wanted, witnesses, depth + 1);
}

/// Asks alternately whether a sentence can be true and whether it can be false.
FormulaReport decideSentence(Term sentence, Solver &solver, const Budget &total) {
  if (sentence.is(Op::True) || sentence.is(Op::False))
    return {sentence.is(Op::True) ? Verdict::Proved : Verdict::Refuted};
  std::array<OpenClaim, 2> sides;
  for (bool truth : {false, true})
    sides[truth].formula =
        open(truth ? sentence : negation(sentence), true, sides[truth].witnesses, 0);
  // A side with witnesses gives the better answer, and one without quantifiers needs no second.
  bool first = sides[true].witnesses.size() >= sides[false].witnesses.size();
  for (double seconds = 1; !total.spent(); seconds *= 4) {
    Budget budget(solver.deadline, seconds);
    for (bool truth : {first, !first}) {
      Reply answer = solver.check(sides[truth].formula, std::min(seconds, total.left()));
      if (answer.outcome == Outcome::Unknown)
        continue;
      bool satisfiable = answer.outcome == Outcome::Sat;
      FormulaReport report{satisfiable == truth ? Verdict::Proved : Verdict::Refuted};
      if (satisfiable)
        for (Term witness : sides[truth].witnesses)
          report.witness.emplace_back(witness->name, answer.model.lookup(witness.key()));
      return report;
    }
    if (!budget.spent())
      break;
  }
  return {};
}

} // namespace

FormulaReport Oracle::ask(ExprId formula, const State &state, const Budget &budget) {
  LoweredFormula lowered = lowerFormula(program, formula, meaning);
  std::vector<Term> values = numeralsOf(terms, lowered.program, state);
  std::vector<Term> isSet;
  isSet.reserve(values.size());
  for (size_t i = 0; i < values.size(); ++i)
    isSet.push_back(terms.numeral(i < state.size() && state[i]));
  Translator translator(terms, lowered.program, {values, isSet});
  Term sentence = translator.translate(lowered.condition);
  for (const Hazard &hazard : translator.hazards) {
    FormulaReport safety = decideSentence(hazard.safe, solver, budget);
    if (safety.verdict == Verdict::Proved)
      continue;
    if (safety.verdict == Verdict::Refuted)
      safety.stop = {hazard.kind ? StopKind::DivisionByZero : StopKind::UnsetVariable, hazard.range,
                     hazard.variable};
    safety.verdict = Verdict::Unknown;
    return safety;
  }
  return decideSentence(sentence, solver, budget);
}

FormulaReport Oracle::decide(ExprId formula, const State &state, const Budget &budget) {
  std::pair<ExprId, State> question{formula, {}};
  walk(program, formula, [&](const Expr &expr) {
    if (expr.kind == ExprKind::Variable && indexOf(expr.variable) < state.size())
      question.second.push_back(state[indexOf(expr.variable)]);
  });
  FormulaReport &report = known[question];
  if (report.verdict == Verdict::Unknown && !report.stop)
    report = ask(formula, state, budget);
  return report;
}

std::variant<bool, Stop> answerOf(const FormulaReport &report) {
  if (report.verdict == Verdict::Unknown)
    return report.stop.value_or(Stop{StopKind::Halted});
  return report.verdict == Verdict::Proved;
}

} // namespace imp::verify
