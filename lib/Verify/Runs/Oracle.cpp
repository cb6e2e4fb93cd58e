#include "Runs/Oracle.h"

#include "Runs/States.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

/// A claim whose outermost existential variables are free, so that a model gives their values.
struct OpenClaim {
  Term formula;
  std::vector<Term> witnesses;
};

/// Asks alternately whether a sentence can be true and whether it can be false.
FormulaReport decideSentence(Term sentence, Solver &solver, const Budget &total) {
  if (sentence.is(Op::True) || sentence.is(Op::False))
    return {sentence.is(Op::True) ? Verdict::Proved : Verdict::Refuted};
  std::array<OpenClaim, 2> sides;
  for (bool truth : {false, true})
    sides[truth].formula = skolemize(truth ? sentence : negation(sentence), [&](Term variable) {
      return sides[truth].witnesses.emplace_back(variable->store->symbol(variable->name));
    });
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

static constexpr std::pair<StopKind, ObligationKind> errors[] = {
    {StopKind::DivisionByZero, ObligationKind::Divisor},
    {StopKind::Overflow, ObligationKind::Overflow},
    {StopKind::IndexOutOfRange, ObligationKind::Index},
    {StopKind::NegativeSize, ObligationKind::Size},
    {StopKind::NegativeExponent, ObligationKind::Exponent},
    {StopKind::NegativeFactorial, ObligationKind::Factorial},
    {StopKind::NoResult, ObligationKind::Result},
    {StopKind::Uncaught, ObligationKind::Uncaught},
};

std::optional<ObligationKind> obligationOf(StopKind kind) {
  const auto *found = llvm::find_if(errors, [&](auto error) { return error.first == kind; });
  return found == std::end(errors) ? std::nullopt : std::optional(found->second);
}

std::optional<StopKind> stopOf(ObligationKind kind) {
  const auto *found = llvm::find_if(errors, [&](auto error) { return error.second == kind; });
  return found == std::end(errors) ? std::nullopt : std::optional(found->first);
}

Oracle::Translation Oracle::translate(const Program &program, ExprId formula,
                                      FormulaPlace place) const {
  Terms &terms = subject.terms;
  Translation result{subject.lower(program, formula, place)};
  std::vector<Term> values;
  std::vector<Term> isSet;
  for (const core::Variable &variable : result.lowered.program.variables) {
    values.push_back(terms.symbol(variable.name, variable.shape));
    isSet.push_back(variable.isPartial && place == FormulaPlace::Code ? terms.symbol("set")
                                                                      : terms.numeral(1));
  }
  Translator translator(terms, result.lowered.program, {values, isSet});
  Term sentence = translator.translate(result.lowered.condition);
  result.hazards = translator.hazards;
  std::vector<Term> roots;
  roots.reserve(result.hazards.size() + 1);
  for (const Hazard &hazard : result.hazards)
    roots.push_back(expandMacros(hazard.safe));
  roots.push_back(expandMacros(sentence));
  for (Term root : roots)
    result.sentences.emplace_back(root, Evaluator(root));
  for (Term symbol : freeSymbols(roots))
    for (auto [list, found] :
         {std::pair(&values, &result.symbols), std::pair(&isSet, &result.flags)})
      if (auto entry = llvm::find(*list, symbol); entry != list->end())
        found->emplace_back(symbol, VarId(entry - list->begin()));
  return result;
}

FormulaReport Oracle::decide(std::pair<Term, Evaluator> &sentence, const Model &model,
                             const Budget *budget) {
  auto &[formula, evaluator] = sentence;
  evaluator.witness.clear();
  if (std::optional<Integer> truth = evaluator.valueIn(model)) {
    FormulaReport report{*truth != 0 ? Verdict::Proved : Verdict::Refuted};
    // Any other quantifier that was false may have had no part in the result.
    if ((formula.is(Op::Not) ? formula[0] : formula).is(Op::Forall) &&
        formula.is(Op::Not) == (*truth != 0))
      for (const auto &[variable, value] : evaluator.witness)
        report.witness.emplace_back(variable->name, value);
    return report;
  }
  if (!budget)
    return {};
  ++questionCount;
  Term closed = specialize(formula, model);
  FormulaReport &report = known[closed.key()];
  if (report.verdict == Verdict::Unknown)
    report = decideSentence(closed, subject.solver, *budget);
  return report;
}

FormulaReport Oracle::decide(ExprId formula, FormulaPlace place, Store &store,
                             const Budget *budget) {
  if (!translations.contains(formula))
    translations.emplace(formula, translate(store.program, formula, place));
  Translation &translation = translations.find(formula)->second;
  Model model;
  for (auto [symbol, variable] : translation.symbols)
    bind(model, symbol, translation.lowered.program, variable, store);
  for (auto [flag, variable] : translation.flags)
    model[flag.key()] = store.scalar(variable).has_value();

  for (auto [hazard, sentence] : llvm::zip(translation.hazards, translation.sentences)) {
    FormulaReport safety = decide(sentence, model, budget);
    if (safety.verdict == Verdict::Proved)
      continue;
    // A run knows nothing of the domains of definitions, nor why one may read an unset variable.
    std::optional<StopKind> stop = hazard.kind ? stopOf(*hazard.kind) : StopKind::UnsetVariable;
    if (safety.verdict == Verdict::Refuted && stop && (hazard.kind || hazard.variable))
      safety.stop = {*stop, hazard.range, hazard.variable.value_or(VarId())};
    safety.verdict = Verdict::Unknown;
    return safety;
  }
  return decide(translation.sentences.back(), model, budget);
}

std::variant<bool, Stop> answerOf(const FormulaReport &report) {
  if (report.verdict == Verdict::Unknown)
    return report.stop.value_or(Stop{StopKind::Halted});
  return report.verdict == Verdict::Proved;
}

} // namespace imp::verify
