#include "Termination/Polyhedron.h"

#include "imp/Support/Division.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// A box has 2^n vertices, and a cut takes time cubic in their number.
static constexpr size_t maxRays = 200;

Integer dot(const Vector &a, const Vector &b) {
  Integer sum = 0;
  for (auto [x, y] : llvm::zip(a, b))
    mpz_addmul(sum.get_mpz_t(), x.get_mpz_t(), y.get_mpz_t());
  return sum;
}

static Vector negated(Vector vector) {
  for (Integer &entry : vector)
    entry = -entry;
  return vector;
}

Vector complement(Vector form) {
  ++form[0];
  return negated(std::move(form));
}

/// Divides all entries by the common divisor of those from `first` on, rounding down.
static Vector reduced(Vector vector, size_t first) {
  Integer divisor = 0;
  for (const Integer &entry : llvm::drop_begin(vector, first))
    divisor = gcd(divisor, entry);
  if (divisor > 1)
    for (Integer &entry : vector)
      entry = quotient(entry, divisor, DivMode::Floor);
  return vector;
}

Vector tightened(Vector form) { return reduced(std::move(form), 1); }

/// The combination of `a` and `b` at which a form with these values is zero. `atA` is positive.
static Vector cancel(const Vector &a, const Integer &atA, Vector b, const Integer &atB) {
  if (atB == 0)
    return b;
  for (auto [x, y] : llvm::zip(a, b)) {
    y *= atA;
    mpz_submul(y.get_mpz_t(), x.get_mpz_t(), atB.get_mpz_t());
  }
  return reduced(std::move(b), 0);
}

static Vector unit(size_t width, size_t place) {
  Vector vector(width);
  vector[place] = 1;
  return vector;
}

Cone::Cone(size_t width) {
  lines.reserve(width);
  for (size_t i = 0; i < width; ++i)
    lines.push_back(unit(width, i));
}

/// If a line crosses the cut, all else slides along it into the cut, and half of it stays as a ray.
bool Cone::cutLine(const Vector &form) {
  auto crossing = llvm::find_if(lines, [&](const Vector &line) { return dot(form, line) != 0; });
  if (crossing == lines.end())
    return false;
  Vector half = dot(form, *crossing) > 0 ? *crossing : negated(*crossing);
  lines.erase(crossing);
  Integer value = dot(form, half);
  for (Vector &line : lines)
    line = cancel(half, value, line, dot(form, line));
  for (Ray &ray : rays) {
    ray.direction = cancel(half, value, ray.direction, dot(form, ray.direction));
    ray.touches.push_back(true);
  }
  rays.push_back({std::move(half), llvm::SmallBitVector(cuts++, true)});
  rays.back().touches.push_back(false);
  return true;
}

bool Cone::areAdjacent(const Ray &a, const Ray &b, const llvm::SmallBitVector &common) const {
  return llvm::all_of(rays, [&](const Ray &other) {
    return &other == &a || &other == &b || common.test(other.touches);
  });
}

void Cone::cut(const Vector &form) {
  if (cutLine(form))
    return;
  Vector values;
  values.reserve(rays.size());
  for (const Ray &ray : rays)
    values.push_back(dot(form, ray.direction));
  if (llvm::all_of(values, [](const Integer &value) { return value >= 0; }))
    return;
  std::vector<Ray> kept;
  for (auto [ray, value] : llvm::zip(rays, values)) {
    if (value >= 0)
      kept.emplace_back(ray).touches.push_back(value == 0);
    for (auto [other, otherValue] : llvm::zip(rays, values)) {
      if (value <= 0 || otherValue >= 0)
        continue;
      llvm::SmallBitVector common = ray.touches & other.touches;
      if (!areAdjacent(ray, other, common))
        continue;
      common.push_back(true);
      kept.push_back({cancel(ray.direction, value, other.direction, otherValue), common});
    }
    if (kept.size() > maxRays)
      return;
  }
  rays = std::move(kept);
  ++cuts;
}

std::vector<Vector> Cone::generators() const {
  std::vector<Vector> all;
  all.reserve(2 * lines.size() + rays.size());
  for (const Vector &line : lines)
    all.insert(all.end(), {line, negated(line)});
  for (const Ray &ray : rays)
    all.push_back(ray.direction);
  return all;
}

Polyhedron::Polyhedron(size_t width, ArrayRef<Vector> forms) : width(width), cone(width) {
  cone.cut(unit(width, 0));
  for (const Vector &form : forms)
    cone.cut(tightened(form));
  roundBounds();
}

/// Where the least or the greatest value of a coordinate is a fraction, cuts at the next integer.
void Polyhedron::roundBounds() {
  spanning = cone.generators();
  for (size_t i = 1; i < width; ++i)
    for (int sign : {1, -1}) {
      if (llvm::all_of(spanning, [](const Vector &each) { return each[0] <= 1; }))
        return;
      if (llvm::any_of(spanning,
                       [&](const Vector &each) { return each[0] == 0 && sign * each[i] < 0; }))
        continue;
      std::optional<Integer> offset;
      for (const Vector &vertex : spanning)
        if (vertex[0] > 0) {
          Integer needed = quotient(Integer(-sign * vertex[i]), vertex[0], DivMode::Floor);
          offset = std::max(needed, offset.value_or(needed));
        }
      Vector bound(width);
      bound[0] = offset.value_or(0);
      bound[i] = sign;
      if (entails(bound))
        continue;
      cone.cut(bound);
      spanning = cone.generators();
    }
}

Polyhedron Polyhedron::where(const Vector &form) const {
  Polyhedron part = *this;
  if (!entails(form)) {
    part.cone.cut(form);
    part.roundBounds();
  }
  return part;
}

std::vector<Vector> Polyhedron::shadow(size_t entries) const {
  // The forms that hold on a polyhedron are a cone, which its generators cut out.
  Cone forms(entries);
  for (const Vector &generator : spanning)
    forms.cut(Vector(generator.begin(), generator.begin() + entries));
  return forms.generators();
}

bool Polyhedron::isEmpty() const {
  return llvm::all_of(spanning, [](const Vector &generator) { return generator[0] == 0; });
}

bool Polyhedron::entails(const Vector &form) const {
  return llvm::all_of(spanning, [&](const Vector &generator) { return dot(form, generator) >= 0; });
}

} // namespace imp::verify
