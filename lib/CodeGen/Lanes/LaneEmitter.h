// Emits the code of a batch whose iterations run in vector lanes.
//
// Each round deals new iterations to the free lanes, and runs the body under a mask. The lanes lie
// in several vectors, here called groups, whose instructions overlap. A lane that fails only raises
// its group's peak past the limit, and runs on with wrong values until the next look at the peaks.
// So nothing here may trap, whatever the values.
#pragma once

#include "Vectors.h"

namespace imp::native {

using transforms::BatchLoop;
using transforms::LaneVersion;

class LaneEmitter {
public:
  LaneEmitter(const CodeGenerator &generator, const BatchLoop &batch, const LaneVersion &version,
              unsigned vectorBits, llvm::Function *function);

  void emitFunction();
  unsigned laneCount() const { return groups * vectors.lanes; }

private:
  static constexpr unsigned mostStepsPerCount = 4;
  /// One vector for each group.
  using Values = llvm::SmallVector<Value *, 4>;
  Values forGroups(llvm::function_ref<Value *(unsigned group)> make) const;
  Values allocate(Value *initial, const llvm::Twine &name);
  Values load(const Values &addresses);
  void store(const Values &addresses, const Values &values);

  // Rounds.cpp: the function, and how it deals iterations.
  Value *slot(VarId variable) {
    return emit.loadWord(emit.wordAddress(emit.frame, indexOf(variable)));
  }
  void enter();
  void declareVariables();
  Values deal(const Values &busy);
  void emitRounds();
  Value *mostSteps();
  /// Gives whether the word at this address is then used up.
  Value *countDown(Value *address, unsigned amount);
  /// Counts steps of some loop, and now and then looks for a failure.
  void tick(unsigned steps);
  Value *isPeakAbove(Wide bound);
  void leaveIfFailed();

  // Results.cpp: sums and last values.
  bool isSmall(VarId sum) const;
  Wide mostInSum() const;
  Wide mostAdded(VarId sum) const;
  void declareSum(VarId sum);
  void addToSum(VarId sum, unsigned group, Value *term);
  Value *findLane(const Values &stamps, bool isLatest);
  void giveLane(VarId variable, Value *lane);
  void give(VarId variable, Value *value);
  void giveResults();

  // Statements.cpp
  Value *read(VarId variable, unsigned group);
  Value *blend(const core::Binding &binding, unsigned group, Value *value, Value *old);
  void assign(const core::Binding &binding, const Values &values);
  bool changesMask(const Stmt &stmt) const;
  void emitBlock(const core::Block &block);
  void emitArm(const core::Block &block);
  void emitNode(const Stmt &,
                const OneOf<core::Abort, core::Fail, core::Charge, core::Print, core::Call,
                            core::Specification, core::BuiltinCall> auto &) {
    failAll();
  }
  void emitNode(const Stmt &stmt, const core::Assign &assignment);
  void emitNode(const Stmt &, const core::Test &test);
  void emitNode(const Stmt &stmt, const core::If &choice);
  void emitNode(const Stmt &stmt, const core::Scope &scope);
  void emitNode(const Stmt &, const core::Exit &exit);
  void emitNode(const Stmt &stmt, const core::Loop &loop);
  Values withoutExited(Values masks, const Stmt &stmt);
  void hoistFlags(const core::Loop &loop);
  Value *isWorthGoingOn(const Stmt &loop, Value *idle, unsigned steps);
  unsigned stepsPerCount(const Stmt &loop) const;
  /// `idle` counts the steps that lanes have lost in a loop where they may wait, and is else null.
  void emitSteps(const Stmt &stmt, const core::Loop &loop, const Values &active, Value *idle,
                 BasicBlock *end);

  // Expressions.cpp. Each works on the lanes of one group that are `active`.
  /// The peak of a group that has failed by other means than a large value.
  Wide failureMark() const {
    return vectors.isDouble ? Wide{1} << 120 : 2 * facts.limits.values.high + 1;
  }
  void fail(unsigned group, Value *lanes);
  void failAll();
  void watch(unsigned group, Value *active, Value *value, bool isNatural);
  /// The lanes of the mask hold what they are too narrow for.
  void outgrow(unsigned group, Value *lanes);
  void watchWithin(unsigned group, Value *active, Value *value, Wide most);
  Value *multiplyWords(const NodeFacts &node, Value *a, Value *b, unsigned group, Value *active);
  /// The values of all nodes, but for those of a wide dividend and for the last `skipped`.
  std::vector<Value *> evaluateNodes(const ExprFacts &expr, unsigned group, Value *active,
                                     size_t skipped = 0);
  Value *evaluate(const core::Expr &expr, unsigned group, Value *active);
  /// Those of the lanes in which it holds.
  Value *test(const Condition &condition, unsigned group, Value *active);
  Values test(const Condition &condition);

  // Arrays.cpp
  struct Array {
    Value *description, *data;
    llvm::SmallVector<Value *, 2> lengths;
  };
  struct Place {
    Value *position; ///< In the lanes' own type.
    Value *isInside;
  };
  void loadArrays(BasicBlock *misfit);
  Place locate(const Node &node, ArrayRef<Value *> indices, unsigned group, Value *active);
  Value *readArray(const Node &node, ArrayRef<Value *> indices, unsigned group, Value *active);
  void emitNode(const Stmt &, const core::Store &statement);
  /// An array on the stack with the value of each lane.
  Value *spill(const Values &values);

  const BatchLoop &batch;
  const WordCode &words;
  const core::Program &code;
  const LaneVersion &version;
  const analysis::LoopFacts &facts;
  const core::Block &body;
  const unsigned vectorBits, groups;
  Emitter emit;
  Vectors vectors;

  Values mask;
  /// The number in the batch of each lane's iteration.
  Values iterations;
  /// By variable. A flag holds the last iteration that set it, or -1.
  std::vector<Values> variables;
  /// Values that are right in the active lanes, and need not wait for a blend with the others.
  std::map<VarId, Values> recent;
  /// The greatest magnitudes that have been watched.
  Values peaks;
  std::map<VarId, Array> arrays;
  std::map<core::Label, Values> exited;
  /// The lanes that wait in each loop for the next round.
  std::map<const Stmt *, Values> waiting;
  llvm::DenseSet<const Stmt *> hoisted;
  bool isAtTop = true;
  /// The next iteration to deal: one word, or with generators that of each lane's own share.
  Values next;
  Values ends;
  Value *ticks = nullptr, *fuel = nullptr, *hasDealt = nullptr;
  BasicBlock *failed = nullptr;
};

/// The quotient or the remainder of a node. `values` has those of the nodes before it, and `watch`
/// is given what else must be within the limit of doubles.
Value *emitLaneDivision(Emitter &emit, Vectors &vectors, const LaneVersion &version,
                        const ExprFacts &expr, const NodeFacts &node, ArrayRef<Value *> values,
                        llvm::function_ref<void(Value *)> watch);

} // namespace imp::native
