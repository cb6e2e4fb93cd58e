#include "Termination/RegionGraph.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

namespace imp::verify {

// Each edge is tried in a linear program, whose unknowns grow with the regions and the phases.
static constexpr size_t maxSplits = 8;
static constexpr size_t maxEdges = 100;
static constexpr size_t maxPhases = 4;
static constexpr size_t maxEdgesWithOwnPhases = 8;
/// Against 1 for a constant: a measure with fewer variables reads better, whatever its offset.
static constexpr int variableWeight = 10000;

/// Measures f1 to fn with unknown coefficients (Leike and Heizmann's nested template). On an edge
/// that they account for, f1 falls, each later one rises by at most the one before it, and fn is
/// not negative. The first that is not negative therefore falls. On other edges none rises.
class RegionGraph::Template {
public:
  using Constraints = std::set<LinearProgram::Constraint>;

  Template(const RegionGraph &graph, size_t phases)
      : regions(graph.regions()), width(graph.space->width()), phases(phases) {}

  Vector weights() const {
    Vector all(phases * regions.size() * width, variableWeight);
    for (size_t i = 0; i < all.size(); i += width)
      all[i] = 1;
    return all;
  }

  /// Adds that the measures account for the edge, or else that none of them rises on it.
  void describe(const Edge &edge, bool accounts, Constraints &constraints) const {
    for (const Vector &generator : edge.steps.generators()) {
      for (size_t phase = 0; phase < phases; ++phase) {
        LinearProgram::Constraint falls{{}, accounts && phase == 0 ? generator[0] : 0};
        add(falls, phase, edge.from, generator, Before);
        add(falls, phase, edge.to, generator, MinusAfter);
        if (accounts && phase > 0)
          add(falls, phase - 1, edge.from, generator, Before);
        constraints.insert(std::move(falls));
      }
      if (accounts) {
        LinearProgram::Constraint bounded;
        add(bounded, phases - 1, edge.from, generator, Before);
        constraints.insert(std::move(bounded));
      }
    }
  }

  Piecewise piecesOf(const Vector &solution, size_t phase) const {
    Piecewise pieces;
    for (Region region : regions)
      pieces[region] = ArrayRef(solution).slice(firstUnknown(phase, region), width);
    return pieces;
  }

private:
  enum Addend : uint8_t { Before, MinusAfter };

  size_t firstUnknown(size_t phase, Region region) const {
    return (phase * regions.size() + (llvm::find(regions, region) - regions.begin())) * width;
  }

  void add(LinearProgram::Constraint &constraint, size_t phase, Region region,
           const Vector &generator, Addend addend) const {
    size_t first = firstUnknown(phase, region);
    for (size_t i = 0; i < width; ++i) {
      const Integer &value = generator[addend == Before || i == 0 ? i : i + width - 1];
      if (value == 0)
        continue;
      Integer &factor = constraint.factors[first + i];
      factor += addend == Before ? value : -value;
      if (factor == 0)
        constraint.factors.erase(first + i);
    }
  }

  std::vector<Region> regions;
  size_t width;
  size_t phases;
};

RegionGraph::RegionGraph(const StateSpace &space, ArrayRef<Polyhedron> paths) : space(&space) {
  edges.reserve(paths.size());
  for (const Polyhedron &path : paths)
    edges.push_back({path});
}

bool RegionGraph::split(const Vector &form) {
  if (splits.size() == maxSplits)
    return false;
  const std::array sides = {complement(form), form};
  std::vector<Edge> parts;
  for (const Edge &edge : edges)
    for (Region from : {0, 1}) {
      Polyhedron starting = edge.steps.where(space->before(sides[from]));
      for (Region to = 0; to < 2 && !starting.isEmpty(); ++to)
        if (Polyhedron part = starting.where(space->after(sides[to])); !part.isEmpty())
          parts.push_back(
              {std::move(part), edge.from | from << splits.size(), edge.to | to << splits.size()});
      if (parts.size() > maxEdges)
        return false;
    }
  edges = std::move(parts);
  splits.push_back(form);
  return true;
}

bool RegionGraph::isDividedBy(const Vector &form) const {
  return llvm::none_of(std::array{form, complement(form)}, [&](const Vector &side) {
    return llvm::all_of(edges,
                        [&](const Edge &edge) { return edge.steps.entails(space->before(side)); });
  });
}

std::vector<RegionGraph::Region> RegionGraph::regions() const {
  std::set<Region> all;
  for (const Edge &edge : edges)
    all.insert({edge.from, edge.to});
  return {all.begin(), all.end()};
}

Term RegionGraph::termOf(const Piecewise &pieces, size_t level) const {
  if (pieces.size() == 1)
    return space->termOf(pieces.begin()->second);
  std::array<Piecewise, 2> sides;
  for (const auto &piece : pieces)
    sides[piece.first >> level & 1].insert(piece);
  if (sides[0].empty() || sides[1].empty())
    return termOf(pieces, level + 1);
  Term above = termOf(sides[1], level + 1);
  Term below = termOf(sides[0], level + 1);
  // `ite` would pull common summands out of the pieces, which reads worse.
  return above == below ? above
                        : space->terms.make(Op::Ite, {space->testOf(splits[level]), above, below});
}

/// Removes the edges that are on no cycle, by a measure that counts the regions still in reach.
/// Gives the others by strongly connected component.
std::vector<RegionGraph::Group> RegionGraph::keepCycles() {
  std::map<Region, std::set<Region>> reach;
  for (Region region : regions())
    reach[region] = {region};
  for (bool grew = true; std::exchange(grew, false);)
    for (const Edge &edge : edges)
      for (Region region : reach[edge.to])
        grew |= reach[edge.from].insert(region).second;
  auto leaves = [&](const Edge &edge) { return !reach[edge.to].contains(edge.from); };
  if (llvm::any_of(edges, leaves)) {
    Piecewise counts;
    for (const auto &[region, others] : reach)
      counts.try_emplace(region, space->width()).first->second[0] = others.size() - 1;
    measures.push_back(termOf(counts));
    llvm::erase_if(edges, leaves);
  }
  std::map<Region, Group> components;
  for (auto [i, edge] : llvm::enumerate(edges))
    components[*reach[edge.from].begin()].push_back(i);
  auto groups = llvm::make_second_range(components);
  return {groups.begin(), groups.end()};
}

/// Takes `count` measures that account for as many of the groups as they can, if for any.
bool RegionGraph::takePhases(size_t count, ArrayRef<Group> groups, const Budget &budget) {
  Template shape(*this, count);
  LinearProgram program(shape.weights());
  std::set<size_t> accounted;
  for (const Group &group : groups) {
    if (budget.spent() || accounted.contains(group.front()))
      continue;
    Template::Constraints constraints;
    for (auto [i, edge] : llvm::enumerate(edges))
      if (bool isIn = llvm::is_contained(group, i); isIn || accounted.empty())
        shape.describe(edge, isIn, constraints);
    if (program.require(constraints))
      accounted.insert(group.begin(), group.end());
  }
  if (accounted.empty())
    return false;
  Vector solution = program.solution();
  for (size_t phase = 0; phase < count; ++phase)
    measures.push_back(termOf(shape.piecesOf(solution, phase)));
  for (size_t i : llvm::reverse(accounted))
    edges.erase(edges.begin() + i);
  return true;
}

bool RegionGraph::rankAtOnce(const Budget &budget) {
  auto all = llvm::seq(edges.size());
  return edges.empty() || takePhases(1, Group(all.begin(), all.end()), budget);
}

bool RegionGraph::rank(const Budget &budget) {
  for (bool advanced = true; advanced && !rankAtOnce(budget);) {
    std::vector<Group> components = keepCycles();
    std::vector<Group> groups = components;
    for (const Group &component : components)
      for (size_t i : component)
        if (component.size() > 1)
          groups.push_back({i});
    advanced = false;
    for (size_t count = 1; count <= maxPhases && !advanced && !edges.empty(); ++count)
      advanced = takePhases(
          count, count == 1 || edges.size() <= maxEdgesWithOwnPhases ? groups : components, budget);
  }
  return edges.empty();
}

} // namespace imp::verify
