// Candidates from what the program itself claims, varied in the ways that textbooks teach: drop
// a conjunct, and replace a constant by a variable.
#include "Inference/Candidates.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Each hint is evaluated on every sample, and each stated one has dozens of variations.
static constexpr size_t maxStated = 30;
static constexpr size_t maxVaried = 600;
/// Each pair of them gives a quantified candidate, which is slow to check.
static constexpr size_t maxDividends = 6;

/// The program's specifications and assertions, the nearest to `place` first.
static std::vector<const core::Condition *> claimsNear(const core::Program &program,
                                                       SourceRange place) {
  std::multimap<std::pair<int64_t, uint32_t>, const core::Condition *> byDistance;
  auto add = [&](Claim claim, const core::Condition &condition, SourceRange range) {
    int64_t distance = claim == Claim::Ensures ? 0 : std::abs(int64_t{range.begin} - place.begin);
    byDistance.insert({{distance, range.begin}, &condition});
  };
  forEachSpecification(program, [&](const core::Specification &each) {
    add(each.claim, each.condition, each.range);
  });
  core::walk(program, [&](const core::Stmt &stmt) {
    if (const auto *test = stmt.as<core::Test>())
      add(test->claim, test->condition, stmt.range);
  });
  std::vector<const core::Condition *> nearest;
  llvm::append_range(nearest, llvm::make_second_range(byDistance));
  nearest.resize(std::min(nearest.size(), maxStated));
  return nearest;
}

/// Substitutes in the bounds of quantified variables only, where there are such.
static Term vary(Term claim, Term symbol, Term replacement) {
  if (!claim->hasQuantifier)
    return substitute(claim, {{symbol.key(), replacement}});
  return rewrite(claim,
                 [&](Term, Term term) {
                   return term.is(Op::Leq) && !term->isClosed() && term->isArithmetic()
                              ? substitute(term, {{symbol.key(), replacement}})
                              : term;
                 })
      .front();
}

/// Euclid's invariant: two variables have the common divisors that they had at first.
static void addCommonDivisors(const Vocabulary &vocabulary, std::vector<Term> &out) {
  std::string name = "d";
  auto hasName = [&](const core::Variable &variable) {
    return variable.name == name && variable.role != core::Role::Bound;
  };
  while (llvm::any_of(vocabulary.execution.program->variables, hasName))
    name += "'";
  Term d = vocabulary.terms.symbol(name, Sort::BoundInt);
  auto divides = [&](Term term) { return isZero(rem(term, d, vocabulary.meaning.divMode)); };
  ArrayRef<Term> changing = ArrayRef(vocabulary.changing).take_front(maxDividends);
  for (auto [i, y] : llvm::enumerate(changing))
    for (Term x : changing.take_front(i))
      if (Term now = divides(x) && divides(y), before = vocabulary.earlier(now); before)
        out.push_back(forall(d, implies(d > vocabulary.terms.numeral(0), equal(now, before))));
}

Hints findHints(const Vocabulary &vocabulary) {
  Hints hints;
  auto stateParts = [&](Term claim) {
    for (Term part : claim ? conjuncts(claim) : std::vector<Term>())
      if (hints.stated.size() < maxStated && !llvm::is_contained(hints.stated, part) &&
          phrase(vocabulary.site, part))
        hints.stated.push_back(part);
  };
  auto state = [&](Term claim) {
    stateParts(claim);
    // A predicate may hide the bound that is to be varied.
    if (claim && claim->hasApply && expandMacros(claim)->hasQuantifier)
      stateParts(expandMacros(claim));
  };
  for (const core::Condition *claim :
       claimsNear(*vocabulary.execution.program, vocabulary.site.stmt.range))
    state(vocabulary.translate(*claim));
  // These have passed through the assignments between the loop and the claim.
  for (const Goal &goal : ArrayRef(vocabulary.execution.goals).take_back(maxStated))
    if (goal.kind != ObligationKind::Overflow && goal.kind != ObligationKind::Divisor &&
        goal.kind != ObligationKind::Index)
      state(vocabulary.generalize(goal.claim));

  auto dividesByVariable = [](Term term) { return term.is(Op::Rem) && !term[1].is(Op::Numeral); };
  if (llvm::any_of(subterms(hints.stated), dividesByVariable))
    addCommonDivisors(vocabulary, hints.classic);
  std::vector<Term> patterns = hints.stated;
  for (Term claim : hints.stated)
    for (Term literal : literalsOf(claim))
      // That two values differ is true of too many variations to be worth trying.
      if (!llvm::is_contained(patterns, literal) &&
          !(literal.is(Op::Not) && literal[0].is(Op::Eq))) {
        patterns.push_back(literal);
        hints.varied.push_back(literal);
      }
  // A claim about an array that this loop changes may be cut at the counter of a loop round it.
  std::vector<Term> counters = vocabulary.changing;
  if (vocabulary.site.depth > 0)
    llvm::append_range(counters, vocabulary.steady);
  for (Term claim : patterns)
    for (Term symbol : freeSymbols(claim))
      for (Term other : counters) {
        if (!symbol.isInteger() ||
            (!claim->hasArray && !llvm::is_contained(vocabulary.changing, other)))
          continue;
        // The templates cover a bound between a variable and a constant.
        if (claim->degree <= 1 && !claim->hasQuantifier && claim->isArithmetic() &&
            freeSymbols(claim).size() == 1)
          continue;
        std::vector<Term> replacements = {other, other + -1, other + 1};
        if (!llvm::is_contained(vocabulary.changing, symbol))
          replacements.push_back(symbol - other);
        for (Term replacement : replacements)
          if (hints.varied.size() < maxVaried)
            hints.varied.push_back(vary(claim, symbol, replacement));
      }
  return hints;
}

} // namespace imp::verify
