// The reference interpreter: the big-step rules on GMP's integers. It is the oracle for every
// other engine, so it shares no arithmetic with them and takes no short cuts.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Support/Meaning.h"

#include <map>

namespace imp {

/// The scalars, by variable index; a truth value is 0 or 1. An unset variable has no value, and
/// reads as 0 unless under --strict.
using State = std::vector<std::optional<Integer>>;

class Store;

struct Array {
  /// One for each dimension of a sized array. None stand for all 0, and for a total array.
  std::vector<uint64_t> lengths;
  /// Those that are not 0: by index, or by position in the order of rows.
  std::map<Integer, Integer> entries;
};

/// Where `havoc` and its like get their values: from `given`, and then from the seed.
struct Choices {
  std::vector<Integer> given;
  uint64_t seed = 0;
  uint64_t made = 0;
};

enum class StopKind : uint8_t {
  // No final state.
  Abort,
  FailedTest,
  DivisionByZero,
  Overflow,
  UnsetVariable,
  IndexOutOfRange,
  NegativeSize,
  NegativeExponent,
  NegativeFactorial,
  NoResult,
  Uncaught,
  // Bad input.
  NoInput,
  BadInput,
  // Undecided.
  OutOfGas,
  TooDeep,
  TooLarge,
  OutOfMemory, ///< An array of more than Shape::mostElements.
  /// A LoopWatcher or a Prover ended the run, and knows why.
  Halted,
  OutOfWork, ///< See InterpreterOptions::workLimit.
};

/// Why and where a run ended early. The range is that of
/// - the operator for DivisionByZero, Overflow, NegativeExponent and TooLarge, but that of the
/// whole
///   expression where it is a Negate, an Abs or a Factorial;
/// - the Element, Length, NewArray or Call for the errors of those, and for the gas of a call;
/// - the operand for UnsetVariable and the input kinds;
/// - and else the statement, which for Uncaught is the `throw`.
struct Stop {
  StopKind kind;
  SourceRange range;
  VarId variable{};            ///< For UnsetVariable.
  Claim claim = Claim::Assume; ///< For FailedTest.
  Integer value;               ///< The first bad index or size, or what was thrown.
  uint64_t length = 0;         ///< For IndexOutOfRange.
  bool endsIteration = false;  ///< For FailedTest of a loop's clause: the body had just run.
};

/// Where `read` and `print` lead.
class Console {
public:
  virtual ~Console() = default;
  /// Gives the next integer, or NoInput or BadInput.
  virtual std::variant<Integer, StopKind> read() = 0;
  virtual void write(StringRef text) = 0;
};

/// A console over given integers, which collects what is printed.
class MemoryConsole : public Console {
public:
  explicit MemoryConsole(std::vector<Integer> input = {}) : input(std::move(input)) {}
  std::variant<Integer, StopKind> read() override;
  void write(StringRef text) override { output += text; }

  std::vector<Integer> input;
  size_t consumed = 0;
  std::string output;
};

/// Where a run stands. After a Stop, the state is that before the statement which failed.
struct Configuration {
  State state;
  Integer gasUsed;
  /// Where specifications are checked: what `old` and ghosts read.
  State initial;
  /// One that is missing is empty. Like a Local, an array is never unset.
  std::map<VarId, Array> arrays;
  Choices choices;
  /// As `initial`.
  std::map<VarId, Array> initialArrays;
};

/// Sees each arrival at a loop's head, before its guard.
class LoopWatcher {
public:
  enum class Action : uint8_t {
    Continue,
    LoopDone, ///< The watcher has run the rest of the loop, but for the gas of its end.
    Halt,
  };
  virtual ~LoopWatcher() = default;
  /// `work` counts the statements interpreted since this run of the loop began.
  virtual Action atHead(StmtId loop, uint64_t work, Configuration &configuration) = 0;
};

/// The prover's part in a run. It decides quantifiers, for which there is no rule, and sees what a
/// run that has ended no longer shows.
class Prover {
public:
  virtual ~Prover() = default;
  /// Of a quantifier, or of a call of a definition that has one.
  virtual std::variant<bool, Stop> decide(ExprId formula, Store &store) = 0;
  /// Whether a run may go on past a specification that has a quantifier.
  virtual std::variant<bool, Stop> passes(const Clause &, Store &) { return true; }
  /// The next choice, in place of that of the configuration.
  virtual std::optional<Integer> choose(Shape) { return std::nullopt; }
  /// The parameters are set, and the precondition is next. A stop ends the run.
  virtual std::optional<Stop> enterCall(const Expr & /*call*/, Store &) { return std::nullopt; }
  virtual void leaveCall() {}
  /// The run stops here, with the local variables still in scope.
  virtual void atStop(const Stop &, Store &) {}
};

struct InterpreterOptions {
  Meaning meaning;
  std::optional<Integer> gas;
  LoopWatcher *watcher = nullptr;
  /// Tests the specifications. The statement must be the program's body.
  bool checksSpecs = false;
  /// Needed if the code has a quantifier.
  Prover *prover = nullptr;
  /// Ends the run with OutOfWork after about this many statements, calls and elements that it has
  /// created, copied, compared or printed, so that a caller can turn to a faster engine.
  std::optional<uint64_t> workLimit;
  /// With checksSpecs: tests `decreases` too, and gives a ghost that is 0 its default.
  bool checksMeasures = true;
  bool defaultsGhosts = true;
};

/// Runs `stmt`, leaving its final state in `configuration`. The state is first widened to all
/// of the program's variables.
std::optional<Stop> interpret(const Program &program, StmtId stmt, Configuration &configuration,
                              Console &console, const InterpreterOptions &options);

} // namespace imp
