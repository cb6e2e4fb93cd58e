// The reference interpreter: the big-step rules on GMP's integers. It is the oracle for every
// other engine, so it shares no arithmetic with them and takes no short cuts.
#pragma once

#include "imp/AST/AST.h"
#include "imp/Support/Meaning.h"

namespace imp {

/// By variable index. An unset variable has no value, and reads as 0 unless under --strict.
using State = std::vector<std::optional<Integer>>;

enum class StopKind : uint8_t {
  // No final state.
  Abort,
  FailedTest,
  DivisionByZero,
  Overflow,
  UnsetVariable,
  // Bad input.
  NoInput,
  BadInput,
  // Undecided.
  OutOfGas,
  TooLarge,
  /// A LoopWatcher or a QuantifierOracle ended the run, and knows why.
  Halted,
};

/// Why and where a run ended early. The range is that of the operator for DivisionByZero,
/// Overflow and TooLarge, of the operand for UnsetVariable and the input kinds, and else of
/// the statement.
struct Stop {
  StopKind kind;
  SourceRange range;
  VarId variable{};            ///< For UnsetVariable.
  Claim claim = Claim::Assume; ///< For FailedTest.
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

/// Decides quantifiers, for which there is no rule.
class QuantifierOracle {
public:
  virtual ~QuantifierOracle() = default;
  virtual std::variant<bool, Stop> decide(ExprId quantifier, const State &state) = 0;
  /// Whether a run may go on past a specification that has a quantifier.
  virtual std::variant<bool, Stop> passes(const Clause &, const Configuration &) { return true; }
};

struct InterpreterOptions {
  Meaning meaning;
  std::optional<Integer> gas;
  LoopWatcher *watcher = nullptr;
  /// Tests the specifications. The statement must be the program's body.
  bool checksSpecs = false;
  /// Needed if the code has a quantifier.
  QuantifierOracle *oracle = nullptr;
  /// With checksSpecs: tests `decreases` too, and gives a ghost that is 0 its default.
  bool checksMeasures = true;
  bool defaultsGhosts = true;
};

/// Runs `stmt`, leaving its final state in `configuration`. The state is first widened to all
/// of the program's variables.
std::optional<Stop> interpret(const Program &program, StmtId stmt, Configuration &configuration,
                              Console &console, const InterpreterOptions &options);

/// The value of an integer expression or of a formula without `old`.
std::variant<Integer, bool, Stop> evaluate(const Program &program, ExprId expr, const State &state,
                                           Console &console, const Meaning &meaning,
                                           QuantifierOracle *oracle = nullptr);

} // namespace imp
