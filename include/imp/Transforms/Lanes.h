// Versions of a batch that run its iterations side by side, each in a lane of some vectors.
//
// All values of a version have one type. Range analysis, held to what that type can hold, finds the
// nodes that must be watched. If one goes past the limit in an active lane, the batch fails.
#pragma once

#include "imp/Transforms/Batches.h"

#include "llvm/ADT/BitVector.h"

namespace imp::transforms {

enum class LaneType : uint8_t { Int32, Double, Int64 };

inline StringRef nameOf(LaneType type) {
  return type == LaneType::Int32    ? "32-bit integers"
         : type == LaneType::Double ? "doubles"
                                    : "64-bit integers";
}

/// The sum of two integers must not wrap before it is watched. A quotient by a reciprocal is
/// exact below 2^51, and its dividend may be a sum of three remainders.
inline analysis::Interval limitOf(LaneType type) {
  analysis::Wide most = (analysis::Wide{1} << (type == LaneType::Int32    ? 30
                                               : type == LaneType::Double ? 49
                                                                          : 62)) -
                        1;
  return {-most, most};
}

/// How lanes divide.
struct LaneDivision {
  enum class Way : uint8_t {
    Integer,    ///< Integers by a positive constant, as LLVM does it.
    Reciprocal, ///< A product with the reciprocal, which is computed before the loop.
    Divider,
  };
  Way way;
  bool isSingle = false; ///< On floats in place of doubles.
  /// The dividend is too long for a double, so the rest of a rough quotient is divided again.
  bool isInTwoSteps = false;
};

struct LaneVersion : WordVersion {
  LaneType type;
  /// Once enough lanes have left one of these inner loops, the others wait there, while those
  /// finish their iterations and begin new ones.
  std::vector<const core::Stmt *> waitsIn;
  /// By variable: its value may differ between lanes.
  llvm::BitVector varying;
  /// The counters that differ by 1 from one lane to the next.
  std::vector<VarId> consecutive;

  bool refills() const { return !waitsIn.empty(); }
  unsigned lanesIn(unsigned vectorBits) const {
    return vectorBits / (type == LaneType::Int32 ? 32 : 64);
  }
  bool isUniform(const core::Node &node) const;
  bool isUniform(const core::Condition &condition) const;
  /// Whether neighbouring lanes read neighbouring elements.
  bool isConsecutive(const core::Node &element) const;
  LaneDivision chooseDivision(const analysis::NodeFacts &node) const;
  /// Roughly the instructions for one vector, where an inner loop takes `steps`.
  double costOf(ArrayRef<core::Stmt> statements, unsigned vectorBits, double steps) const;
};

/// Narrowest first, and only those that should beat scalar code on vectors of this size. Their
/// guesses also take in what a run has `seen`, unless that is null.
std::vector<LaneVersion> planLaneVersions(const WordVersions &context, const BatchLoop &loop,
                                          unsigned vectorBits, const analysis::Ranges *seen);

} // namespace imp::transforms
