// Runs statements on symbolic states, splitting at each branch.
#pragma once

#include "imp/Summary/LoopSummary.h"

namespace imp {

using Paths = std::vector<Path>;

inline constexpr const char *innerNotPolynomial = "an inner loop's result is not a polynomial";
inline constexpr const char *usesArray = "it uses an array";

class PathFinder {
public:
  /// The loops that it meets must have been analysed.
  explicit PathFinder(Summarizer &summarizer)
      : summarizer(summarizer), algebra(summarizer.algebra) {}

  /// The paths through one iteration of a loop, from before its guard.
  Paths iterationsOf(const core::Loop &loop);
  Paths run(ArrayRef<core::Stmt> statements, Paths paths);

  /// Why a path that may be taken was dropped first; empty if none was.
  std::string obstacle;
  /// Whether it followed an inner loop that has a system.
  bool metSystem = false;

private:
  struct Branches {
    Paths yes;
    Paths no;
  };

  Paths run(const core::Stmt &stmt, Paths paths);
  Paths runAssign(const core::Assign &assign, Paths paths);
  Paths runIf(const core::If &choice, Paths paths);
  Paths runScope(const core::Scope &scope, Paths paths);
  Paths runLoop(const core::Loop &loop, Paths paths);
  Paths runFromHead(const core::Loop &loop, const Paths &paths);
  void finishLoop(const core::Loop &loop, const Path &path, std::vector<size_t> &taken,
                  Paths &finished);
  std::optional<Paths> unroll(const core::Loop &loop, Paths paths);

  Branches split(const core::Condition &condition, Paths paths);
  Branches splitJunction(const core::Condition &junction, Paths paths);
  Branches splitIff(const core::Condition &chain, Paths paths);
  Polynomial difference(const core::Expr &left, const core::Expr &right, Path &path);
  Polynomial evaluate(const core::Expr &expr, Path &path);
  Polynomial read(const core::Expr &expr, const core::Node &variable, Path &path);
  Polynomial apply(ArithmeticOp op, const Polynomial &left, const Polynomial &right, IntMode mode,
                   Path &path);

  /// The branch inside `min`, `max` and `abs`. Where both answers are possible, `path` takes yes,
  /// and no is left in `forks`.
  bool isAtLeast(const Polynomial &left, const Polynomial &right, IntMode mode, Path &path);
  /// Takes a step that evaluates expressions on each path, and on each of its forks.
  void forEachWay(Paths &paths, llvm::function_ref<void(Path &)> step);
  void append(Paths &paths, Paths more);
  Paths giveUp(StringRef reason);

  Summarizer &summarizer;
  Algebra &algebra;
  /// The paths that have left each open scope.
  std::map<core::Label, Paths> exited;
  Paths forks;
  Origin origin = Origin::Body;
  /// The depth of the unrolled loops and of the `repeat` loops being followed.
  unsigned unrolling = 0;
  unsigned repeats = 0;
};

} // namespace imp
