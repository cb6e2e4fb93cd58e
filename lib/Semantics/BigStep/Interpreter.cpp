// How a run begins and ends.
#include "Evaluator.h"

namespace imp {

bool Evaluator::stuck(Stop why) {
  stop = std::move(why);
  if (options.prover)
    options.prover->atStop(stop, store);
  return endAbruptly(Outcome::Stopped);
}

bool Evaluator::stuck(StopKind kind, SourceRange where, Claim claim) {
  return stuck({.kind = kind, .range = where, .claim = claim});
}

bool Evaluator::charge(SourceRange where) {
  if (options.gas && configuration.gasUsed >= *options.gas)
    return stuck(StopKind::OutOfGas, where);
  ++configuration.gasUsed;
  return true;
}

std::optional<Stop> Evaluator::run(StmtId stmt) {
  if (options.checksSpecs ? executeWithContract() : execute(stmt) || absorb(Outcome::Halt))
    return std::nullopt;
  return stop;
}

std::variant<Value, Stop> Evaluator::run(ExprId expr) {
  if (Value value; evaluate(expr, value))
    return value;
  return stop;
}

std::variant<Integer, StopKind> MemoryConsole::read() {
  if (consumed == input.size())
    return StopKind::NoInput;
  return input[consumed++];
}

std::optional<Stop> interpret(Store &store, StmtId stmt, Console &console,
                              const InterpreterOptions &options, RuleObserver *observer) {
  return Evaluator(store, console, options, observer).run(stmt);
}

std::variant<Value, Stop> evaluate(Store &store, ExprId expr, Console &console,
                                   const InterpreterOptions &options, RuleObserver *observer) {
  return Evaluator(store, console, options, observer).run(expr);
}

std::optional<Stop> interpret(const Program &program, StmtId stmt, Configuration &configuration,
                              Console &console, const InterpreterOptions &options) {
  Store store(program, configuration);
  return interpret(store, stmt, console, options, nullptr);
}

std::variant<Value, Stop> evaluate(const Program &program, ExprId expr,
                                   Configuration &configuration, Console &console,
                                   const InterpreterOptions &options) {
  Store store(program, configuration);
  return evaluate(store, expr, console, options, nullptr);
}

} // namespace imp
