// What a loop does in any number of iterations.
//
// The paths through the guard and the body are found first. A phase is a run of iterations that all
// take one path: it has the state after k iterations as polynomials in k, and the limits on k. A
// loop without branches has one phase. Polynomials are in the values on entry to the phase.
//
// For `while i < n do s := s + i; i := i + 1 od`, with k for iterationsSymbol, that phase has
//
//   start    i - n <= -1
//   limits   n - i - k - 1 >= 0
//   after    i := i + k, s := s + i k + k (k - 1) / 2
//
// and Summarizer::pathsOf the loop gives two paths: i >= n with no change, and i < n with
// i := n, s := s + (n (n - 1) - i (i - 1)) / 2.
#pragma once

#include "imp/Core/Program.h"
#include "imp/Summary/Path.h"

namespace imp {

/// A condition of a path, as it stands before iteration k = 0, 1, ... of a phase.
struct Limit {
  Polynomial value; ///< It depends on iterationsSymbol, though not inside a division.
  Comparison op;    ///< `value op 0` must hold. It is >=, or != where the value is linear.
  Origin origin;
  std::vector<Polynomial> differences; ///< Of the value, in iterationsSymbol.

  bool isLinear() const { return differences.size() == 2; }
  /// Ranges are many and seldom met, so they are checked and not solved.
  bool isCountable() const { return isLinear() && origin != Origin::Range; }
};

/// If `start` holds and every limit holds for 0, ..., k - 1, where k >= 1, then the loop takes
/// `delay + k` iterations along `iteration`, and they lead to `after`.
struct Phase {
  Path iteration;
  /// If not 0, `iteration` is a cycle of this many iterations of the loop, and all else counts
  /// cycles. The polynomials may then be integers only where `start` holds.
  unsigned cycle = 0;
  /// The iterations that it takes for values from before the phase to be flushed out.
  unsigned delay = 0;
  Constraints start;
  std::vector<Limit> limits;
  /// The value of all that `iteration` assigns. Only with a system are there Result symbols.
  Substitution after;
  std::optional<LinearSystem> system;
};

/// Requires enough for a limit of the form `>= 0` to hold on iterations 0 to `last`, where last >=
/// 0. For a linear limit that is exact. It must be known to hold on iteration 0.
void requireThrough(Constraints &conditions, const Limit &limit, const Polynomial &last);

/// The obstacle where a bound on size or work was met.
inline constexpr const char *tooLarge = "its formulas would be too large";

struct LoopSummary {
  std::vector<Phase> phases;
  /// Paths that are taken for one iteration, between phases.
  std::vector<Path> steps;
  /// Why some path has no phase. It is never empty if there are no phases.
  std::string obstacle;
};

struct SummaryOptions {
  Meaning meaning;
  bool countsGas = false;
};

/// Summarises each loop once, with a bounded amount of work. Its statements must stay in place.
class Summarizer {
public:
  Summarizer(const core::Program &program, const SummaryOptions &options)
      : program(program), options(options), algebra(options.meaning.divMode) {}

  /// From the test of its guard.
  const LoopSummary &summarize(const core::Loop &loop) { return analyse(loop).summary; }
  /// Ways through any statements, loops and all. They may overlap, and need not cover all states.
  std::vector<Path> pathsOf(ArrayRef<core::Stmt> statements);

  const core::Program &program;
  const SummaryOptions options;
  Algebra algebra;

private:
  friend class PathFinder;
  struct Analysis {
    LoopSummary summary;
    /// Each phase run until one of its limits, and each step. Found when an outer loop asks.
    std::optional<std::vector<Path>> spans;
  };
  Analysis &analyse(const core::Loop &loop);
  void analyseLoopsIn(ArrayRef<core::Stmt> statements);
  const std::vector<Path> &spansOf(const core::Loop &loop);

  std::map<const core::Loop *, Analysis> analyses;
};

/// Polynomials in the variables that an iteration of the phase leaves unchanged, such as
/// 2 s - i (i - 1). They are candidates for invariants, as a phase need not be the whole loop.
std::vector<Polynomial> conservedQuantities(Algebra &algebra, const Phase &phase);

} // namespace imp
