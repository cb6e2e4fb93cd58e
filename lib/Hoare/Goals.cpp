#include "Goals.h"

namespace imp::hoare {

ExprId conjoin(Formulas &formulas, const Goals &goals) {
  std::vector<ExprId> parts;
  llvm::DenseSet<uint32_t> seen;
  for (const Goal &goal : goals)
    if (goals.size() == 1 || seen.insert(formulas.keyOf(goal.formula)).second)
      parts.push_back(goal.formula);
  return formulas.all(parts);
}

/// What a goal shows.
using Subject = std::tuple<Purpose, uint32_t, uint32_t>;

static Subject subjectOf(const Goal &goal) {
  return {goal.purpose, goal.range.begin, goal.range.end};
}

Goals merge(Formulas &formulas, Goals first, const Goals &second) {
  std::map<Subject, size_t> places;
  for (auto [index, goal] : llvm::enumerate(first))
    places.try_emplace(subjectOf(goal), index);
  for (const Goal &goal : second) {
    auto place = places.find(subjectOf(goal));
    if (place == places.end()) {
      first.push_back(goal);
      continue;
    }
    Goal &twin = first[place->second];
    if (twin.formula == goal.formula)
      continue;
    twin.formula = formulas.all({twin.formula, goal.formula});
    twin.prefixes = 0;
    twin.weakest = twin.formula;
    if (goal.code)
      twin.code = {std::min(goal.code->begin, twin.code.value_or(*goal.code).begin),
                   std::max(goal.code->end, twin.code.value_or(*goal.code).end)};
  }
  formulas.spend(first.size());
  return first;
}

static void suppose(Formulas &formulas, ExprId hypothesis, Goal &goal) {
  if (formulas.isTrue(hypothesis) || formulas.isTrue(goal.formula))
    return;
  goal.formula = formulas.implies(hypothesis, goal.formula);
  ++goal.prefixes;
}

// {b -> Q}  assume b  {Q}
Goals suppose(Formulas &formulas, ExprId hypothesis, Goals goals) {
  for (Goal &goal : goals)
    suppose(formulas, hypothesis, goal);
  return goals;
}

Goals branch(Formulas &formulas, ExprId isFirst, Goals first, ExprId isSecond, Goals second) {
  std::map<std::tuple<Subject, ExprId>, std::pair<bool, bool>> sides;
  for (const Goal &goal : first)
    sides[{subjectOf(goal), goal.formula}].first = true;
  for (const Goal &goal : second)
    sides[{subjectOf(goal), goal.formula}].second = true;
  for (auto [goals, condition] : {std::pair(&first, isFirst), std::pair(&second, isSecond)})
    for (Goal &goal : *goals)
      if (sides[{subjectOf(goal), goal.formula}] != std::pair(true, true))
        suppose(formulas, condition, goal);
  return merge(formulas, std::move(first), second);
}

// {Q[a/x]}  x := a  {Q}
Goals update(Formulas &formulas, const Updates &updates, Goals goals) {
  for (Goal &goal : goals) {
    if (updates.empty() || formulas.failed())
      break;
    auto [result, hypothesis] = substituteWithArrays(formulas, goal.formula, updates);
    goal.formula = result;
    suppose(formulas, hypothesis, goal);
  }
  return goals;
}

// {forall x. Q}  havoc x  {Q}
// Quantifiers range over integers only. A truth value is taken by cases. An array stays free,
// which comes to the same in a formula that is only ever a conclusion.
Goals choose(Formulas &formulas, const Choose &choice, Goals goals) {
  Shape shape = formulas.program[choice.variable].shape;
  for (Goal &goal : goals) {
    if (!formulas.mentions(goal.formula, choice.variable))
      continue;
    suppose(formulas, choice.range, goal);
    if (shape.isArray())
      continue;
    auto with = [&](bool value) {
      return substitute(formulas, goal.formula, {{{choice.variable}, formulas.truth(value)}});
    };
    goal.formula = shape.isTruth
                       ? formulas.all({with(true), with(false)})
                       : formulas.quantify(ExprKind::Forall, choice.variable, goal.formula);
    goal.prefixes = shape.isTruth ? 0 : goal.prefixes + 1;
  }
  return goals;
}

Condition conditionFor(Formulas &f, ExprId premise, SourceRange from, const Goal &goal) {
  std::vector<ExprId> known{premise};
  Updates freed;
  ExprId rest = goal.formula;
  for (unsigned count = 0; count < goal.prefixes && !f.failed(); ++count) {
    const Expr &prefix = f[rest];
    if (prefix.isQuantifier())
      freed.push_back({{prefix.variable},
                       f.variable(f.fresh(f.program[prefix.variable].name, Role::Ghost, {}))});
    else
      known.push_back(prefix.first);
    rest = prefix.isQuantifier() ? prefix.first : prefix.links.front().operand;
  }
  // The two sides get their names together.
  ExprId both =
      readable(f, substitute(f, f.binary(f.all(known), Connective::Implies, rest), freed));
  Condition condition{.rule = goal.rule,
                      .purpose = goal.purpose,
                      .range = goal.range,
                      .from = from,
                      .premise = f[both].first,
                      .conclusion = f[both].links.front().operand,
                      .code = goal.code,
                      .start = goal.start};
  condition.isTrivial = followsByForm(f, condition.premise, condition.conclusion);
  bool isWritten = llvm::is_contained(
      {Purpose::Ensures, Purpose::Assertion, Purpose::InvariantEntry, Purpose::InvariantPreserved},
      goal.purpose);
  if (goal.code)
    condition.expected = readable(f, goal.weakest);
  else if (goal.rule != Rule::Consequence && isWritten)
    condition.expected = condition.premise;
  return condition;
}

} // namespace imp::hoare
