// Choosing where to cut the state into regions, when no linear measures do for all of it.
#include "Termination/Proposals.h"
#include "Termination/RegionGraph.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {
namespace {

/// Each cut is tried alone, which costs a whole search.
constexpr size_t maxLoneCuts = 16;
/// The child is killed at the end of its time, so it stops searching and answers before that.
constexpr double searchShare = 0.8;

using Cuts = std::vector<Vector>;

class Splitter {
public:
  Splitter(const Transition &step, const StateSpace &space, ArrayRef<Polyhedron> paths,
           const Budget &budget)
      : step(step), space(space), paths(paths), budget(budget), whole(space, paths), rest(whole) {
    for (const Transition::Variable &variable : step.state)
      if (variable.before.is(Op::Numeral))
        constants[variable.symbol.key()] = variable.before;
  }

  Proposal run(Pieces pieces) {
    if (rest.rank(budget))
      return rest.measures;
    if (pieces == Pieces::One)
      return std::nullopt;
    for (const Cuts &cuts : partitions())
      if (Proposal measures = rankWith(cuts))
        return simplest(cuts, *measures);
    return std::nullopt;
  }

private:
  /// Adds a cut once, whichever side it is given by, if it divides the steps that are left.
  void add(Cuts &cuts, Vector form) const {
    form = tightened(std::move(form));
    auto leading =
        std::find_if(form.begin() + 1, form.end(), [](const Integer &x) { return x != 0; });
    if (leading == form.end())
      return;
    if (*leading < 0)
      form = complement(std::move(form));
    if (!llvm::is_contained(cuts, form) && rest.isDividedBy(form))
      cuts.push_back(std::move(form));
  }

  void addComparisons(Cuts &cuts, ArrayRef<Term> literals) const {
    for (Term literal : literals)
      for (Term measure : measuresOf(literal.is(Op::Not) ? literal[0] : literal))
        if (std::optional<Vector> form = space.formOf(substitute(measure, constants)))
          add(cuts, *form);
  }

  /// The likeliest first.
  std::vector<Cuts> partitions() const {
    Cuts tested;
    addComparisons(tested, step.guards);
    addComparisons(tested, step.branches);
    Cuts entered = tested;
    for (const Polyhedron &path : paths)
      for (const Vector &form : path.shadow(space.width()))
        add(entered, form);
    Cuts signs;
    for (const Transition::Variable &variable : space.variables)
      addComparisons(signs, isNatural(variable.symbol));
    Cuts orders;
    std::vector<Term> distances = measuresOf(step.guards);
    for (auto [i, a] : llvm::enumerate(distances))
      for (Term b : ArrayRef(distances).take_front(i))
        addComparisons(orders, a <= b);

    Cuts all = tested;
    for (const Vector &form : llvm::concat<Vector>(signs, orders, entered))
      add(all, form);
    std::vector<Cuts> found;
    auto offer = [&](const Cuts &cuts) {
      if (!cuts.empty() && !llvm::is_contained(found, cuts))
        found.push_back(cuts);
    };
    offer(tested);
    for (const Vector &form : ArrayRef(all).take_front(maxLoneCuts))
      offer({form});
    for (const Cuts &cuts : {signs, orders, entered, all})
      offer(cuts);
    return found;
  }

  RegionGraph divided(RegionGraph graph, const Cuts &cuts) const {
    for (const Vector &form : cuts)
      if (budget.spent() || !graph.split(form))
        break;
    return graph;
  }

  Proposal rankWith(const Cuts &cuts) const {
    if (budget.spent())
      return std::nullopt;
    RegionGraph graph = divided(rest, cuts);
    return graph.rank(budget) ? Proposal(graph.measures) : std::nullopt;
  }

  /// One measure if there is one, and as few pieces as will do.
  std::vector<Term> simplest(Cuts cuts, std::vector<Term> measures) const {
    auto rankAtOnce = [&](const Cuts &some) {
      RegionGraph graph = divided(whole, some);
      return graph.rankAtOnce(budget) ? Proposal(graph.measures) : std::nullopt;
    };
    measures = rankAtOnce(cuts).value_or(measures);
    for (size_t i = cuts.size(); i-- > 0 && cuts.size() > 1;) {
      Cuts fewer = cuts;
      fewer.erase(fewer.begin() + i);
      Proposal simpler = rankAtOnce(fewer);
      if (!simpler && measures.size() > 1)
        simpler = rankWith(fewer);
      if (simpler) {
        measures = std::move(*simpler);
        cuts = std::move(fewer);
      }
    }
    return measures;
  }

  const Transition &step;
  const StateSpace &space;
  ArrayRef<Polyhedron> paths;
  const Budget &budget;
  const RegionGraph whole;
  /// What measures of one piece leave.
  RegionGraph rest;
  TermMap<Term> constants;
};

} // namespace

Proposal synthesize(const Transition &step, Pieces pieces, Solver &solver, double seconds) {
  return solver.search(step.terms(), seconds, [&](Z3Context &context) -> Proposal {
    Budget budget(solver.deadline, seconds * searchShare);
    StateSpace space(step.terms(), relevantState(step));
    std::optional<std::vector<Polyhedron>> paths = pathsOf(step, space, context);
    return paths ? Splitter(step, space, *paths, budget).run(pieces) : std::nullopt;
  });
}

} // namespace imp::verify
