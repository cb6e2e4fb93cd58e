// The big-step derivation of one run, as recorded from the reference interpreter.
//
// A loop makes a tree as deep as its run is long, so the tree is one vector in pre-order, and
// states are kept as their changes. Both take memory linear in the run.
#pragma once

#include "imp/Semantics/BinaryTerms.h"
#include "imp/Semantics/Cycle.h"
#include "imp/Semantics/Observer.h"
#include "imp/Semantics/Rules.h"
#include "imp/Semantics/Scopes.h"

#include "llvm/ADT/SmallVector.h"

namespace imp {

/// A state or a judgement shows no more of an array's elements, so a derivation keeps no more.
inline constexpr uint64_t mostShownElements = 64;

/// As much of an array as is shown.
Array excerptOf(const Array &array);

/// About what it takes to keep a value.
uint64_t bytesOf(const Integer &value);
uint64_t bytesOf(const Array &array);

/// The states of a run, numbered from 0. A new number is used only when the scope or a value in it
/// changes.
class StateHistory {
public:
  explicit StateHistory(const Program &program) : scalars(program.variableCount()) {}

  uint32_t last() const { return entries.size() - 1; }
  ScopeId scopeOf(uint32_t state) const { return entries[state].scope; }
  /// Null if the variable is unset there. It must be in scope.
  ValueRef valueOf(VarId variable, uint32_t state) const;
  /// The variables in which a state differs from the one before it.
  ArrayRef<VarId> changedIn(uint32_t state) const { return entries[state].changed; }

  /// Adds the state that `view` shows, and gives about how many bytes that took.
  uint64_t add(const StateView &view, ArrayRef<VarId> changed);

private:
  struct Entry {
    llvm::SmallVector<VarId, 1> changed;
    ScopeId scope;
  };
  template <class Type>
  using Timeline = std::vector<std::pair<uint32_t, Type>>;

  std::vector<Entry> entries;
  std::vector<Timeline<Integer>> scalars;
  std::map<VarId, Timeline<Array>> arrays;
};

/// One rule instance. Its premises are the subtrees between it and `end`.
struct Judgement {
  /// Its value, or what it throws. State if it has neither.
  enum class Result : uint8_t { None, Small, Big, Truth, Array, State };

  Rule rule;
  /// None if the run stopped inside it.
  Result kind = Result::None;
  Outcome outcome = Outcome::Normal;
  bool isStatement : 1 = false;
  /// A statement is among the judgements that it rests on.
  bool holdsStatement : 1 = false;
  /// Its premises were left out of the tree.
  bool isElided : 1 = false;
  /// It comes back above itself, as the Cycle.
  bool startsCycle : 1 = false;
  uint32_t term;
  uint32_t state;
  uint32_t finalState = 0;
  uint32_t end = 0;
  /// The number or truth value itself, or an index into Derivation::bigValues or `arrays`.
  int32_t result = 0;

  bool isAbrupt() const { return outcome != Outcome::Normal; }
  /// An expression's conclusion leaves out a state that has not changed.
  bool showsFinalState() const {
    return kind != Result::None && (isStatement || isAbrupt() || finalState != state);
  }
  ExprId expr() const { return static_cast<ExprId>(term); }
  StmtId stmt() const { return static_cast<StmtId>(term); }
};

struct Derivation {
  explicit Derivation(const Program &program) : terms(program), scopes(program), states(program) {}

  llvm::SmallVector<uint32_t, 3> premisesOf(uint32_t node) const;
  Integer numberOf(const Judgement &node) const;
  SourceRange rangeOf(const Judgement &node) const;

  /// What judgements speak of.
  BinaryTerms terms;
  Scopes scopes;
  StateHistory states;
  std::vector<Integer> bigValues;
  std::vector<Array> arrays;
  std::vector<Judgement> nodes;

  /// Counts statements only, so it is 0 for an expression.
  uint32_t depth = 0;
  /// Halted at a cycle, or else if the tree outgrew `derivationBudget`; then there are no nodes.
  std::optional<Stop> stop;
  std::optional<Cycle> cycle;
  /// Where the run has ended, with the gas and the whole of each value.
  Configuration configuration;
  /// The whole value of an expression.
  std::optional<Value> value;
};

/// Bytes. Gas alone does not bound a tree, since expressions and integers may be of any size.
inline constexpr uint64_t derivationBudget = uint64_t{1} << 30;

/// Derives the program's body, or else `expr`. The program must outlive the result unchanged.
std::unique_ptr<Derivation> derive(const Program &program, std::optional<ExprId> expr,
                                   Configuration initial, Console &console,
                                   InterpreterOptions options);

struct PruneOptions {
  /// How many levels stay, the root being the first.
  uint64_t levels = UINT64_MAX;
  /// The ways to the body of a call, and to the place where a run is stuck, stay all the same.
  bool hideExpressions = false;
};

/// Removes nodes. Gas and depth remain those of the whole tree.
void prune(Derivation &derivation, const PruneOptions &options);

} // namespace imp
