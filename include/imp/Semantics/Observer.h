// Watching the reference interpreter apply its rules. The interpreter is compiled twice, so a
// run with no observer makes none of these calls.
#pragma once

#include "imp/Semantics/Interpreter.h"

namespace imp {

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

  virtual void concludeNumber(const Integer &value) = 0;
  virtual void concludeTruth(bool value) = 0;
  virtual void conclude() = 0;
  virtual void assign(VarId variable, const Integer &value) = 0;

  /// An operand that the run skips is evaluated for the observer, and taken back if it turns out
  /// to have no value or to read input: `rewind` forgets all that has begun since `mark`.
  virtual size_t mark() = 0;
  virtual void rewind(size_t mark) = 0;
};

/// As the functions of Interpreter.h, and with the same results.
std::optional<Stop> interpret(const Program &program, StmtId stmt, Configuration &configuration,
                              Console &console, const InterpreterOptions &options,
                              RuleObserver &observer);
std::variant<Integer, bool, Stop> evaluate(const Program &program, ExprId expr, const State &state,
                                           Console &console, const Meaning &meaning,
                                           RuleObserver &observer);

} // namespace imp
