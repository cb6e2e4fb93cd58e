// Convex sets of points, kept as their vertices and rays (Motzkin's double description).
//
// A linear form is not negative on a polyhedron exactly if it is not negative on each of these.
// That is Farkas' lemma without its multipliers, so the unknowns of a measure are its coefficients
// alone.
#pragma once

#include "imp/Support/Basics.h"

#include "llvm/ADT/SmallBitVector.h"

#include <vector>

namespace imp::verify {

/// In a linear form the first entry is the constant. In a generator it is the denominator of a
/// vertex, or 0 for a ray.
using Vector = std::vector<Integer>;

Integer dot(const Vector &a, const Vector &b);
/// The form that is not negative at just those integer points where `form` is negative.
Vector complement(Vector form);
/// A form with coprime coefficients that is not negative at the same integer points.
Vector tightened(Vector form);

/// All sums of multiples of some vectors, with factors that are not negative.
class Cone {
public:
  /// The whole space.
  explicit Cone(size_t width);

  /// Keeps the part where `form` is not negative, unless that takes too many generators.
  void cut(const Vector &form);
  std::vector<Vector> generators() const;

private:
  struct Ray {
    Vector direction;
    /// By cut: whether its form is zero here.
    llvm::SmallBitVector touches;
  };
  bool cutLine(const Vector &form);
  bool areAdjacent(const Ray &a, const Ray &b, const llvm::SmallBitVector &common) const;

  std::vector<Vector> lines;
  std::vector<Ray> rays;
  unsigned cuts = 0;
};

/// It has all the integer points that meet its constraints, and perhaps more.
class Polyhedron {
public:
  /// The points at which no form is negative. Each form has `width` entries.
  Polyhedron(size_t width, ArrayRef<Vector> forms);

  Polyhedron where(const Vector &form) const;
  /// The forms that bound its shadow on the first entries.
  std::vector<Vector> shadow(size_t entries) const;

  bool isEmpty() const;
  bool entails(const Vector &form) const;
  ArrayRef<Vector> generators() const { return spanning; }

private:
  void roundBounds();

  size_t width;
  Cone cone;
  std::vector<Vector> spanning;
};

} // namespace imp::verify
