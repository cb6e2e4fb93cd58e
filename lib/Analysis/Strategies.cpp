// Choices that follow from the ranges: reciprocals for divisions, and selects for branches.
#include "Planning.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::native {

bool isInnermost(const Step &loop) {
  bool holdsLoop = false;
  forEachStep(loop.steps[0],
              [&](const Step &inner) { holdsLoop |= inner.kind == Step::Kind::Loop; });
  return !holdsLoop;
}

bool hasCheck(const Terms &terms, const Term &term, const Meaning &meaning) {
  return (term.mayOverflow && meaning.intMode != IntMode::Wrap) ||
         (term.divides() && terms[term.right].range.has(0));
}

bool mayOutgrow(const WordPlan &plan) {
  bool found = false;
  forEachStep(plan.loop, [&](const Step &step) {
    if (step.kind == Step::Kind::Assign && step.isReached && step.meaning.intMode == IntMode::Exact)
      for (const Terms &terms : step.values)
        found |=
            llvm::any_of(terms, [](const Term &term) { return term.mayOverflow && !term.isWide; });
  });
  return found;
}

bool usesDivider(const Terms &terms, const Term &term) {
  return term.divides() && !term.hasReciprocal && !terms[term.right].range.isConstant();
}

namespace {

/// A reciprocal costs one division, so it is worked out before the outermost of `loops` that
/// leaves the divisor alone. It serves natural numbers only.
void chooseReciprocals(Step &step, llvm::SmallVectorImpl<Step *> &loops) {
  if (!step.isReached)
    return;
  if (step.kind == Step::Kind::Loop)
    loops.push_back(&step);
  forEachOwnTerms(step, [&](Terms &terms) {
    for (Term &term : terms) {
      const Term &divisor = terms[term.right];
      if (!usesDivider(terms, term) || divisor.kind != Term::Kind::Variable ||
          divisor.range.low < 0 || terms[term.left].range.low < 0)
        continue;
      auto *home = llvm::find_if(loops, [&](const Step *loop) {
        return !llvm::is_contained(loop->targets, divisor.local);
      });
      term.hasReciprocal = home != loops.end();
      if (term.hasReciprocal && !llvm::is_contained((*home)->divisors, divisor.local))
        (*home)->divisors.push_back(divisor.local);
    }
  });
  for (Step &inner : step.steps)
    chooseReciprocals(inner, loops);
  if (step.kind == Step::Kind::Loop)
    loops.pop_back();
}

/// Roughly the cycles that working out a term takes; none if it must not run unguarded.
std::optional<unsigned> speculationCost(const Terms &terms, const Term &term) {
  if (term.kind != Term::Kind::Binary && term.kind != Term::Kind::Negate)
    return 0;
  if (!term.divides())
    return term.is(Operator::Mul) ? 2 : 1;
  Interval divisor = terms[term.right].range;
  if (term.wideDividend || usesDivider(terms, term) || (!term.hasReciprocal && divisor.low < 1))
    return std::nullopt;
  return divisor.isConstant() && (divisor.low & (divisor.low - 1)) == 0 ? 1 : 6;
}

/// LLVM makes selects of small branches, but not where a side has a check, and it sees a
/// reciprocal as too dear, though a mispredicted branch costs more.
bool shouldSelect(const Step &branch) {
  constexpr unsigned mostCycles = 12;
  if (branch.condition.kind != Condition::Kind::Compare)
    return false;
  bool isSimple = true;
  bool needsHelp = false;
  unsigned cycles = 0;
  for (const Step &side : branch.steps)
    forEachStep(side, [&](const Step &step) {
      isSimple &=
          step.isReached && (step.kind == Step::Kind::Assign || step.kind == Step::Kind::Skip ||
                             step.kind == Step::Kind::Sequence);
      cycles += step.targets.size();
      for (const Terms &terms : step.values)
        for (const Term &term : terms) {
          cycles += speculationCost(terms, term).value_or(mostCycles + 1);
          needsHelp |= term.hasReciprocal || hasCheck(terms, term, step.meaning);
        }
    });
  return isSimple && needsHelp && cycles <= mostCycles;
}

/// A select would make the next turn wait for the divider, where a branch lets it run ahead. And
/// a quotient or a remainder by a variable seldom equals one given number.
std::optional<bool> predict(const Condition &guard) {
  bool divides = false;
  forEachTerms(guard, [&](const Terms &terms) {
    divides |= llvm::any_of(terms, [&](const Term &term) { return usesDivider(terms, term); });
  });
  if (!divides || guard.kind != Condition::Kind::Compare ||
      (guard.op != Operator::Eq && guard.op != Operator::Neq))
    return std::nullopt;
  return guard.op == Operator::Neq;
}

} // namespace

void chooseStrategies(WordPlan &plan, const PlanOptions &options) {
  llvm::SmallVector<Step *, 4> loops;
  chooseReciprocals(plan.loop, loops);
  findNearlyReduced(plan);
  forEachStep(plan.loop, [&](Step &step) {
    if (options.narrows && mayUseHalfWords(step))
      step.halfWordSums = findHalfWordSums(step);
    if (step.kind != Step::Kind::Branch || !step.isReached)
      return;
    step.likely = predict(step.condition);
    step.selects = !step.likely && !options.countsGas && shouldSelect(step);
  });
}

} // namespace imp::native
