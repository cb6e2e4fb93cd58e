// What the surface tree and Core have in common.
#pragma once

#include <cstdint>

namespace imp {

/// A variable of the source keeps its number in Core, and that is its slot in the runtime.
enum class VarId : uint32_t {};
/// A statement of the surface tree.
enum class StmtId : uint32_t {};

template <class Id>
constexpr uint32_t indexOf(Id id) {
  return static_cast<uint32_t>(id);
}

/// Why a formula must hold. Code has only the first two; the rest are specifications.
enum class Claim : uint8_t { Assume, Assert, Requires, Ensures, Invariant, Decreases, Assertion };

} // namespace imp
