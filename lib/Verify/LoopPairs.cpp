#include "LoopPairs.h"

#include "Symbolic/CodeText.h"
#include "Termination/Ranking.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// The same text mentions the same variables in the same order.
static Term sameValues(const Site &a, const Site &b, Moment moment) {
  Term same = a.marker[Exit]->store->truth(true);
  for (auto [x, y] : llvm::zip(a.variables, b.variables))
    if (x.mentioned)
      same = same && equal(x.at[moment], y.at[moment]);
  return same;
}

/// The loop from its guard on, without what a run ignores.
static std::string textOf(CodeText &texts, const Site &site) {
  core::Stmt copy = site.stmt;
  copy.as<core::Loop>()->startsInBody = false;
  std::string text = texts.of(copy);
  // Which of its variables matter at the head depends on their scopes too.
  Footprint footprint = site.program.footprintOf(copy);
  for (const LoopVariable &variable : site.variables)
    if (variable.mentioned)
      text += (variable.isFlag ? "?" : " ") +
              std::to_string(llvm::find(footprint.mentioned, variable.variable) -
                             footprint.mentioned.begin());
  return text;
}

Term congruenceOf(const ExecutionPair &pair) {
  Term laws = pair.sides[0].ends->store->truth(true);
  std::map<std::string, std::vector<const Site *>> byText;
  // The laws grow with the square of the loops. Leaving some out can only cost a proof.
  size_t room = 3000;
  for (const Execution &side : pair.sides) {
    CodeText texts(*side.program);
    for (const Site &site : side.sites) {
      std::vector<const Site *> &alike = byText[textOf(texts, site)];
      for (const Site *other : ArrayRef(alike).take_front(room)) {
        Term ended = site.marker[Exit];
        laws = laws &&
               implies(site.reach[Entry] && other->reach[Entry] && sameValues(site, *other, Entry),
                       equal(ended, other->marker[Exit]) &&
                           implies(ended, sameValues(site, *other, Exit)));
        --room;
      }
      alike.push_back(&site);
    }
  }
  return laws;
}

LoopReasoner::LoopReasoner(const ExecutionPair &pair, RunnerPair &runners, InitialState &initial,
                           const Meaning &meaning, Solver &solver)
    : pair(pair), solver(solver), invariants(solver, pair.both()), lemmas(congruenceOf(pair)) {
  for (auto [i, side] : llvm::enumerate(pair.sides)) {
    llvm::append_range(samples,
                       collectSamples(side, runners[i], InputGenerator(initial, pair.both()),
                                      solver.deadline, pair.reshapings[i]));
    for (const Site &site : side.sites)
      vocabularies.emplace_back(side, site, meaning, Wording::Any);
  }
  size_t firstCount = pair.sides[0].sites.size();
  for (auto [i, a] : llvm::enumerate(pair.sides[0].sites))
    for (auto [j, b] : llvm::enumerate(pair.sides[1].sites))
      // Among many loops, only those at about the same place are worth matching.
      if (a.depth == b.depth && (i > j ? i - j : j - i) <= (firstCount > 4 ? 1 : 3))
        invariants.cuts.push_back({{&a, &b}});
}

Term LoopReasoner::withContext(Term formula) const {
  formula = formula && lemmas;
  formula = formula && factsAbout(formula, pair.both());
  return formula && invariants.contextOf(formula);
}

bool LoopReasoner::isImpossible(Term formula) {
  return solver.check(withContext(formula), solver.deadline.stage() / 4).outcome == Outcome::Unsat;
}

bool LoopReasoner::holdsAtHead(const Cut &cut, Term claim) {
  return isImpossible(cut.reach(Head) && negation(claim));
}

size_t LoopReasoner::placeOf(const Site *site) const {
  return llvm::find_if(vocabularies, [&](const Vocabulary &v) { return &v.site == site; }) -
         vocabularies.begin();
}

void LoopReasoner::tryInvariants(ArrayRef<std::pair<const Site *, Term>> guesses) {
  std::vector<std::vector<Term>> candidates(vocabularies.size());
  for (auto [site, guess] : guesses)
    candidates[placeOf(site)].push_back(guess);
  if (!guesses.empty())
    invariants.establish(std::move(candidates));
}

/// Loops in step end together if each iteration fails in both or in neither.
void LoopReasoner::proveEndingTogether(const Cut &cut) {
  const Site &a = *cut.sites[0];
  const Site &b = *cut.sites[1];
  if (holdsAtHead(cut, equal(a.guardIsSafe, b.guardIsSafe) &&
                           implies(a.guardIsSafe && a.guard, equal(a.bodyEnds, b.bodyEnds))))
    lemmas = lemmas && implies(cut.reach(Entry), equal(a.marker[Exit], b.marker[Exit]));
}

bool LoopReasoner::relateLoops() {
  std::vector<std::vector<Term>> candidates(invariants.cuts.size());
  for (auto [list, cut] : llvm::zip(candidates, invariants.cuts))
    if (cut.sites.size() == 2 && !solver.deadline.passed()) {
      size_t a = placeOf(cut.sites[0]);
      size_t b = placeOf(cut.sites[1]);
      list = guessRelations(vocabularies[a], vocabularies[b], joinSamples(samples[a], samples[b]));
    }
  invariants.establish(std::move(candidates));
  bool any = false;
  // Inner loops come later, and outer ones depend on them.
  for (const Cut &cut : llvm::reverse(invariants.cuts))
    if (cut.inStep) {
      proveEndingTogether(cut);
      any = true;
    }
  return any;
}

/// A loop ends if no iteration fails and it has a ranking, from all starts or from those on one
/// side of its guard's bound.
void LoopReasoner::proveEnding(size_t place) {
  const Cut &cut = invariants.cuts[place];
  const Site &site = *cut.sites[0];
  std::vector<Term> conditions = {site.guard->store->truth(true)};
  std::vector<Term> measures = measuresOf(vocabularies[place].guardLiterals());
  for (Term measure : cut.at(Entry, ArrayRef(measures).take_front(2)))
    conditions.push_back(isNatural(measure));
  for (Term condition : conditions) {
    Term goesOn = site.guardIsSafe && implies(site.guard, site.bodyEnds);
    if (!holdsAtHead(cut, implies(condition, goesOn)) ||
        !findRanking(iterationsOf(invariants, cut, vocabularies[place], condition), solver,
                     Budget(solver.deadline, solver.deadline.stage())))
      continue;
    lemmas = lemmas && implies(site.reach[Entry] && condition, site.marker[Exit]);
    if (condition.is(Op::True)) {
      alwaysEnding.insert(place);
      return;
    }
  }
}

bool LoopReasoner::describeLoops(size_t tier) {
  while (guesses.size() < vocabularies.size() && !solver.deadline.passed())
    guesses.push_back(guessInvariants(vocabularies[guesses.size()], samples[guesses.size()]));
  if (!invariants.establish(tierOf(guesses, tier)) && tier > 0)
    return false;
  for (size_t place = vocabularies.size(); place-- > 0 && !solver.deadline.passed();)
    if (!alwaysEnding.contains(place))
      proveEnding(place);
  return true;
}

} // namespace imp::verify
