// The stages by which a loop becomes the loop of a batch.
#pragma once

#include "../WordVersions/Stages.h"

#include "imp/Transforms/Lanes.h"

namespace imp::transforms {

/// What the analysis assumes an inner loop takes, where it only weighs costs.
inline constexpr double assumedSteps = 16;

/// A place where the loop assigns a variable.
struct Site {
  const Stmt *stmt;
  const core::Expr *value; ///< Null for a call.
  const core::Block *block;
  const Stmt *parent; ///< The statement that has that block.
  bool isInInnerLoop;
};

/// How a loop uses each of its scalars.
struct Uses {
  explicit Uses(const core::Program &code);

  struct Use {
    std::vector<Site> sites;
    unsigned reads = 0; ///< In the body.
    unsigned readsInConditions = 0;
    unsigned readsInGuard = 0;
  };
  const Use &operator[](VarId variable) const { return uses[indexOf(variable)]; }
  /// Whether the caller can compute it before the loop.
  bool isInvariant(const Node &root) const;
  bool isOnEveryIteration(const Site &site) const { return site.parent == &loop; }

  const Stmt &loop;
  llvm::SetVector<VarId> storedArrays;

private:
  void add(const Stmt &parent, const core::Block &block, bool isInInnerLoop);
  std::vector<Use> uses;
};

/// A BatchLoop in the making.
struct Draft : BatchLoop {
  core::Loop &loop() { return *scalar.code.body.back().as<core::Loop>(); }
  core::ExprFactory factory() const { return {divMode, scalar.loop().range}; }
  /// A numeral that may stand in the program's own expressions.
  core::Expr number(const Integer &value) const;
  VarId addVariable(const std::string &name);
  VarId addInput(const std::string &name, core::Expr value);
  std::string quoted(VarId variable) const { return "'" + scalar.code[variable].name + "'"; }
  /// Whether it tests that a shortcut, which words cannot take, does not apply.
  bool isGate(const Stmt &stmt) const {
    return stmt.as<core::Test>() && llvm::is_contained(shortcuts, stmt.id);
  }

  IntMode intMode = IntMode::Exact;
  DivMode divMode = DivMode::Trunc;
  /// The conjuncts of the guard that nothing else accounts for.
  std::vector<core::Condition> guards;
  /// The ids of the shortcuts of inner loops.
  std::vector<uint32_t> shortcuts;
  /// Conditions that must hold just before, and just after, a statement.
  std::multimap<const Stmt *, core::Condition> preconditions, postconditions;
};

// Speculation.cpp
/// Makes `abort` of each rare statement, and a test of each branch that leads only to one. It gives
/// whether every run of the block then aborts.
bool speculate(core::Block &block, llvm::function_ref<bool(const Stmt &)> isRare);
/// Whether a variable that iterations pass on looks like a flag or a record, which few of them set.
bool isSeldomAssigned(VarId variable, const Uses &uses);

// Roles.cpp. Each adds to the draft if the variable has that role.
bool findInduction(VarId variable, const Uses &uses, Draft &draft);
bool findGenerator(VarId variable, const Uses &uses, Draft &draft);
bool findExtreme(VarId variable, const Uses &uses, Draft &draft);
/// The conjunct `variable op value`, either way round, where the value is invariant.
struct Bound {
  size_t conjunct;
  Comparison op;
  core::Expr value;
};
std::optional<Bound> findBound(VarId variable, const Uses &uses,
                               ArrayRef<core::Condition> conjuncts);
std::vector<core::Condition> conjunctsOf(const core::Condition &condition);

// Sums.cpp
bool findSum(VarId variable, const Uses &uses, Draft &draft);

// Windows.cpp
/// Gives an array in which iterations may share elements that they store to, if there is one.
std::optional<VarId> findWindows(const Uses &uses, Draft &draft);

// Independence.cpp
/// `isObserved` says whether the value that the loop leaves in a variable of the program matters.
BatchPlan findIndependence(const WordVersions &context, const Stmt &loop, core::Routine routine,
                           llvm::function_ref<bool(VarId)> isObserved);

// Costs.cpp
/// Roughly the cycles that a word version takes for one iteration.
double scalarStepCostOf(const Stmt &loop, const LoopFacts &facts);

// Lanes.cpp
/// What keeps a loop out of lanes of any type, or "".
std::string findObstacleToLanes(const WordCode &code);
/// Whether lanes would beat scalar code if the values were small.
bool mayGainByLanes(const WordVersions &context, const BatchLoop &loop, unsigned vectorBits);

} // namespace imp::transforms
