// The small-step rules, written apart from the big-step interpreter so that each checks the other.
// The two share the store and the layout of arrays, but no arithmetic and no control.
//
// The machine never rewrites the program. It keeps the path to the next redex and the values
// found so far, so a step takes constant time; `residual` rebuilds the textbook's configuration
// from that path for whoever wants to see it.
#pragma once

#include "imp/AST/Overlay.h"
#include "imp/Semantics/Cycle.h"
#include "imp/Semantics/Rules.h"

#include "llvm/ADT/DenseMap.h"

namespace imp {

/// Runs `stmt` to its end by small steps. It has the contract of `interpret`, and must agree
/// with it on state, output, Stop and gas. Of the options it uses the meaning and the gas.
std::optional<Stop> runSmallSteps(const Program &program, StmtId stmt, Configuration &configuration,
                                  Console &console, const InterpreterOptions &options);

enum class StepSize : uint8_t { Expression, Statement };

/// The axioms that one step used. It has both when it computes a value and stores it.
struct Step {
  std::optional<Rule> expressionRule;
  std::optional<Rule> statementRule;
};

/// What is left to run, with the part that the next step reduces. That is `expression` if there
/// is one, and else the first `statement` in `whole`.
struct Residual {
  StmtId whole;
  StmtId statement;
  std::optional<ExprId> expression;
  /// The nodes that no source can hold: a call that is under way, with what is left of its body,
  /// and an array, which is valid until the next step.
  llvm::DenseMap<ExprId, std::variant<StmtId, const Array *>> runTimeTerms;
  /// `whole` is the body of a call, since those round it are left out.
  bool isInner = false;
};

/// Makes the nodes of a Residual.
struct ResidualBuilder {
  ExprId addValue(const Value &value, const Expr &from);

  Overlay &tree;
  /// How many operands or arms to keep on either side of the redex; at least 2.
  size_t lookahead;
  Residual &term;
};

/// Reduces one expression, but for the calls in it. Truth values are 0 and 1.
class ExpressionMachine {
public:
  ExpressionMachine(const Store &store, Console &console, const Meaning &meaning)
      : program(store.program), store(store), console(console), meaning(meaning) {}

  void start(ExprId root) { focus(root); }
  void clear() {
    path.clear();
    values.clear();
  }
  bool isValue() const { return path.empty(); }
  Value takeValue();
  /// The redex must be no call.
  std::variant<Rule, Stop> step();

  /// The redex, if it is a call.
  const Expr *callAtRedex() const;
  bool isRedexWhole() const { return path.size() == 1; }
  /// Of the redex; for a call, its values and the indices of the elements that it is given.
  ArrayRef<Value> operandValues() const { return ArrayRef(values).drop_front(path.back().base); }
  /// The redex steps to `value`.
  void replaceRedex(Value value);

  /// What the expression has become, where it is no value yet. Its redex is `call`, if that is
  /// given, and else becomes that of the builder's term.
  ExprId residual(ResidualBuilder &builder, std::optional<ExprId> call) const;

private:
  /// A node on the way to the redex. The values of its operands so far start at `values[base]`.
  struct Frame {
    const Expr *expr;
    size_t base;
    /// How many links have been reduced: from the left, or for `->` from the right.
    size_t reduced = 0;
    /// What a call evaluates.
    std::vector<ExprId> arguments;

    /// Those to evaluate, where it is no chain.
    ArrayRef<ExprId> operands() const;
  };

  std::optional<ExprId> nextOperand(const Frame &frame) const;
  void focus(std::optional<ExprId> inner);
  std::vector<Integer> operandNumbers() const;
  std::variant<Value, Stop> reduce(const Expr &expr);
  std::variant<Value, Stop> reduceAccess(const Expr &expr) const;
  std::optional<Stop> reduceLink(Frame &frame, const Link &link);
  ExprId rebuild(ResidualBuilder &builder, size_t level, std::optional<ExprId> hole) const;
  ExprId rebuildChain(ResidualBuilder &builder, size_t level, std::optional<ExprId> hole) const;

  const Program &program;
  const Store &store;
  Console &console;
  const Meaning &meaning;
  std::vector<Frame> path;
  std::vector<Value> values;
};

class SmallStepMachine {
public:
  SmallStepMachine(Store &store, StmtId stmt, Console &console, const InterpreterOptions &options);

  bool isFinal() const { return task().phase == Phase::Final; }
  /// The statement in whose scope the next step is taken.
  StmtId current() const { return task().stmt; }
  /// Where the next step unfolds `current`, if it does.
  std::optional<LoopHead> loopHead() const;

  /// After a Stop the machine must not be used again.
  std::variant<Step, Stop> step(StepSize size = StepSize::Expression);
  /// Ends the run as a Stop does, which leaves all calls and scopes.
  void abandon();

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
    Opening,  ///< A Block or a For as written.
    Closing,  ///< The body of the innermost scope, `try` or call has ended.
    Caught,   ///< `try throw n catch S`.
    Final,
  };

  /// The statement that the program, or one call, is at.
  struct Task {
    ExpressionMachine expression;
    StmtId stmt{};
    Phase phase = Phase::Final;
    bool isCharged = false;
    bool isFirstTurn = false;
    size_t arm = 0;
    /// The expressions of the statement or arm, and the values of the first of them.
    std::vector<ExprId> operands;
    std::vector<Value> results;
  };

  /// What stands round the redex, and waits for it to end.
  struct Context {
    enum class Kind : uint8_t {
      Items, ///< `□; S`, where S is the items of `stmt` from `from` on.
      Then,  ///< `□; stmt`
      Turn,  ///< The body of the loop `stmt`, which is a While or a Repeat.
      Step,  ///< The step of the While `stmt`.
      Scope, ///< `begin □ end` with `locals`, in which `stmt` is the last to run.
      Try,   ///< The body of the Try `stmt`.
      Call,  ///< The body `stmt` of the call that is the redex of the task before.
    };
    Kind kind;
    StmtId stmt;
    size_t from = 0;
    ArrayRef<VarId> locals;
  };
  using Kind = Context::Kind;
  using Result = std::variant<Step, Stop>;

  /// A variable, or an element at indices that are values.
  struct Target {
    VarId variable{};
    const Expr *element = nullptr;
    std::vector<Integer> indices;
  };

  /// By value, by reference to one of three things, or as a result.
  enum class Passing : uint8_t { Value, Variable, Element, Array, Result };
  struct Argument {
    VarId parameter;
    Passing passing = Passing::Value;
    Target target;
    Value value;
  };

  Task &task() { return tasks.back(); }
  const Task &task() const { return tasks.back(); }

  // Statements.cpp
  void reset(StmtId id, Phase phase);
  void enter(StmtId id);
  void enter(StmtId id, Context context);
  void leave();
  void evaluate(ExprId operand);
  void advance();
  std::optional<Stop> charge(SourceRange where);
  Result stepOnce();
  Result stepOperand();
  Result finishSimple(Step step);
  std::optional<Stop> assign(ArrayRef<Binding> bindings);
  void print(ArrayRef<PrintItem> items);
  Step pickBranch();
  static Target takeTarget(VarId variable, const Expr *element, ArrayRef<Value> &values);
  std::variant<Integer, Stop> positionOf(const Target &target) const;
  std::optional<Stop> storeAt(const Target &target, Value value);

  // Control.cpp
  enum class Exit : uint8_t { Return, Abrupt, Stopped };
  Step openScope();
  Result close();
  Step catchException();
  std::optional<Stop> jump(Jump::Kind kind);
  std::optional<Stop> raise(Integer value);
  std::optional<Stop> unwindTo(std::optional<Kind> kind, Exit exit = Exit::Abrupt);

  // Calls.cpp
  const Procedure &callee() const;
  std::vector<Argument> argumentsOf(const Task &caller) const;
  std::optional<Stop> beginCall();
  std::optional<Stop> finishCall(bool hasValues);
  std::optional<Stop> leaveCall(Exit exit);

  // Residual.cpp
  StmtId rebuild(ResidualBuilder &builder, const Task &from, std::optional<ExprId> call) const;
  StmtId surround(Overlay &tree, const Context &context, StmtId hole) const;

  const Program &program;
  Store &store;
  Console &console;
  const InterpreterOptions &options;

  std::vector<Context> contexts;
  /// The program's, and one for each call.
  std::deque<Task> tasks;
};

} // namespace imp
