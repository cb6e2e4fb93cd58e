// Hoare logic on the surface tree, with no solver.
//
// One calculus of weakest preconditions gives the conditions of an outline, the annotated program
// and the proof tree, so what is shown is what is checked. It substitutes, as a course does. The
// price is that formulas can grow fast, so their size is bounded.
//
// An assertion holds where it has a value and is true. So only code has side conditions.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Source/Diagnostics.h"
#include "imp/Support/Meaning.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/Error.h"

namespace imp::hoare {

// clang-format off
enum class Rule : uint8_t {
  Consequence, Skip, Abort, Assign, Assume, Assert, Print, Seq, If, Choice, While, Repeat, For,
  Block, Call, Return, Break, Continue, Halt, Throw, Try,
};

/// What a formula is shown for.
enum class Purpose : uint8_t {
  Ensures, Assertion, Assert, InvariantEntry, InvariantPreserved, Requires,
  Divisor, Overflow, Index, Size, Exponent, Factorial, Definition, Result, Uncaught,
  Abort, MeasureBounded, MeasureDecreases,
  Termination, ///< Where there is no measure: the loop takes no turn, or the call is not made.
};
// clang-format on

struct PurposeInfo {
  StringRef name;    ///< In JSON.
  StringRef claim;   ///< What must be shown.
  StringRef failure; ///< What it means if that fails.
};

PurposeInfo infoOf(Purpose purpose);
StringRef nameOf(Rule rule);
Rule ruleOf(const Program &program, const Stmt &stmt);

/// A step of an outline, which is right if `premise` entails `conclusion`.
struct Condition {
  Rule rule;
  Purpose purpose;
  SourceRange range; ///< Of what is shown.
  SourceRange from;  ///< Of the assertion or the loop that the step starts from.
  ExprId premise;
  ExprId conclusion;
  /// The assertion that the rule would give, where a rule other than Consequence has a say.
  std::optional<ExprId> expected;
  /// The simple statements that the step passes. `expected` belongs before the statement at
  /// `start` if there are any, and else at `range`.
  std::optional<SourceRange> code;
  SourceRange start;
  /// The conclusion only repeats parts of the premise.
  bool isTrivial = false;
};

/// `premise -> conclusion`
ExprId implicationOf(Program &program, const Condition &condition);

struct Options {
  Meaning meaning;
  bool total = false;
  /// After an assertion only it is known. Otherwise it is one more thing to show, as an `assert`.
  bool assertionsForget = true;
  /// Keeps what `annotate` and `buildTree` need.
  bool keepsAssertions = false;
};

/// The assertions that the calculus found round a statement.
struct Surroundings {
  ExprId pre;   ///< Between the statement and the assertions written before it.
  ExprId post;  ///< Between it and those written after it.
  ExprId after; ///< Past those.
};

/// A guard that neither reads, chooses nor calls a procedure.
struct PlainGuard {
  ExprId value;
  ExprId needs; ///< What gives it a value.
};

struct LoopProof {
  ExprId invariant;
  /// It holds where the body of a `repeat` starts, rather than before the guard.
  bool testsLast = false;
  /// If the guard is plain: what is known when a turn starts, and when the guard is false.
  std::optional<ExprId> turn, exit;
  bool breaks = false;
  /// The conditions that start from the invariant, and those of them that no triple about the
  /// body and no exit stands for.
  std::vector<Condition> conditions, sideConditions;
};

/// `{pre} body {post}`, of the program or of a procedure.
struct Triple {
  std::optional<ProcedureId> procedure;
  ExprId pre, post;
  ExprId start; ///< The precondition, and what else is known there, such as `old(x) = x`.
};

struct Proof {
  /// A copy, to which every formula has been added.
  Program program;
  Options options;
  /// The weakest precondition of the program, and what its own precondition must entail.
  ExprId weakest{};
  std::vector<Condition> ofPrecondition;
  /// Those that start elsewhere.
  std::vector<Condition> others;
  /// The loops from which conditions start, and those that have no invariant and so were given
  /// `true`.
  std::vector<SourceRange> loopRanges, bareLoops;
  /// The recursive procedures that have no `ensures`.
  std::vector<SourceRange> bareRecursions;

  std::vector<Triple> triples;
  llvm::DenseMap<StmtId, Surroundings> surroundings;
  llvm::DenseMap<ExprId, PlainGuard> guards;
  llvm::DenseMap<StmtId, LoopProof> loops;

  /// All, in source order.
  std::vector<Condition> conditions() const;
};

/// Whether it has an assertion `{⇓ Q}` or `[Q]`.
bool asksForTotal(const Program &program);

/// The first assertion that is neither a precondition nor a postcondition.
std::optional<SourceRange> findInnerAssertion(const Program &program);

// A failure of these two has been added to `diagnostics`. Its exit code tells a program that the
// rules do not take from a formula that is too large.

/// Applies the rules to the program, and to each procedure that has a contract or is recursive.
llvm::Expected<Proof> applyRules(const Program &program, const Options &options,
                                 Diagnostics &diagnostics);

/// The strongest postcondition of the precondition, if the conditions of `proof` hold.
llvm::Expected<ExprId> strongestPostcondition(Proof &proof, Diagnostics &diagnostics);

/// The arrays that the rules have introduced into `formula`, since no quantifier ranges over one.
std::vector<VarId> findFreshArrays(const Program &program, ExprId formula);

/// The program with an assertion between any two statements, wherever one can be written. Its
/// contract is one precondition and one postcondition.
Program annotate(const Proof &proof);

} // namespace imp::hoare
