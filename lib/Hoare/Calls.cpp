// The steps of calls: of a definition, by a contract, and by a body.
//
// Sema sees to it that nothing which a call may assign has two names in it, so a reference is as
// good as a copy in and a copy out.
#include "Steps.h"

namespace imp::hoare {

using Mode = Parameter::Mode;

struct Translator::Call {
  const Expr &expr;
  const Procedure &callee;
  /// What each parameter starts as.
  std::vector<ExprId> arguments;
  /// Where each is copied back to, if anywhere; the values are still to be filled in.
  std::vector<std::optional<Update>> places;
};

bool Translator::goesByContract(ProcedureId callee) {
  // A contract says nothing of a throw or a halt, and the body does.
  bool escapes = f.effects.of(callee).halts || f.effects.throwsToHandler(callee);
  return f.effects.isRecursive(callee) ||
         (findClause(program[callee].contract, Claim::Ensures) && !escapes);
}

bool Translator::assignsOutside(const Expr &expr) {
  const Procedure &callee = program[expr.callee];
  if (callee.isDefinition)
    return false;
  for (auto [parameter, argument] : llvm::zip_equal(callee.parameters, expr.operands))
    if (f[argument].hasVariable() && parameter.mode != Mode::Value &&
        (parameter.mode == Mode::Result || f.effects.isAssigned(parameter.variable)))
      return true;
  return !f.effects.of(expr.callee).assigned.empty();
}

/// What makes a specification of the callee speak of the state in which the call begins.
Updates Translator::entering(ProcedureId callee, ArrayRef<ExprId> arguments) {
  Updates updates = zeroed(program[callee].variables);
  for (VarId variable : findOlds(f, program[callee]))
    updates.push_back({{variable, true}, f.variable(variable)});
  for (auto [parameter, value] : llvm::zip_equal(program[callee].parameters, arguments))
    for (bool isOld : {false, true})
      updates.push_back({{parameter.variable, isOld}, value});
  return updates;
}

void Translator::needPrecondition(const Expr &expr, ArrayRef<ExprId> arguments, Steps &steps) {
  ExprId pre = conjoin(f, program[expr.callee].contract, Claim::Requires);
  if (!f.isTrue(pre))
    steps.push_back({Need{substitute(f, pre, entering(expr.callee, arguments)), Purpose::Requires,
                          expr.range}});
}

ExprId Translator::define(ExprId id, Steps &steps) {
  const Expr &expr = f[id];
  const Procedure &callee = program[expr.callee];
  ExprId value = f.mapOperands(id, [&](ExprId operand) { return evaluate(operand, steps); });
  ArrayRef<ExprId> arguments = f[value].operands;
  bool isExact = meaning.intMode == IntMode::Exact && !meaning.naturals;
  if (!isSpecification)
    needPrecondition(expr, arguments, steps);

  if (!f.effects.isRecursive(expr.callee)) {
    Steps inner;
    ExprId body = evaluate(bodyOfDefinition(program, expr.callee), inner);
    need(instantiate(f, needsOf(f, inner), expr.callee, arguments), Purpose::Definition, expr.range,
         steps);
    return isExact ? value : instantiate(f, body, expr.callee, arguments);
  }
  if (!isExact || meaning.strict)
    f.refuse(expr.range,
             "under --int or --strict, a recursive definition does not compute in code as it does "
             "in an assertion",
             "make it a procedure with 'return', and give it a contract");
  // This holds exactly where the call has a value.
  steps.push_back({Need{f.binary(value, Comparison::Eq, value), Purpose::Definition, expr.range}});
  if (!isSpecification && findClause(callee.contract, Claim::Ensures)) {
    Updates updates = entering(expr.callee, arguments);
    updates.push_back({{callee.results.front()}, value});
    steps.push_back({Suppose{substitute(f, conjoin(f, callee.contract, Claim::Ensures), updates)}});
  }
  return value;
}

void Translator::passArguments(Call &call, Steps &steps) {
  Steps checks;
  for (auto [parameter, id] : llvm::zip_equal(call.callee.parameters, call.expr.operands)) {
    const Expr &argument = f[id];
    std::optional<Update> &place = call.places.emplace_back();
    bool isPlace = argument.kind == ExprKind::Variable || argument.kind == ExprKind::Element;
    if (parameter.mode == Mode::Value || !isPlace) {
      ExprId value = evaluate(id, steps);
      // A contract can index only an array that has a name.
      bool lacksName = argument.shape.isArray() && !f[value].hasVariable();
      call.arguments.push_back(lacksName ? pin(value, program[parameter.variable].name, steps)
                                         : value);
      continue;
    }
    place = {{argument.variable}, id, evaluateAll(argument.operands, steps)};
    needBounds(argument, place->indices, checks);
    call.arguments.push_back(parameter.mode == Mode::Result
                                 ? pin(f.zero(program[parameter.variable].shape), "v", steps)
                             : place->indices.empty() ? id
                                                      : f.element(place->name, place->indices));
    for (ExprId &index : place->indices)
      index = pin(index, "i", steps);
    if (parameter.mode == Mode::Reference && !f.effects.isAssigned(parameter.variable))
      place.reset();
  }
  llvm::append_range(steps, checks);
}

Updates Translator::copyBack(const Call &call, Mode mode, ArrayRef<ExprId> finals) {
  Updates updates;
  for (auto [parameter, place, value] :
       llvm::zip_equal(call.callee.parameters, call.places, finals))
    if (place && parameter.mode == mode)
      updates.push_back({place->name, value, place->indices});
  return updates;
}

// A recursive call is made only where the caller's measure, as it was on entry, is not negative
// and exceeds the callee's.
void Translator::needSmallerMeasure(const Call &call, Steps &steps) {
  if (!caller || !f.effects.of(call.expr.callee).calls.contains(*caller))
    return;
  const Clause *own = findClause(program[*caller].contract, Claim::Decreases);
  const Clause *next = findClause(call.callee.contract, Claim::Decreases);
  if (!own || !next)
    return steps.push_back({Need{f.truth(false), Purpose::Termination, call.expr.range}});
  Updates toEntry = zeroed(program[*caller].results);
  for (VarId variable : f.effects.of(program[*caller].body).assigned)
    if (!llvm::is_contained(program[*caller].results, variable))
      toEntry.push_back({{variable}, f.variable({variable, true})});
  ExprId before = substitute(f, own->expr, toEntry);
  ExprId after = substitute(f, next->expr, entering(call.expr.callee, call.arguments));
  steps.push_back({Need{f.binary(before, Comparison::Geq, f.number(0)), Purpose::MeasureBounded,
                        call.expr.range}});
  steps.push_back({Need{f.binary(after, Comparison::Less, before), Purpose::MeasureDecreases,
                        call.expr.range}});
}

/// Chooses what the callee leaves in each variable that it may assign, and gives the parameters'.
std::vector<ExprId> Translator::changeParameters(const Call &call, Updates &outside, Steps &steps) {
  llvm::append_range(steps, forget(f.effects.of(call.expr.callee)));
  outside = std::move(std::get<Let>(steps.back().node).updates);
  steps.pop_back();
  std::vector<ExprId> finals = call.arguments;
  for (auto [parameter, value] : llvm::zip_equal(call.callee.parameters, finals)) {
    VarId variable = parameter.variable;
    Name current = program[variable].shape.isArray() ? f.nameIn(f[value]) : Name{variable};
    if (f.effects.isAssigned(variable))
      value = anyLike(variable, current, f.effects.isReplaced(variable), steps);
  }
  return finals;
}

// {requires and forall r, x'. ensures -> Q[r/y, x'/x]}  y := p(a)  {Q},  where p may assign x
std::vector<ExprId> Translator::byContract(const Call &call, Steps &steps) {
  ProcedureId id = call.expr.callee;
  needSmallerMeasure(call, steps);
  for (bool throws : {true, false}) {
    if (throws ? !f.effects.throwsToHandler(id) : !f.effects.of(id).halts)
      continue;
    Escape escape{.call = call.expr.range};
    Updates outside;
    std::vector<ExprId> finals = changeParameters(call, outside, escape.steps);
    escape.steps.push_back({Let{outside}});
    escape.steps.push_back({Let{copyBack(call, Mode::Reference, finals)}});
    if (throws)
      escape.thrown = anyValue("e", {}, escape.steps);
    steps.push_back({std::move(escape)});
  }

  Updates outside;
  std::vector<ExprId> finals = changeParameters(call, outside, steps);
  Updates atExit = entering(id, call.arguments);
  llvm::append_range(atExit, outside);
  for (auto [parameter, value] : llvm::zip_equal(call.callee.parameters, finals))
    atExit.push_back({{parameter.variable}, value});
  std::vector<ExprId> results;
  for (VarId result : call.callee.results) {
    results.push_back(anyValue(call.callee.needsReturn ? "r" : program[result].name,
                               program[result].shape, steps));
    atExit.push_back({{result}, results.back()});
  }
  ExprId post = conjoin(f, call.callee.contract, Claim::Ensures);
  // Of any other variable of the callee's it says only that there was such a value.
  for (Name name : f.namesIn(post))
    if (const Variable &own = program[name.variable];
        own.owner == id && !llvm::is_contained(call.callee.results, name.variable) &&
        !llvm::is_contained(
            llvm::map_range(call.callee.parameters, std::mem_fn(&Parameter::variable)),
            name.variable))
      atExit.push_back({name, anyValue(own.name, own.shape, steps)});
  post = substitute(f, post, atExit);
  steps.push_back({Suppose{holding(f, post)}});
  steps.push_back({Let{outside}});
  for (Mode mode : {Mode::Reference, Mode::Result})
    steps.push_back({Let{copyBack(call, mode, finals)}});
  return results;
}

// The callee is not recursive, so no formula of the caller's has its variables.
std::vector<ExprId> Translator::byBody(const Call &call, bool needsValue, Steps &steps) {
  Let start{zeroed(call.callee.variables)};
  std::vector<ExprId> finals;
  for (auto [parameter, value] : llvm::zip_equal(call.callee.parameters, call.arguments)) {
    std::erase_if(start.updates,
                  [&](const Update &update) { return update.name.variable == parameter.variable; });
    start.updates.push_back({{parameter.variable}, value});
    finals.push_back(f.variable(parameter.variable));
  }
  steps.push_back({std::move(start)});

  Enter enter{.callee = call.expr.callee,
              .call = call.expr.range,
              .needsValue = needsValue && call.callee.needsReturn,
              .copyBack = copyBack(call, Mode::Reference, finals)};
  for (VarId variable : findOlds(f, call.callee))
    enter.olds.push_back(
        {{variable, true}, pin(f.variable(variable), program[variable].name + "0", steps)});
  steps.push_back({std::move(enter)});
  for (Mode mode : {Mode::Reference, Mode::Result})
    steps.push_back({Let{copyBack(call, mode, finals)}});
  std::vector<ExprId> results;
  results.reserve(call.callee.results.size());
  for (VarId result : call.callee.results)
    results.push_back(pin(f.variable(result), "r", steps));
  return results;
}

std::vector<ExprId> Translator::call(const Expr &expr, bool needsValue, Steps &steps) {
  Call call{expr, program[expr.callee]};
  passArguments(call, steps);
  needPrecondition(expr, call.arguments, steps);
  return goesByContract(expr.callee) ? byContract(call, steps) : byBody(call, needsValue, steps);
}

} // namespace imp::hoare
