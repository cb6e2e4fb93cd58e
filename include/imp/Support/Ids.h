// What the surface tree and Core have in common.
#pragma once

#include <cstdint>

namespace imp {

/// A variable of the source keeps its number in Core, and that is its slot in the runtime.
enum class VarId : uint32_t {};
/// A statement of the surface tree.
enum class StmtId : uint32_t {};

/// A procedure keeps its number in Core too.
enum class ProcedureId : uint32_t {};

template <class Id>
constexpr uint32_t indexOf(Id id) {
  return static_cast<uint32_t>(id);
}

/// What a variable holds, or what an expression gives.
struct Shape {
  /// Of the value, or of each element. A truth value is kept as 0 or 1.
  bool isTruth = false;
  /// The number of an array's dimensions, at most `mostDimensions`; 0 for a scalar.
  uint8_t rank = 0;
  /// The array is a map from Z, and has one dimension.
  bool isTotal = false;

  static constexpr unsigned mostDimensions = 4;
  /// An array has at most this many elements, not counting a dimension that is empty.
  static constexpr uint64_t mostElements = UINT32_MAX;
  bool isArray() const { return rank > 0; }
  bool operator==(const Shape &) const = default;
};

/// Why a formula must hold. Code has only the first two; the rest are specifications.
enum class Claim : uint8_t { Assume, Assert, Requires, Ensures, Invariant, Decreases, Assertion };

} // namespace imp
