// The top level, procedures, and their variables and specifications.
#include "Lowerer.h"

#include "imp/AST/Walk.h"
#include "imp/Sema/Specifications.h"

#include "llvm/Support/SaveAndRestore.h"

namespace imp::lowering {

static core::Role roleOf(Role role) {
  switch (role) {
  case Role::Code:
    return core::Role::Code;
  case Role::Local:
    return core::Role::Local;
  case Role::Ghost:
    return core::Role::Ghost;
  case Role::Bound:
    return core::Role::Bound;
  }
  llvm_unreachable("unknown role");
}

static core::Type typeUnder(const Meaning &meaning) {
  return meaning.intMode == IntMode::Exact ? core::Type::Integer : core::Type::Word;
}

static core::Variable withShape(core::Variable variable, Shape shape) {
  variable.shape = shape;
  if (shape.isTruth)
    variable.bounds = {0, 1};
  return variable;
}

Lowerer::Lowerer(const Program &program, const LowerOptions &options)
    : program(program), options(options), behaviours(findBehaviours(program)),
      isChangedByCalls(findChangedByCalls(program)),
      countsDepth(!options.isForProof &&
                  (program.procedures.size() > options.meaning.maxDepth ||
                   llvm::any_of(behaviours, std::mem_fn(&Behaviour::mayRecurse)))),
      statementNeeds(program.exprCount()), meaning(options.meaning) {
  for (uint32_t i = 0; i < program.variableCount(); ++i) {
    const Variable &variable = program[VarId(i)];
    bool isArray = variable.shape.isArray();
    bool inCode = variable.role == Role::Code || variable.role == Role::Local;
    result.add(withShape({.name = variable.name,
                          .type = inCode || isArray ? typeUnder(meaning) : core::Type::Integer,
                          .role = roleOf(variable.role),
                          .isPartial = variable.role == Role::Code && !isArray && meaning.strict,
                          .owner = variable.owner},
                         variable.shape));
  }
  for (uint32_t i = 0; i < program.procedures.size(); ++i)
    addInstance(ProcedureId(i), false);
  // Made at once, they have the same numbers for a lone formula as for the program.
  for (auto [index, procedure] : llvm::enumerate(program.procedures))
    if (options.isForProof && needsLogicInstances() && procedure.isDefinition)
      logicInstances.insert({ProcedureId(index), addInstance(ProcedureId(index), true)});
}

core::Program Lowerer::lowerProgram() && {
  // The top level needs to know every `throw`. Any routine may ask for more instances.
  uint32_t next = 0;
  for (; next < instances.size(); ++next)
    lowerRoutine(ProcedureId(next), [&] { lowerProcedure(ProcedureId(next)); });
  lowerRoutine(std::nullopt, [&] { lowerTopLevel(); });
  for (; next < instances.size(); ++next)
    lowerRoutine(ProcedureId(next), [&] { lowerProcedure(ProcedureId(next)); });
  return std::move(result);
}

LoweredFormula Lowerer::lowerFormula(ExprId formula, FormulaPlace place) && {
  Condition lowered;
  [[maybe_unused]] core::Block prelude = inLogic([&] {
    meaning.strict = options.meaning.strict && place == FormulaPlace::Code;
    lowered = condition(formula);
  });
  assert(prelude.empty());
  return {std::move(result), std::move(lowered)};
}

void Lowerer::lowerRoutine(core::Routine next, llvm::function_ref<void()> lowerBody) {
  routine = next;
  oldValues.clear();
  const Instance *instance = routine ? &instances[indexOf(*routine)] : nullptr;
  countsGas = options.countsGas && !(instance && program[instance->source].isDefinition);
  core::Block body = instance && instance->isLogic ? inLogic(lowerBody) : collect(lowerBody);
  core::Block making = collect([&] {
    for (VarId array : std::exchange(arraysToMake, {}))
      emit(core::BuiltinCall{core::Builtin::MakeArray, {array}}, {});
  });
  if (!options.isForProof)
    body.insert(body.begin(), making.begin(), making.end());
  (routine ? result[*routine].body : result.body) = std::move(body);
}

void Lowerer::lowerTopLevel() {
  for (uint32_t i = 0; i < program.variableCount(); ++i)
    if (const Variable &variable = program[VarId(i)];
        variable.role == Role::Local && !variable.owner && variable.shape.isArray())
      arraysToMake.push_back(VarId(i));
  for (const Binding &binding : findGhostDefaults(program)) {
    core::Expr lowered;
    core::Block prelude = inLogic([&] { lowered = value(binding.value); });
    result.ghostDefaults.push_back({binding.variable, std::move(lowered), std::move(prelude)});
  }
  specify(program.contract, Claim::Requires);
  SourceRange range = program[program.body].range;
  scope(range, [&](Target &end) {
    bool mayThrow = false;
    scope(range, [&](Target &uncaught) {
      targets = {.throwing = &uncaught, .halting = &end};
      lower(program.body);
      mayThrow = uncaught.uses > 0;
    });
    core::If failures;
    for (auto [index, place] :
         llvm::enumerate(ArrayRef(throwPlaces).take_front(mayThrow ? SIZE_MAX : 0)))
      failures.arms.push_back(
          {compare(read(*result.signal, place), Comparison::Eq, number(halting + 1 + index, place)),
           {{core::Fail{core::Fail::Reason::Uncaught,
                        core::ExprFactory{meaning.divMode, place}.variable(*thrown)},
             place, true}}});
    if (mayThrow)
      emit(std::move(failures), range);
  });
  specify(program.contract, Claim::Ensures);
}

void Lowerer::lowerProcedure(ProcedureId id) {
  const Procedure &procedure = program[instances[indexOf(id)].source];
  SourceRange range = procedure.range;
  bool isRunnable = true;
  if (procedure.isDefinition && !options.isForProof)
    forEachOwnExpr(program[procedure.body],
                   [&](ExprId body) { isRunnable = !isQuantified(program, body); });
  if (!isRunnable)
    return emit(core::Abort{}, range);

  for (VarId variable : procedure.variables)
    if (program[variable].shape.isArray() &&
        !llvm::is_contained(result[id].references, variableOf(variable)))
      arraysToMake.push_back(variableOf(variable));
  // The caller lends the arrays that a call gives.
  std::vector<VarId> given = procedure.results;
  for (const Parameter &parameter : procedure.parameters)
    if (parameter.mode == Parameter::Mode::Result)
      given.push_back(parameter.variable);
  llvm::erase_if(given, [&](VarId variable) { return !program[variable].shape.isArray(); });
  clear(given, range);

  for (const Clause &clause : procedure.contract) {
    if (!options.isForProof)
      break;
    if (clause.claim == Claim::Decreases)
      result[id].measures.push_back(measure(clause));
    else
      (clause.claim == Claim::Requires ? result[id].preconditions : result[id].postconditions)
          .push_back(specification(clause));
  }
  // A definition's contract may call it, so it is tested only for calls from code.
  ArrayRef<Clause> contract =
      isLogic || options.isForProof ? ArrayRef<Clause>() : ArrayRef(procedure.contract);
  specify(contract, Claim::Requires);
  scope(range, [&](Target &abrupt) {
    scope(range, [&](Target &end) {
      targets = {.returning = &end, .throwing = &abrupt, .halting = &abrupt};
      lower(procedure.body);
    });
    specify(contract, Claim::Ensures);
  });
}

ProcedureId Lowerer::addInstance(ProcedureId source, bool isLogic) {
  const Procedure &procedure = program[source];
  const Behaviour &behaviour = behaviours[indexOf(source)];
  ProcedureId id = ProcedureId(instances.size());
  Instance &instance = instances.emplace_back(source, isLogic);
  core::Type type = isLogic ? core::Type::Integer : typeUnder(options.meaning);
  auto own = [&](VarId variable) {
    if (!isLogic && program[variable].owner == source)
      return variable;
    auto [entry, isNew] = instance.renamed.try_emplace(variable);
    if (isNew) {
      core::Variable copy = result[variable];
      if (copy.owner == source && !copy.shape.isArray())
        copy.type = type;
      copy.owner = id;
      copy.original = variable;
      entry->second = result.add(std::move(copy));
    }
    return entry->second;
  };
  auto addHidden = [&](StringRef name) {
    return result.add({.name = procedure.name + "." + name.str(),
                       .type = type,
                       .role = core::Role::Temporary,
                       .owner = id});
  };
  for (VarId variable : procedure.variables)
    if (program[variable].role == Role::Local)
      own(variable);

  core::Procedure lowered{procedure.name, procedure.range};
  lowered.mayRecurse = behaviour.mayRecurse;
  lowered.source = source;
  lowered.maySignal = behaviour.mayThrow || behaviour.mayHalt;
  lowered.isDefinition = procedure.isDefinition;
  auto listOf = [&](VarId variable, Parameter::Mode mode) -> std::vector<VarId> & {
    return program[variable].shape.isArray() || mode == Parameter::Mode::Reference
               ? lowered.references
           : mode == Parameter::Mode::Value ? lowered.parameters
                                            : lowered.results;
  };
  for (const Parameter &parameter : procedure.parameters)
    listOf(parameter.variable, parameter.mode).push_back(own(parameter.variable));
  for (VarId variable : procedure.results)
    listOf(variable, Parameter::Mode::Result).push_back(own(variable));
  for (VarId variable : behaviour.captured)
    lowered.references.push_back(own(variable));
  if (countsDepth && behaviour.makesCalls)
    lowered.parameters.push_back(instance.depth.emplace(addHidden("depth")));
  if (behaviour.mayGiveNothing)
    lowered.results.push_back(instance.hasResult.emplace(addHidden("returned")));
  result.procedures.push_back(std::move(lowered));
  return id;
}

bool Lowerer::needsLogicInstances() const {
  const Meaning &code = options.meaning;
  return code.intMode != IntMode::Exact || code.strict || code.naturals ||
         (definitionsHaveContracts && !options.isForProof);
}

ProcedureId Lowerer::instanceOf(ProcedureId source) {
  if (!isLogic || !needsLogicInstances())
    return source;
  if (!logicInstances.contains(source))
    logicInstances.insert({source, addInstance(source, true)});
  return logicInstances.lookup(source);
}

VarId Lowerer::variableOf(VarId variable) const {
  if (!routine)
    return variable;
  const auto &renamed = instances[indexOf(*routine)].renamed;
  auto found = renamed.find(variable);
  return found == renamed.end() ? variable : found->second;
}

VarId Lowerer::oldValueOf(VarId variable) {
  const Variable &info = program[variable];
  if (info.role == Role::Ghost || info.role == Role::Bound)
    return variable;
  auto [entry, isNew] = oldValues.try_emplace(variable);
  if (isNew)
    entry->second = result.add(
        withShape({.name = "old." + info.name,
                   .type = info.shape.isArray() ? typeUnder(options.meaning) : core::Type::Integer,
                   .role = core::Role::Old,
                   .original = variableOf(variable),
                   .owner = routine},
                  info.shape));
  return entry->second;
}

VarId Lowerer::addTemporary(Shape shape, core::Role role) {
  VarId variable =
      result.add(withShape({.name = "t." + std::to_string(result.variables.size()),
                            .type = typeUnder(shape.isArray() ? options.meaning : meaning),
                            .role = shape.isArray() ? core::Role::Temporary : role,
                            .owner = routine},
                           shape));
  if (shape.isArray())
    arraysToMake.push_back(variable);
  return variable;
}

VarId Lowerer::global(std::optional<VarId> &variable, StringRef name) {
  if (!variable)
    variable = result.add(
        {.name = name.str(), .type = typeUnder(options.meaning), .role = core::Role::Temporary});
  return *variable;
}

core::Block Lowerer::inLogic(llvm::function_ref<void()> fill) {
  llvm::SaveAndRestore overZ(meaning, Meaning{.divMode = meaning.divMode});
  llvm::SaveAndRestore logic(isLogic, true);
  llvm::SaveAndRestore isFree(countsGas, false);
  return collect(fill);
}

core::Specification Lowerer::specification(const Clause &clause) {
  core::Specification lowered{.claim = clause.claim, .range = clause.range};
  lowered.prelude = inLogic([&] {
    if (needsStatements(clause.expr) && isQuantified(program, clause.expr)) {
      // No statement can stand under a quantifier, and no run tests such a claim.
      emit(core::Abort{}, clause.range);
      lowered.condition = {.kind = Condition::Kind::Exists,
                           .variable = addTemporary({}, core::Role::Bound),
                           .parts = {{.truth = false}}};
      return;
    }
    lowered.condition = condition(clause.expr);
    // Only the prover reads it.
    if (clause.premise && !needsStatements(*clause.premise))
      lowered.premise = condition(*clause.premise);
  });
  return lowered;
}

core::Measure Lowerer::measure(const Clause &clause) {
  core::Measure lowered{.range = clause.range};
  lowered.prelude = inLogic([&] { lowered.value = value(clause.expr); });
  return lowered;
}

void Lowerer::specify(ArrayRef<Clause> clauses, Claim claim) {
  for (const Clause &clause : clauses)
    if (clause.claim == claim)
      emit(specification(clause), clause.range, false);
}

} // namespace imp::lowering

namespace imp {

core::Program lower(const Program &program, const LowerOptions &options) {
  return lowering::Lowerer(program, options).lowerProgram();
}

LoweredFormula lowerFormula(const Program &program, ExprId formula, const Meaning &meaning,
                            FormulaPlace place) {
  return lowering::Lowerer(program, {.meaning = meaning, .isForProof = true})
      .lowerFormula(formula, place);
}

} // namespace imp
