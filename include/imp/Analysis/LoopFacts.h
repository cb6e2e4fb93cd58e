// Range analysis of code that runs on machine words, by abstract interpretation over
// intervals. It takes every stop, an overflow among them, to leave the code. The range of an array
// is that of its elements, and never changes: a store that would not keep it is a stop.
#pragma once

#include "imp/Analysis/ExprFacts.h"
#include "imp/Core/Program.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/SmallVector.h"

#include <unordered_map>

namespace imp::analysis {

/// A range for each variable of a program.
class Ranges {
public:
  Ranges() = default;
  explicit Ranges(size_t count) : intervals(count) {}
  Interval &operator[](VarId variable) { return intervals[indexOf(variable)]; }
  Interval operator[](VarId variable) const { return intervals[indexOf(variable)]; }
  auto variables() const {
    return llvm::map_range(llvm::seq<uint32_t>(0, intervals.size()),
                           [](uint32_t index) { return VarId(index); });
  }
  bool operator==(const Ranges &) const = default;

private:
  llvm::SmallVector<Interval, 12> intervals;
};

struct RangeTest {
  VarId variable;
  Interval range;
};

struct StmtFacts {
  bool isReached = false;

  // Of a loop.
  std::vector<VarId> assigned; ///< Its scalars.
  bool isInnermost = false;
  bool canIterate = false;            ///< An iteration may get back to the head.
  std::optional<Wide> mostIterations; ///< If it surely ends.
  /// The facts hold only if these tests pass before the loop.
  std::vector<RangeTest> tests;
  /// The range of each of `assigned` at the head.
  std::vector<RangeTest> head;

  // Chosen from the ranges, by Transforms/WordVersions/Strategies.cpp.
  /// Variables whose reciprocals are computed before a loop.
  std::vector<VarId> divisors;
  /// If there are any, a loop's body computes on 32 bits, and holds in these variables only what
  /// it has added to them.
  std::vector<VarId> halfWordSums;
  /// An `if` that computes both sides and selects, although they have checks.
  bool selects = false;
  /// For an `if` that should stay a branch: a guess at its guard.
  std::optional<bool> likely;
};

/// Code stops rather than go past these.
struct Limits {
  Interval values = Interval::words();
  std::optional<Wide> iterations; ///< Of one run of a loop.
};

/// A table beside the top level of a program, which must stay in place while the table lives.
class LoopFacts {
public:
  explicit LoopFacts(const core::Program &code, Limits limits = {});

  StmtFacts &operator[](const core::Stmt &stmt) { return statements.at(&stmt); }
  const StmtFacts &operator[](const core::Stmt &stmt) const { return statements.at(&stmt); }
  ExprFacts &operator[](const core::Expr &expr) { return expressions.at(&expr); }
  const ExprFacts &operator[](const core::Expr &expr) const { return expressions.at(&expr); }

  /// Ranges that hold at the head of `loop` on every iteration, given those before it.
  Ranges findInvariant(const core::Stmt &loop, const Ranges &entry);
  /// Fills in the table.
  void analyse(const Ranges &entry);

  /// What one run of `body` may add to a variable, if all it does to it is add. Given `resets`, it
  /// may also assign other values, which go there; the growth is then that of any part of the run.
  std::optional<Interval> growthOf(VarId variable, const core::Block &body,
                                   Interval *resets = nullptr) const;

  const core::Program *code;
  Limits limits;

private:
  std::unordered_map<const core::Stmt *, StmtFacts> statements;
  std::unordered_map<const core::Expr *, ExprFacts> expressions;
};

} // namespace imp::analysis
