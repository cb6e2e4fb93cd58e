// Steps between regions of the state, and linear measures with coefficients for each region.
#pragma once

#include "Solver/Isolation.h"
#include "Termination/LinearProgram.h"
#include "Termination/Paths.h"

namespace imp::verify {

/// Taking a measure removes the edges that it accounts for, until none is left.
class RegionGraph {
public:
  /// One region, with an edge for each path.
  RegionGraph(const StateSpace &space, ArrayRef<Polyhedron> paths);

  /// Cuts each region where `form` becomes negative, unless that makes too many edges.
  bool split(const Vector &form);
  /// Whether some steps start on each side of this cut.
  bool isDividedBy(const Vector &form) const;

  /// These say whether no edge is left.
  bool rankAtOnce(const Budget &budget);
  bool rank(const Budget &budget);

  /// Those taken so far, in lexicographic order.
  std::vector<Term> measures;

private:
  /// Bit i says that the form of split i is not negative.
  using Region = unsigned;
  struct Edge {
    Polyhedron steps;
    Region from = 0;
    Region to = 0;
  };
  using Group = std::vector<size_t>;
  using Piecewise = std::map<Region, Vector>;
  class Template;

  std::vector<Region> regions() const;
  std::vector<Group> keepCycles();
  bool takePhases(size_t count, ArrayRef<Group> groups, const Budget &budget);
  Term termOf(const Piecewise &pieces, size_t level = 0) const;

  const StateSpace *space;
  std::vector<Vector> splits;
  std::vector<Edge> edges;
};

} // namespace imp::verify
