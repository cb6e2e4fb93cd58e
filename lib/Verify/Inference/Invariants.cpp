#include "Inference/Invariants.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

#include <set>

namespace imp::verify {

Term Cut::reach(Moment moment) const {
  return sites.front()->reach[moment] && sites.back()->reach[moment];
}

Term Cut::marker(Moment moment) const {
  return sites.front()->marker[moment] && sites.back()->marker[moment];
}

std::vector<Term> Cut::at(Moment moment, ArrayRef<Term> formulas) const {
  TermMap<Term> values;
  for (const Site *site : sites)
    for (const LoopVariable &variable : site->variables) {
      values[variable.before.key()] = variable.start;
      values[variable.now.key()] = variable.at[moment];
    }
  return substituteAll(formulas, values);
}

Invariants::Invariants(Solver &solver, std::vector<const Execution *> executions)
    : solver(solver), executions(std::move(executions)) {
  for (const Execution *execution : this->executions)
    for (const Site &site : execution->sites)
      cuts.push_back({{&site}});
}

// A loop's marker is in the path only inside the loop or after it. Taking invariants by their
// markers therefore never assumes a candidate at a place that comes before its own proof.
std::vector<std::pair<size_t, Moment>> Invariants::mentions(Term formula) const {
  llvm::DenseSet<const Node *> present;
  for (Term symbol : freeSymbols(formula))
    present.insert(symbol.key());
  std::vector<std::pair<size_t, Moment>> found;
  for (auto [place, cut] : llvm::enumerate(cuts))
    for (Moment moment : {Head, Exit})
      if (llvm::all_of(cut.sites, [&](const Site *site) {
            return present.contains(site->marker[moment].key());
          }))
        found.emplace_back(place, moment);
  return found;
}

Term Invariants::contextOf(Term formula) const {
  Terms &terms = *formula->store;
  Term known = terms.truth(true);
  for (auto [place, moment] : mentions(formula)) {
    const Cut &cut = cuts[place];
    known = known && implies(cut.marker(moment), terms.all(cut.at(moment, cut.invariants)));
  }
  return known && factsAbout(terms.make(Op::And, {formula, known}), executions);
}

/// Drops the candidates, which come after the first `known` invariants, that may fail.
bool Invariants::dropFailing(Cut &cut, size_t known, Moment moment, Term &lastHypothesis) {
  if (cut.invariants.size() == known)
    return false;
  Term reach = cut.reach(moment);
  Term hypothesis = reach && contextOf(reach);
  if (std::exchange(lastHypothesis, hypothesis) == hypothesis)
    return false;
  std::vector<Term> goals = cut.at(moment, ArrayRef(cut.invariants).drop_front(known));
  hypothesis = hypothesis && factsAbout(goals, executions);
  std::vector<bool> holds = solver.consequences(hypothesis, goals, solver.deadline.stage());
  size_t kept = known;
  for (size_t i = 0; i < goals.size(); ++i)
    if (holds[i])
      cut.invariants[kept++] = cut.invariants[known + i];
  cut.invariants.resize(kept);
  return kept < known + goals.size();
}

bool Invariants::guardsAgree(const Cut &cut) {
  const Site &a = *cut.sites.front();
  const Site &b = *cut.sites.back();
  Term disagree =
      cut.reach(Head) && a.guardIsSafe && b.guardIsSafe && negation(equal(a.guard, b.guard));
  return solver.check(disagree && contextOf(disagree), solver.deadline.stage() / 4).outcome ==
         Outcome::Unsat;
}

bool Invariants::establish(std::vector<std::vector<Term>> candidates) {
  candidates.resize(cuts.size());
  // If a hard candidate exhausts the solver, all fall with it; the easy ones then get a second try.
  std::vector<std::vector<Term>> easy = candidates;
  for (std::vector<Term> &list : easy)
    llvm::erase_if(
        list, [](Term candidate) { return candidate->degree > 1 || candidate->hasQuantifier; });
  double start = processorSeconds();
  bool found = keepInductive(candidates);
  if (easy != candidates && processorSeconds() - start > solver.deadline.stage() / 2)
    found |= keepInductive(easy);
  return found;
}

bool Invariants::keepInductive(ArrayRef<std::vector<Term>> candidates) {
  std::vector<size_t> known;
  std::vector<size_t> pairs;
  for (auto [place, cut] : llvm::enumerate(cuts)) {
    known.push_back(cut.invariants.size());
    for (Term candidate : candidates[place])
      if (!llvm::is_contained(cut.invariants, candidate))
        cut.invariants.push_back(candidate);
    if (cut.sites.size() == 2 && !cut.inStep)
      pairs.push_back(place);
  }
  // A loop is settled before the next is looked at, so that fewer checks are made twice.
  std::vector<std::array<Term, 4>> last(cuts.size());
  for (bool changed = true; changed;) {
    changed = false;
    for (auto [place, cut] : llvm::enumerate(cuts)) {
      changed |= dropFailing(cut, known[place], Entry, last[place][Entry]);
      while (dropFailing(cut, known[place], Back, last[place][Back]))
        changed = true;
    }
    if (!changed)
      llvm::erase_if(pairs, [&](size_t place) {
        if (guardsAgree(cuts[place]))
          return false;
        cuts[place].invariants.clear();
        return changed = true;
      });
  }
  for (size_t place : pairs)
    cuts[place].inStep = true;
  return llvm::any_of(llvm::enumerate(cuts), [&](auto entry) {
    return entry.value().invariants.size() > known[entry.index()];
  });
}

void Invariants::keepOnlyNeeded(std::vector<Term> failures, const Budget &budget,
                                llvm::function_ref<Term(const Cut &, Term)> hasValue) {
  llvm::DenseSet<size_t> optional;
  using Place = std::pair<size_t, size_t>;
  std::set<Place> needed;
  for (size_t next = 0; next < failures.size(); ++next) {
    Term failure = failures[next];
    Terms &terms = *failure->store;
    // By position first, so that each loop's best invariants are preferred.
    std::map<Place, Term> offered;
    for (auto [place, moment] : mentions(failure))
      for (auto [i, formula] : llvm::enumerate(cuts[place].at(moment, cuts[place].invariants))) {
        Term &fact = needed.contains({i, place})
                         ? failure
                         : offered.try_emplace({i, place}, terms.truth(true)).first->second;
        fact = fact && implies(cuts[place].marker(moment), formula);
      }
    if (offered.empty())
      continue;
    auto places = llvm::to_vector(llvm::make_first_range(offered));
    auto facts = llvm::to_vector(llvm::make_second_range(offered));
    failure = failure && factsAbout(terms.make(Op::And, {failure, terms.any(facts)}), executions);
    std::optional<std::vector<size_t>> core = solver.support(failure, facts, budget.left());
    if (!core && optional.contains(next))
      continue;
    if (!core)
      return;
    std::map<size_t, std::vector<Term>> added;
    for (size_t index : *core) {
      auto [i, place] = places[index];
      needed.insert({i, place});
      added[place].push_back(cuts[place].invariants[i]);
    }
    for (const auto &[place, formulas] : added)
      for (Moment moment : {Back, Entry}) {
        const Cut &cut = cuts[place];
        failures.push_back(cut.reach(moment) && negation(terms.all(cut.at(moment, formulas))));
        for (Term formula : formulas)
          if (Term safe = hasValue(cut, formula); !safe.is(Op::True)) {
            optional.insert(failures.size());
            failures.push_back(cut.reach(moment) && negation(cut.at(moment, safe).front()));
          }
      }
  }
  for (auto [place, cut] : llvm::enumerate(cuts)) {
    std::vector<Term> kept;
    for (auto [i, invariant] : llvm::enumerate(cut.invariants))
      if (needed.contains({i, place}))
        kept.push_back(invariant);
    cut.invariants = std::move(kept);
  }
}

} // namespace imp::verify
