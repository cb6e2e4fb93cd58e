// The big-step derivation of one run, as recorded from the reference interpreter.
//
// A loop makes a tree as deep as its run is long, so the tree is one vector in pre-order, and
// states are kept as their changes. Both take memory linear in the run.
#pragma once

#include "imp/Semantics/BinaryTerms.h"
#include "imp/Semantics/Cycle.h"
#include "imp/Semantics/Rules.h"

#include "llvm/ADT/SmallVector.h"

namespace imp {

/// The variables that a state lists, in byte order of their names.
std::vector<VarId> stateVariables(const Program &program);

/// Gives the program's unset variables their 0, except under --strict.
State completeState(const Program &program, State state, const Meaning &meaning);

/// The states of a run, numbered from 0. A new number is used only when a value changes.
class StateHistory {
public:
  explicit StateHistory(const State &initial);

  uint32_t last() const { return changes.size() - 1; }
  /// Null if the variable is unset there.
  const Integer *valueOf(VarId variable, uint32_t state) const;
  /// The variables in which a state differs from the one before it.
  ArrayRef<VarId> changedIn(uint32_t state) const { return changes[state]; }

  /// Records a value of the state that follows `before`.
  void assign(uint32_t before, VarId variable, const Integer &value);

private:
  std::vector<std::vector<std::pair<uint32_t, Integer>>> values;
  std::vector<llvm::SmallVector<VarId, 1>> changes;
};

/// One rule instance. Its premises are the subtrees between it and `end`.
struct Judgement {
  enum class Result : uint8_t { None, Small, Big, Truth, State };

  Rule rule;
  bool isStatement;
  /// None if the run stopped inside it.
  Result kind = Result::None;
  /// Its premises were left out of the tree.
  bool isElided : 1 = false;
  /// It comes back above itself, as the Cycle.
  bool startsCycle : 1 = false;
  uint32_t term;
  uint32_t state;
  uint32_t end = 0;
  /// The number itself, an index into Derivation::bigValues, a truth value, or a state.
  int64_t result = 0;

  ExprId expr() const { return static_cast<ExprId>(term); }
  StmtId stmt() const { return static_cast<StmtId>(term); }
};

struct Derivation {
  Derivation(const Program &program, const State &initial) : terms(program), states(initial) {}

  llvm::SmallVector<uint32_t, 3> premisesOf(uint32_t node) const;
  Integer numberOf(const Judgement &node) const;
  SourceRange rangeOf(const Judgement &node) const;

  /// What judgements speak of.
  BinaryTerms terms;
  StateHistory states;
  std::vector<Integer> bigValues;
  std::vector<Judgement> nodes;

  Integer gas;
  /// Counts statements only, so it is 0 for an expression.
  uint32_t depth = 0;
  /// Halted at a cycle, or else if the tree outgrew `derivationBudget`; then there are no nodes.
  std::optional<Stop> stop;
  std::optional<Cycle> cycle;
  State finalState;
};

/// Bytes. Gas alone does not bound a tree, since expressions and integers may be of any size.
inline constexpr uint64_t derivationBudget = uint64_t{1} << 30;

/// Derives the program's body, or else `expr`. The program must outlive the result unchanged.
std::unique_ptr<Derivation> derive(const Program &program, std::optional<ExprId> expr,
                                   const State &initial, Console &console,
                                   InterpreterOptions options);

struct PruneOptions {
  /// How many levels stay, the root being the first.
  uint64_t levels = UINT64_MAX;
  /// The way to the place where a run is stuck stays all the same.
  bool hideExpressions = false;
};

/// Removes nodes. Gas and depth remain those of the whole tree.
void prune(Derivation &derivation, const PruneOptions &options);

} // namespace imp
