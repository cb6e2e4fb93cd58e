// Watching the reference interpreter apply its rules.
#pragma once

#include "imp/Semantics/Store.h"

namespace imp {

/// How a statement or an expression ends. All but the first and the last are abrupt.
enum class Outcome : uint8_t { Normal, Break, Continue, Return, Throw, Halt, Stopped };

/// Is told of the binary rule instances in pre-order. Whatever has begun and is not concluded
/// when a run stops is the path to the place where it stopped.
class RuleObserver {
public:
  virtual ~RuleObserver() = default;

  /// A chain that groups to the left begins all of its operators at once, and concludes each.
  virtual void begin(ExprId expr) = 0;
  virtual void begin(StmtId stmt) = 0;
  /// Begins the last premise of the innermost instance, where that is the rest of a list or of a
  /// loop. For a statement, one `conclude` then ends both.
  virtual void beginRest() = 0;

  /// A truth value is 0 or 1.
  virtual void concludeScalar(const Integer &value) = 0;
  virtual void concludeArray(const Array &value) = 0;
  /// Ends the innermost statement, and with it the expressions that an abrupt outcome leaves.
  virtual void conclude(Outcome outcome, const Integer &thrown) = 0;

  /// An operand that the run skips is evaluated for the observer, and taken back if it turns out
  /// to have no value, or to read, choose or call: `rewind` forgets all that has begun since
  /// `mark`.
  virtual size_t mark() = 0;
  virtual void rewind(size_t mark) = 0;

  /// Once this holds, the next call ends the run as Halted.
  virtual bool isFull() const = 0;
};

/// As the functions of Interpreter.h, and with the same results.
std::optional<Stop> interpret(Store &store, StmtId stmt, Console &console,
                              const InterpreterOptions &options, RuleObserver *observer);
std::variant<Value, Stop> evaluate(Store &store, ExprId expr, Console &console,
                                   const InterpreterOptions &options, RuleObserver *observer);

} // namespace imp
