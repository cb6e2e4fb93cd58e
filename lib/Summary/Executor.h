// Runs statements on symbolic states, splitting at each branch.
#pragma once

#include "imp/Summary/LoopSummary.h"

namespace imp {

using Paths = std::vector<Path>;

/// The obstacle where a bound on size or work was met.
inline constexpr const char *tooLarge = "its formulas would be too large";

inline constexpr const char *innerNotPolynomial = "an inner loop's result is not a polynomial";

class Executor {
public:
  /// The loops that it meets must have been analysed.
  explicit Executor(Summarizer &summarizer)
      : summarizer(summarizer), program(summarizer.program), algebra(summarizer.algebra),
        meaning(summarizer.options.meaning) {}

  /// The paths through one turn of a loop, from before its guard.
  Paths turnsOf(const While &loop);
  Paths run(StmtId id, Paths paths);

  /// Why a path that may be taken was dropped first; empty if none was.
  std::string obstacle;
  /// Whether it followed an inner loop that has a system.
  bool metSystem = false;

private:
  struct Branches {
    Paths yes;
    Paths no;
  };

  Paths runAssign(const Assign &assign, Paths paths);
  Paths runIf(const If &choice, Paths paths);
  Paths runRepeat(const Repeat &repeat, Paths paths);
  Paths runLoop(StmtId id, const Paths &paths);
  void finishLoop(StmtId id, const Path &path, std::vector<size_t> &taken, Paths &finished);
  std::optional<Paths> unroll(const While &loop, Paths paths);
  Paths charge(Paths paths);

  Branches decide(ExprId formula, Paths paths);
  Branches split(ExprId formula, Paths paths);
  Branches splitLogic(const Expr &formula, Paths paths);
  Polynomial difference(const Expr &comparison, Path &path);
  Polynomial evaluate(ExprId id, Path &path);
  Polynomial apply(Operator op, const Polynomial &left, const Polynomial &right, Path &path);
  void requireFit(const Polynomial &value, Path &path);
  bool isIn(IntMode mode) const { return !synthetic && meaning.intMode == mode; }

  void append(Paths &paths, Paths more);
  Paths giveUp(StringRef reason);

  Summarizer &summarizer;
  const Program &program;
  Algebra &algebra;
  const Meaning &meaning;
  /// Of the statement whose own expressions are being evaluated.
  bool synthetic = false;
  Origin origin = Origin::Body;
  /// The depth of the unrolled loops and of the Repeats being followed.
  unsigned unrolling = 0;
  unsigned repeats = 0;
};

} // namespace imp
