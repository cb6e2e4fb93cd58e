#include "Simulation.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

/// `term`, which speaks of the head of `site`, with other values for what the loop changes.
Term moved(Term term, const Site &site, llvm::function_ref<Term(const LoopVariable &)> valueOf) {
  TermMap<Term> values;
  for (const LoopVariable &variable : site.variables)
    if (variable.modified)
      values[variable.at[Head].key()] = valueOf(variable);
  return substitute(term, values);
}

const LoopVariable *namesake(const Site &site, const LoopVariable &variable) {
  auto found = llvm::find_if(site.variables, [&](const LoopVariable &other) {
    return other.now->name == variable.now->name && other.now->rank == variable.now->rank &&
           other.now->isFormula == variable.now->isFormula;
  });
  return found == site.variables.end() ? nullptr : &*found;
}

/// The outcome and the iterations left as functions of a state, each known at a few points.
class Leader {
public:
  struct Point {
    std::vector<Term> values;
    Term outcome; ///< Zero for no final state, and else a number that stands for the final values.
    Term iterationsLeft;
    /// How many iterations to follow from here.
    unsigned lookahead = 0;

    Term ends() const { return negation(isZero(outcome)); }
  };

  /// The loop is in no other and has none inside, so an iteration is a function of what it changes.
  explicit Leader(const Site &site) : site(site), terms(*site.guard->store) {
    for (const LoopVariable &variable : site.variables)
      if (variable.modified)
        changed.push_back(&variable);
  }

  bool isVisibleFrom(const Site &other) const {
    return llvm::all_of(changed, [&](const LoopVariable *v) { return namesake(other, *v); });
  }

  /// A few of the conditions on which an iteration branches.
  std::vector<Term> choices() const {
    std::vector<Term> results;
    results.reserve(changed.size());
    for (const LoopVariable *variable : changed)
      results.push_back(variable->at[Back]);
    std::vector<Term> conditions;
    for (Term term : subterms(results))
      if (term.is(Op::Ite) && term[0]->degree <= 1 && conditions.size() < 4 &&
          !llvm::is_contained(conditions, term[0]))
        conditions.push_back(term[0]);
    return conditions;
  }

  const Point &at(const Site &other, Moment moment, unsigned lookahead = 0) {
    std::vector<Term> values;
    values.reserve(changed.size());
    for (const LoopVariable *variable : changed)
      values.push_back(namesake(other, *variable)->at[moment]);
    Point &point = pointOf(std::move(values));
    point.lookahead = std::max(point.lookahead, lookahead);
    return point;
  }

  /// What the definitions say of the points that `formula` mentions.
  Term lawsFor(Term formula) {
    std::vector<Term> symbols = freeSymbols(formula);
    std::vector<const Point *> starts;
    for (const Point &point : points)
      if (llvm::is_contained(symbols, point.outcome))
        starts.push_back(&point);
    Term laws = terms.truth(true);
    std::vector<std::pair<const Point *, Term>> met;
    for (const Point *point : starts)
      for (unsigned left = point->lookahead + 1; left-- > 0;) {
        std::vector<Term> iteration = iterationFrom(*point);
        Term halts = iteration[0] && negation(iteration[1]);
        Term goesOn = iteration[0] && iteration[1] && iteration[2];
        laws = laws && isNatural(point->iterationsLeft) && implies(halts, point->ends()) &&
               implies(point->ends(), halts || goesOn);
        if (!llvm::is_contained(met, std::pair(point, halts)))
          met.emplace_back(point, halts);
        if (left == 0)
          break;
        const Point &next = pointOf({iteration.begin() + 3, iteration.end()});
        laws = laws && implies(goesOn, keepsOutcome(*point, next) && gains(*point, next));
        point = &next;
      }
    for (auto [i, b] : llvm::enumerate(met))
      for (const auto &a : ArrayRef(met).take_front(i)) {
        Term same = terms.truth(true);
        for (auto [x, y] : llvm::zip(a.first->values, b.first->values))
          same = same && equal(x, y);
        Term sameOutcome = equal(a.first->outcome, b.first->outcome);
        laws =
            laws &&
            implies(same, sameOutcome && equal(a.first->iterationsLeft, b.first->iterationsLeft)) &&
            implies(a.second && b.second && sameOutcome, same);
      }
    return laws;
  }

  static Term keepsOutcome(const Point &from, const Point &to) {
    return equal(from.outcome, to.outcome) &&
           implies(from.ends(), to.iterationsLeft <= from.iterationsLeft);
  }
  static Term gains(const Point &from, const Point &to) {
    return implies(from.ends(), to.iterationsLeft < from.iterationsLeft);
  }

  const Site &site;

private:
  Point &pointOf(std::vector<Term> values) {
    for (Point &point : points)
      if (point.values == values)
        return point;
    return points.emplace_back(
        Point{std::move(values), terms.symbol("outcome"), terms.symbol("iterations")});
  }

  /// Whether the guard has a value, whether it holds, whether the body ends, then its results.
  std::vector<Term> iterationFrom(const Point &point) const {
    std::vector<Term> iteration = {site.guardIsSafe, site.guard, site.bodyEnds};
    TermMap<Term> values;
    for (auto [variable, value] : llvm::zip(changed, point.values)) {
      values[variable->at[Head].key()] = value;
      iteration.push_back(variable->at[Back]);
    }
    return substituteAll(iteration, values);
  }

  Terms &terms;
  std::vector<const LoopVariable *> changed;
  std::deque<Point> points;
};

class Simulation {
public:
  Simulation(const Site &site, unsigned pace, LoopReasoner &reasoner, const Budget &budget)
      : leader(site), terms(*site.guard->store), pace(pace), reasoner(reasoner), budget(budget) {}

  Term run(const Execution &followers) {
    relateGuards(followers);
    // By depth: what is known of the loops in the one that is next to be looked at.
    std::map<unsigned, std::vector<Term>> known;
    for (const Site &site : llvm::reverse(followers.sites)) {
      Term inner = terms.all(std::exchange(known[site.depth + 1], {}));
      if (Term lemma = leader.isVisibleFrom(site) ? follow(site, inner) : Term())
        known[site.depth].push_back(lemma);
    }
    if (known[0].empty())
      return {};
    const Leader::Point &entry = leader.at(leader.site, Entry, pace);
    Term ended = leader.site.marker[Exit];
    Term all = terms.all(known[0]) && equal(ended, entry.ends()) &&
               implies(ended, equal(entry.outcome, leader.at(leader.site, Exit).outcome));
    return implies(leader.site.reach[Entry], all) && leader.lawsFor(all);
  }

private:
  /// A follower may keep the leader's guard in a flag, or iterate only while one of the leader's
  /// branches goes a certain way. Either takes an invariant.
  void relateGuards(const Execution &followers) {
    std::vector<Term> choices = leader.choices();
    std::vector<std::pair<const Site *, Term>> guesses;
    for (const Site &site : followers.sites) {
      if (!leader.isVisibleFrom(site))
        continue;
      auto here = [&](Term term) {
        return moved(term, leader.site,
                     [&](const LoopVariable &variable) { return namesake(site, variable)->now; });
      };
      Term own = moved(site.guard, site, [](const LoopVariable &variable) { return variable.now; });
      if (Term led = here(leader.site.guard); own != led)
        guesses.insert(guesses.end(), {{&site, implies(own, led)}, {&site, implies(led, own)}});
      for (Term choice : choices)
        for (Term way : {choice, negation(choice)})
          guesses.emplace_back(&site, implies(own, here(way)));
    }
    reasoner.tryInvariants(guesses);
  }

  bool isImpossible(Term failure, Term inner) {
    failure = failure && inner && leader.site.reach[Entry];
    return !budget.spent() && reasoner.isImpossible(failure && leader.lawsFor(failure));
  }

  /// What the loop does if it follows the leader, given `inner` about the loops inside it.
  Term follow(const Site &site, Term inner) {
    const Leader::Point &head = leader.at(site, Head, pace);
    const Leader::Point &back = leader.at(site, Back);
    Term again =
        moved(site.guard, site, [](const LoopVariable &variable) { return variable.at[Back]; });
    Term goesOn = implies(head.ends(), site.guardIsSafe && implies(site.guard, site.bodyEnds));
    Term gains = Leader::gains(head, back);
    Term advances = Leader::keepsOutcome(head, back) && implies(again, gains);
    if (!isImpossible(site.reach[Back] && negation(advances), inner) ||
        !isImpossible(site.reach[Head] && negation(goesOn), inner))
      return {};
    const Leader::Point &entry = leader.at(site, Entry);
    const Leader::Point &exit = leader.at(site, Exit, pace);
    Term effect = Leader::keepsOutcome(entry, exit);
    // The loop around this one may owe all its gain to it.
    if (site.depth > 0 && isImpossible(site.reach[Back] && negation(gains), inner)) {
      Term entered =
          moved(site.guard, site, [](const LoopVariable &variable) { return variable.at[Entry]; });
      effect = effect && implies(entered, Leader::gains(entry, exit));
    }
    Term ended = site.marker[Exit];
    return implies(site.reach[Entry], implies(entry.ends(), ended) && implies(ended, effect));
  }

  Leader leader;
  Terms &terms;
  unsigned pace;
  LoopReasoner &reasoner;
  const Budget &budget;
};

} // namespace

Term simulationOf(const Execution &leaders, const Execution &followers, unsigned pace,
                  LoopReasoner &reasoner, const Budget &budget) {
  auto reads = [](const Site &site) { return site.reads; };
  if (llvm::any_of(leaders.sites, reads) || llvm::any_of(followers.sites, reads))
    return {};
  Term all;
  for (auto [place, site] : llvm::enumerate(leaders.sites)) {
    bool hasInner = place + 1 < leaders.sites.size() && leaders.sites[place + 1].depth > 0;
    if (site.depth > 0 || hasInner || budget.spent())
      continue;
    if (Term found = Simulation(site, pace, reasoner, budget).run(followers))
      all = all ? all && found : found;
  }
  return all;
}

} // namespace imp::verify
