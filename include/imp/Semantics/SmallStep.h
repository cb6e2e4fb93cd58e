// The small-step rules, written apart from the big-step interpreter so that each checks the other.
//
// The machine never rewrites the program. It keeps the path to the next redex and the values
// found so far, so a step takes constant time and a run constant memory; `residual` rebuilds the
// textbook's configuration from that path for whoever wants to see it.
#pragma once

#include "imp/AST/Overlay.h"
#include "imp/Semantics/Interpreter.h"
#include "imp/Semantics/Rules.h"

namespace imp {

/// Runs `stmt` to its end by small steps. It has the contract of `interpret`, and must agree
/// with it on state, output, Stop and gas. The options' watcher is not used.
std::optional<Stop> runSmallSteps(const Program &program, StmtId stmt, Configuration &configuration,
                                  Console &console, const InterpreterOptions &options);

enum class StepSize : uint8_t { Expression, Statement };

/// The axioms that one step used. It has both when it computes a value and stores it.
struct Step {
  std::optional<Rule> expressionRule;
  std::optional<Rule> statementRule;
  ArrayRef<Binding> stored;
};

/// What is left to run, with the part that the next step reduces. That is `expression` if there
/// is one, and else the first `statement` in `whole`.
struct Residual {
  StmtId whole;
  StmtId statement;
  std::optional<ExprId> expression;
};

/// Reduces one expression. Truth values are 0 and 1.
class ExpressionMachine {
public:
  ExpressionMachine(const Program &program, const State &state, Console &console)
      : program(program), state(state), console(console) {}

  void start(ExprId root, const Meaning &rules);
  bool isValue() const { return path.empty(); }
  Integer takeValue();
  std::variant<Rule, Stop> step();

  /// What the expression has become, and its redex. It must not be a value yet.
  std::pair<ExprId, ExprId> residual(Overlay &tree, size_t lookahead) const;

private:
  /// A node on the way to the redex. The values of its operands so far start at `values[base]`.
  struct Frame {
    const Expr *expr;
    size_t base;
    /// How many links have been reduced: from the left, or for `->` from the right.
    size_t reduced = 0;
  };

  std::optional<ExprId> nextOperand(const Frame &frame) const;
  void focus(std::optional<ExprId> inner);
  std::optional<Stop> reduceLeaf(const Expr &expr);
  std::optional<Stop> reduceLink(Frame &frame, const Link &link);
  const Link &currentLink(const Frame &frame) const;
  ExprId rebuild(Overlay &tree, size_t level, std::optional<ExprId> hole, ExprId &redex,
                 size_t lookahead) const;

  const Program &program;
  const State &state;
  Console &console;
  Meaning meaning;
  std::vector<Frame> path;
  std::vector<Integer> values;
};

class SmallStepMachine {
public:
  /// Widens the state to all of the program's variables.
  SmallStepMachine(const Program &program, StmtId stmt, Configuration &configuration,
                   Console &console, const InterpreterOptions &options);

  bool isFinal() const { return phase == Phase::Final; }
  /// The loop that the next step unfolds, if it does.
  std::optional<StmtId> loopAtHead() const {
    return phase == Phase::Loop ? std::optional(current) : std::nullopt;
  }
  /// Whether the next step is the `skip` that ends a loop.
  bool isLeavingLoop() const { return phase == Phase::LoopExit; }
  /// After a Stop the machine must not be used again.
  std::variant<Step, Stop> step(StepSize size = StepSize::Expression);
  /// Keeps only `lookahead` operands or arms on either side of the redex, for a caller that shows
  /// no more than that. It must be at least 2.
  Residual residual(Overlay &tree, StepSize size, size_t lookahead) const;

private:
  enum class Phase : uint8_t {
    Simple,   ///< A statement with no parts.
    Choice,   ///< The arm `arm` of a conditional, and those after it.
    Loop,     ///< A loop as written.
    Unfolded, ///< `if b then (S; while b do S) else skip`.
    LoopExit, ///< That `skip`.
    Final,
  };

  /// `□; S`, where S is `stmt` or, if `from` is not 0, the items of `stmt` from there on.
  struct Context {
    StmtId stmt;
    size_t from = 0;
  };

  void enter(StmtId id);
  void leave();
  void evaluate(ExprId operand);
  void advance();
  std::variant<Step, Stop> stepOnce();
  std::optional<Stop> charge();
  std::variant<Step, Stop> finishSimple(Step step);
  Step pickBranch();
  StmtId rebuildCurrent(Overlay &tree, std::optional<ExprId> &redex, size_t lookahead) const;

  const Program &program;
  Configuration &configuration;
  Console &console;
  const InterpreterOptions &options;

  std::vector<Context> contexts;
  StmtId current{};
  Phase phase = Phase::Final;
  size_t arm = 0;
  bool charged = false;
  /// The expressions of the current statement or arm, and the values of the first of them.
  std::vector<ExprId> operands;
  std::vector<Integer> results;
  ExpressionMachine expression;
};

} // namespace imp
