// Small steps into and out of calls. The caller's task waits with the call as its redex, and so
// keeps the indices of the elements that are to be copied back.
#include "Operands.h"

#include "imp/Semantics/SmallStep.h"

namespace imp {

using Mode = Parameter::Mode;

/// The procedure of the innermost call.
const Procedure &SmallStepMachine::callee() const {
  return program[tasks[tasks.size() - 2].expression.callAtRedex()->callee];
}

/// The arguments of the call that is the task's redex.
std::vector<SmallStepMachine::Argument> SmallStepMachine::argumentsOf(const Task &caller) const {
  const Expr &call = *caller.expression.callAtRedex();
  ArrayRef<Value> values = caller.expression.operandValues();
  std::vector<Argument> arguments;
  for (auto [i, parameter] : llvm::enumerate(program[call.callee].parameters)) {
    const Expr &operand = program[call.operands[i]];
    Argument &argument = arguments.emplace_back(Argument{parameter.variable});
    if (!isTarget(program, call, i)) {
      argument.value = values.consume_front();
      continue;
    }
    argument.target = takeTarget(operand.variable,
                                 operand.kind == ExprKind::Element ? &operand : nullptr, values);
    argument.passing = parameter.mode == Mode::Result ? Passing::Result
                       : argument.target.element      ? Passing::Element
                       : operand.shape.isArray()      ? Passing::Array
                                                      : Passing::Variable;
  }
  return arguments;
}

/// <p(v), σ> → <p{S}, σ[x ↦ v]>, where p has the parameter x and the body S
std::optional<Stop> SmallStepMachine::beginCall() {
  const Expr &call = *task().expression.callAtRedex();
  const Procedure &procedure = program[call.callee];
  std::vector<Argument> arguments = argumentsOf(task());
  for (Argument &argument : arguments) {
    std::variant<Integer, Stop> position = positionOf(argument.target);
    if (const auto *stop = std::get_if<Stop>(&position))
      return *stop;
    if (argument.passing == Passing::Element)
      argument.value = entryAt(store.array(argument.target.variable), std::get<Integer>(position));
  }
  if (std::optional<Stop> stop = procedure.isDefinition ? std::nullopt : charge(call.range))
    return stop;
  if (tasks.size() > options.meaning.maxDepth)
    return Stop{StopKind::TooDeep, call.range};

  std::vector<Array *> places;
  for (Argument &argument : arguments) {
    places.push_back(argument.passing == Passing::Array ? store.placeOf(argument.target.variable)
                                                        : nullptr);
    if (argument.passing == Passing::Variable) {
      argument.value = store.valueOf(argument.target.variable);
      store.set(argument.target.variable, argument.value);
    }
  }
  store.open(procedure.variables);
  for (auto [argument, place] : llvm::zip_equal(arguments, places)) {
    if (argument.passing == Passing::Array)
      store.share(argument.parameter, place);
    else if (argument.passing != Passing::Result)
      store.set(argument.parameter, std::move(argument.value));
  }
  tasks.push_back({{store, console, options.meaning}});
  enter(procedure.body, {Kind::Call, procedure.body});
  return std::nullopt;
}

/// Closes the innermost call, and copies back what this way of leaving it asks for.
std::optional<Stop> SmallStepMachine::leaveCall(Exit exit) {
  const Procedure &procedure = callee();
  tasks.pop_back();
  contexts.pop_back();
  std::vector<Argument> arguments = argumentsOf(task());
  for (Argument &argument : arguments)
    if (argument.passing != Passing::Array)
      argument.value = store.take(argument.parameter);
  store.close(procedure.variables);

  static constexpr std::array order = {Passing::Variable, Passing::Element, Passing::Result};
  size_t kinds = exit == Exit::Return ? 3 : exit == Exit::Abrupt ? 2 : 1;
  for (Passing passing : ArrayRef(order).take_front(kinds))
    for (Argument &argument : arguments)
      if (argument.passing == passing)
        if (std::optional<Stop> stop = storeAt(argument.target, std::move(argument.value)))
          return stop;
  return std::nullopt;
}

/// The innermost call returns, and its caller goes on.
std::optional<Stop> SmallStepMachine::finishCall(bool hasValues) {
  std::vector<Value> results;
  if (hasValues || !callee().needsReturn)
    for (VarId result : callee().results)
      results.push_back(store.take(result));
  if (std::optional<Stop> stop = leaveCall(Exit::Return))
    return stop;

  Task &now = task();
  const auto *invoke = now.expression.isRedexWhole() ? program[now.stmt].as<Invoke>() : nullptr;
  if (results.empty() && !(invoke && invoke->targets.empty()))
    return Stop{StopKind::NoResult, now.expression.callAtRedex()->range};
  if (invoke) {
    for (auto [target, result] : llvm::zip(invoke->targets, results))
      store.set(target.variable, std::move(result));
    leave();
    return std::nullopt;
  }
  now.expression.replaceRedex(std::move(results.front()));
  if (now.expression.isValue()) {
    now.results.push_back(now.expression.takeValue());
    advance();
  }
  return std::nullopt;
}

} // namespace imp
