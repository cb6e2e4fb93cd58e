// The smallest rationals that meet linear constraints, by the dual simplex method.
//
// There are few unknowns and many constraints, so only the unknowns have rows in the tableau, and a
// constraint costs a pivot only once a solution breaks it.
#pragma once

#include "Termination/Polyhedron.h"

#include <map>
#include <set>

namespace imp::verify {

class LinearProgram {
public:
  /// The sum of the unknowns, each times its factor, is at least `least`.
  struct Constraint {
    std::map<size_t, Integer> factors;
    Integer least;
    bool operator<(const Constraint &other) const {
      return std::tie(least, factors) < std::tie(other.least, other.factors);
    }
  };

  /// Minimises the sum of the unknowns' magnitudes, each times its positive weight.
  explicit LinearProgram(const Vector &weights);

  /// Adds all of these, or else none if it finds no solution with them.
  bool require(const std::set<Constraint> &added);
  /// Times the least common denominator.
  Vector solution() const;

private:
  /// A sum of the variables that are zero in the solution, and of the constant 1.
  using Row = std::map<size_t, mpq_class>;
  struct Tableau {
    /// An unknown is the difference of two that are not negative. The last row is the objective.
    std::vector<Row> rows;
    bool pivot(const Row &broken);
  };

  std::optional<Row> findBroken();
  Vector scaledValues(Integer &denominator) const;

  Tableau tableau;
  std::vector<Constraint> constraints;
};

} // namespace imp::verify
