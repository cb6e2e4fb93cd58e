// What is known at one point of a loop, and how expressions and guards use and refine it.
#pragma once

#include "imp/Analysis/LoopFacts.h"

namespace imp::analysis {

struct AbstractState {
  /// `greater - lesser >= gap`, learnt from a guard. Intervals alone cannot tell that `a - b`
  /// is positive under `a > b`.
  struct Order {
    VarId greater;
    VarId lesser;
    int gap;
  };

  Ranges ranges;
  llvm::SmallVector<Order, 4> orders;
  bool isReachable = true;

  void assign(VarId variable, Interval range);
  void narrow(VarId variable, Interval range);
  /// Keeps what holds on both paths.
  void join(const AbstractState &other);
};

void analyseExpr(ExprFacts &expr, const AbstractState &state);

/// Once an expression has a value, its indices were in range.
void learnFromIndices(const ExprFacts &expr, AbstractState &state);

struct Outcomes {
  AbstractState whenTrue;
  AbstractState whenFalse;
};

Outcomes analyseCondition(const core::Condition &condition, const AbstractState &state,
                          LoopFacts &facts);

inline bool isVariable(const NodeFacts &node) { return node->kind == Node::Kind::Variable; }

inline bool isSquare(const NodeFacts &node) {
  return node->is(ArithmeticOp::Mul) && isVariable(node.left()) &&
         node.right()->reads(node.left()->variable);
}

} // namespace imp::analysis
