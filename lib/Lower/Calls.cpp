// Calls and `return`.
#include "Lowerer.h"

namespace imp::lowering {

void Lowerer::testDepth(SourceRange range) {
  auto fail = [&] {
    emit(core::Fail{core::Fail::Reason::TooDeep, core::ExprFactory{}.number(0)}, range);
  };
  uint64_t most = std::min<uint64_t>(options.meaning.maxDepth, INT64_MAX);
  if (routine)
    when(compare(read(*instances[indexOf(*routine)].depth, range), Comparison::Geq,
                 number(most, range)),
         range, fail);
  else if (most == 0)
    fail();
}

void Lowerer::passSignal(const Behaviour &callee, SourceRange range) {
  auto exitIf = [&](Comparison op, Target &target) {
    when(compare(read(global(result.signal, "imp.signal"), range), op, number(halting, range)),
         range, [&] { exitTo(target, range); });
  };
  if (callee.mayHalt)
    exitIf(Comparison::Eq, *targets.halting);
  if (callee.mayThrow)
    exitIf(Comparison::Greater, *targets.throwing);
}

std::vector<VarId> Lowerer::call(const Expr &expr, bool needsValue, ArrayRef<VarId> into) {
  const Procedure &procedure = program[expr.callee];
  const Behaviour &behaviour = behaviours[indexOf(expr.callee)];
  SourceRange range = expr.range;
  core::Call lowered{instanceOf(expr.callee)};

  // First all that is evaluated: values, the indices of elements, and arrays that are no variable.
  size_t start = pending.size();
  std::vector<VarId> arrays;
  for (auto [parameter, id] : llvm::zip(procedure.parameters, expr.operands)) {
    if (program[id].shape.isArray())
      arrays.push_back(arrayOf(id));
    else if (parameter.mode == Parameter::Mode::Value)
      push(id);
    else
      llvm::for_each(program[id].operands, [&](ExprId index) { push(index); });
  }
  settle();
  std::vector<core::Expr> evaluated = pop(pending.size() - start);

  // What is copied back however the call ends, and what only if it returns.
  core::Block always;
  core::Block onReturn;
  ArrayRef<core::Expr> values = evaluated;
  auto nextArray = arrays.begin();
  auto addResult = [&](Shape shape) {
    return (shape.isArray() ? lowered.references : lowered.results)
        .emplace_back(addTemporary(shape));
  };
  for (auto [parameter, id] : llvm::zip(procedure.parameters, expr.operands)) {
    const Expr &argument = program[id];
    bool isResult = parameter.mode == Parameter::Mode::Result;
    if (argument.shape.isArray() && isResult) {
      onReturn.push_back(
          {core::BuiltinCall{core::Builtin::MoveArray, {*nextArray++}, {addResult(argument.shape)}},
           range, true});
    } else if (argument.shape.isArray()) {
      lowered.references.push_back(*nextArray++);
    } else if (parameter.mode == Parameter::Mode::Value) {
      lowered.arguments.push_back(values.front());
      values = values.drop_front();
    } else if (argument.kind == ExprKind::Element) {
      core::Expr element = elementOf(variableOf(argument.variable),
                                     values.take_front(argument.operands.size()), argument.range);
      values = values.drop_front(argument.operands.size());
      VarId copy = addTemporary(argument.shape, core::Role::Temporary);
      assign(copy, element, range);
      (isResult ? lowered.results : lowered.references).push_back(copy);
      (isResult ? onReturn : always)
          .push_back({core::Store{element, read(copy, range)}, range, true});
    } else if (isResult) {
      onReturn.push_back(
          {core::Assign{{{variableOf(argument.variable), read(addResult(argument.shape), range)}}},
           range, true});
    } else {
      lowered.references.push_back(variableOf(argument.variable));
    }
  }

  bool isPlain = always.empty() && onReturn.empty() && !behaviour.mayThrow && !behaviour.mayHalt;
  std::vector<VarId> results;
  for (auto [index, variable] : llvm::enumerate(procedure.results))
    results.push_back(isPlain && !into.empty() ? lowered.results.emplace_back(into[index])
                                               : addResult(program[variable].shape));
  for (VarId variable : behaviour.captured)
    lowered.references.push_back(variableOf(variable));
  std::optional<VarId> hasResult;
  if (behaviour.mayGiveNothing)
    hasResult = addResult({});
  if (instances[indexOf(lowered.callee)].depth) {
    pending.push_back(routine ? read(*instances[indexOf(*routine)].depth, range)
                              : number(0, range));
    pending.push_back(number(1, range));
    apply({.kind = Node::Kind::Binary, .op = ArithmeticOp::Add, .place = range});
    lowered.arguments.push_back(pop());
  }

  if (!procedure.isDefinition)
    charge(range);
  if (countsDepth)
    testDepth(range);
  emit(std::move(lowered), range, false);
  llvm::append_range(*out, always);
  passSignal(behaviour, range);
  llvm::append_range(*out, onReturn);
  if (hasResult && needsValue)
    when(negation(isNotZero(read(*hasResult, range))), range, [&] {
      emit(core::Fail{core::Fail::Reason::NoResult, core::ExprFactory{}.number(0)}, range);
    });
  return results;
}

void Lowerer::lower(StmtId id, const Invoke &invoke) {
  SourceRange range = program[id].range;
  if (!invoke.targets.empty())
    charge(range);
  std::vector<VarId> results = call(program[invoke.call], !invoke.targets.empty());
  for (auto [target, holder] : llvm::zip(invoke.targets, results))
    if (result[holder].shape.isArray())
      emit(core::BuiltinCall{core::Builtin::MoveArray, {variableOf(target.variable)}, {holder}},
           range);
    else
      assign(variableOf(target.variable), read(holder, range), range);
}

void Lowerer::lower(StmtId id, const Return &exit) {
  SourceRange range = program[id].range;
  const Instance &instance = instances[indexOf(*routine)];
  ArrayRef<VarId> results = program[instance.source].results;
  charge(range);
  const Expr *only = exit.values.size() == 1 ? &program[exit.values[0]] : nullptr;
  if (only && only->kind == ExprKind::Call && !only->shape.isArray()) {
    // Where the callee assigns the result itself, the call can be a jump.
    VarId own = variableOf(results[0]);
    if (VarId holder = call(*only, true, own)[0]; holder != own)
      assign(own, read(holder, range), range);
  } else {
    std::vector<Binding> bindings;
    for (auto [variable, value] : llvm::zip(results, exit.values))
      bindings.push_back({variable, value});
    assignAll(bindings, range);
  }
  if (instance.hasResult && !exit.values.empty())
    assign(*instance.hasResult, number(1, range), range);
  exitTo(*targets.returning, range, !exit.values.empty());
}

} // namespace imp::lowering
