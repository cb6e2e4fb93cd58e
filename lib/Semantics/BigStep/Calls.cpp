// Call:  <a,σ> ⇓ v,  <S,σ[x↦v]> ⇓ σ' or <return,σ'>  ⟹  <p(a),σ> ⇓ σ' without p's variables,
// where p has the parameter x and the body S. Its value is that of p's result in σ'.
#include "Evaluator.h"

namespace imp {

using Mode = Parameter::Mode;

struct Evaluator::Argument {
  /// How it is passed, which for what is no variable or element is by value.
  Mode mode = Mode::Value;
  Place place;
  Value value;
  /// The array that is passed by reference.
  Array *shared = nullptr;
};

bool Evaluator::call(const Expr &expr, Values *results) {
  const Procedure &callee = program[expr.callee];
  Arguments arguments(expr.operands.size());
  if (isSpeculating || !evaluateArguments(expr, arguments) || !enter(expr, arguments))
    return false;
  const Procedure *caller = std::exchange(procedure, &callee);
  ++depth;
  stack.isLow() ? runBodyOnNextSegment(expr) : runBody(expr);
  --depth;
  procedure = caller;
  return leave(expr, arguments, results);
}

bool Evaluator::evaluateArguments(const Expr &expr, Arguments &arguments) {
  for (size_t i = 0; i < arguments.size(); ++i) {
    const Expr &operand = program[expr.operands[i]];
    Argument &argument = arguments[i];
    if ((operand.kind == ExprKind::Variable || operand.kind == ExprKind::Element) &&
        !readsInitial(operand))
      argument.mode = program[expr.callee].parameters[i].mode;
    if (argument.mode == Mode::Value ? !evaluate(expr.operands[i], argument.value)
                                     : !evaluatePlace(operand, argument.place))
      return false;
  }
  return true;
}

/// Pays for the call, and opens its scope.
bool Evaluator::enter(const Expr &expr, Arguments &arguments) {
  const Procedure &callee = program[expr.callee];
  for (const Argument &argument : arguments)
    if (!checkBounds(argument.place))
      return false;
  if (!spend(1, expr.range) || (!callee.isDefinition && !charge(expr.range)))
    return false;
  if (depth >= options.meaning.maxDepth)
    return stuck(StopKind::TooDeep, expr.range);
  if (observer && observer->isFull())
    return stuck(StopKind::Halted, expr.range);

  for (auto &[mode, place, value, shared] : arguments) {
    if (mode != Mode::Reference)
      continue;
    if (!place.element && program[place.variable].shape.isArray()) {
      shared = store.placeOf(place.variable);
    } else {
      value = load(place);
      // It is set from now on.
      storeAt(place, value);
    }
  }
  store.open(callee.variables);
  for (auto [parameter, argument] : llvm::zip_equal(callee.parameters, arguments)) {
    if (argument.shared)
      store.share(parameter.variable, argument.shared);
    else if (parameter.mode != Mode::Result)
      store.set(parameter.variable, std::move(argument.value));
  }
  // Nothing but what is copied back is needed while the body runs.
  if (llvm::all_of(arguments,
                   [](const Argument &it) { return it.mode == Mode::Value || it.shared; }))
    arguments = Arguments();
  return true;
}

bool Evaluator::tellProver(const Expr &expr) {
  std::optional<Stop> why = options.prover->enterCall(expr, store);
  return !why || stuck(*why);
}

/// `outcome` says how it has ended.
void Evaluator::runBody(const Expr &expr) {
  if (options.prover && !tellProver(expr))
    return;
  const Procedure &callee = program[expr.callee];
  // A definition's contract may call it, so it is tested only for calls from code.
  options.checksSpecs && !isSpecifying ? executeBodyWithContract(callee) : executeBody(callee);
  if (options.prover)
    options.prover->leaveCall();
}

void Evaluator::runBodyOnNextSegment(const Expr &expr) {
  stack.continueOnNext([&] { runBody(expr); });
}

bool Evaluator::executeBody(const Procedure &callee) {
  if (!execute(callee.body))
    return absorb(Outcome::Return);
  hasReturnedValues = false;
  return true;
}

/// Closes the call's scope, and copies back what its outcome asks for.
bool Evaluator::leave(const Expr &expr, Arguments &arguments, Values *results) {
  const Procedure &callee = program[expr.callee];
  for (auto [parameter, argument] : llvm::zip(callee.parameters, arguments))
    if (argument.mode != Mode::Value && !argument.shared)
      argument.value = store.take(parameter.variable);
  if (results)
    for (VarId result : callee.results)
      results->push_back(store.take(result));
  store.close(callee.variables);

  auto copyBack = [&](auto isChosen) {
    return llvm::all_of(arguments, [&](Argument &argument) {
      return argument.shared || !isChosen(argument) ||
             storeAt(argument.place, std::move(argument.value));
    });
  };
  copyBack([](const Argument &it) { return it.mode == Mode::Reference && !it.place.element; });
  if (outcome == Outcome::Stopped ||
      !copyBack([](const Argument &it) { return it.mode == Mode::Reference && it.place.element; }))
    return false;
  if (outcome != Outcome::Normal ||
      !copyBack([](const Argument &it) { return it.mode == Mode::Result; }))
    return false;
  if (results && (results->empty() || (callee.needsReturn && !hasReturnedValues)))
    return stuck(StopKind::NoResult, expr.range);
  return true;
}

bool Evaluator::evaluateCall(const Expr &expr, Integer &result) {
  Values results;
  if (!call(expr, &results))
    return false;
  result = std::get<Integer>(std::move(results.front()));
  return conclude(result);
}

// Call-Assign:  as Call, and the targets are then given the results
bool Evaluator::execute(const Stmt &stmt, const Invoke &invoke) {
  const Expr &expr = program[invoke.call];
  if (invoke.targets.empty())
    return call(expr, nullptr);
  Values results;
  if (!charge(stmt.range) || !call(expr, &results))
    return false;
  for (size_t i = 0; i < results.size(); ++i)
    store.set(invoke.targets[i].variable, std::move(results[i]));
  return true;
}

// Return:  <a,σ> ⇓ v  ⟹  <return a,σ> ⇓ <return,σ[result↦v]>
bool Evaluator::execute(const Stmt &stmt, const Return &exit) {
  if (!procedure->isDefinition && !charge(stmt.range))
    return false;
  if (exit.values.size() == 1 && !program[exit.values.front()].shape.isArray()) {
    Integer value;
    if (!evaluate(exit.values.front(), value))
      return false;
    store.setScalar(procedure->results.front(), std::move(value));
  } else if (!assignResults(exit.values)) {
    return false;
  }
  hasReturnedValues = !exit.values.empty();
  return endAbruptly(Outcome::Return);
}

bool Evaluator::assignResults(ArrayRef<ExprId> ids) {
  Values values(ids.size());
  for (size_t i = 0; i < ids.size(); ++i)
    if (!evaluate(ids[i], values[i]))
      return false;
  for (size_t i = 0; i < ids.size(); ++i)
    store.set(procedure->results[i], std::move(values[i]));
  return true;
}

} // namespace imp
